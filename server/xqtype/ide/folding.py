"""The parts of a module that can be folded away."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from itertools import groupby

from xqtype.ide.cursor import units_in
from xqtype.syntax.tree import Node, Span, Tree
from xqtype.syntax.unit import Unit
from xqtype.workspace.module import Module

_IMPORTS = ("module_import", "schema_import", "namespace_decl")
_CLOSERS = ("}", ")", "]", "]``", "</")
_BLOCKS = frozenset(
    [
        *("function_decl", "variable_decl", "enclosed_expr", "parenthesized_expr", "argument_list"),
        *("predicate", "map_constructor", "bare_map_constructor", "square_array", "direct_element"),
        *("flwor_expr", "let_binding", "if_expr", "switch_expr", "typeswitch_expr", "switch_case"),
        *("typeswitch_case", "string_constructor", "literal", "direct_comment", "CDATA"),
        *("json_object_constructor", "quantified_expr", "copy_modify_expr"),
    ]
)
_LINE_BREAK = re.compile(r"[\r\n]")
_LAST_LINE = re.compile(r"[\r\n]\s*\Z")


class FoldKind(Enum):
    CODE = auto()
    COMMENT = auto()
    IMPORTS = auto()


@dataclass(frozen=True, slots=True)
class Fold:
    span: Span
    """It ends before a closing bracket or end tag that starts a line, so that this stays shown."""
    kind: FoldKind = FoldKind.CODE


def import_folds(module: Module) -> Iterator[Fold]:
    """Each run of imports and namespace declarations, at offsets in the module."""
    for is_import, run in groupby(units_in(module), lambda pair: pair[0].tree.kind in _IMPORTS):
        if is_import and len(units := list(run)) > 1:
            (first, start), (last, last_start) = units[0], units[-1]
            yield Fold(Span(start + first.tree.start, last_start + last.tree.end), FoldKind.IMPORTS)


def folds_in(unit: Unit) -> Iterator[Fold]:
    """At offsets in the unit. Each comes before those within it."""
    text = unit.text
    for comment in unit.comments:
        if _LINE_BREAK.search(text, comment.start, comment.end):
            yield Fold(Span(comment.start, comment.end), FoldKind.COMMENT)
    pending: list[Tree] = [unit.tree]
    while pending:
        tree = pending.pop()
        if _LINE_BREAK.search(text, tree.start, tree.end):
            if tree.kind in _BLOCKS:
                yield Fold(Span(tree.start, _end_of_content(tree, text)))
            pending += reversed(tree.children) if isinstance(tree, Node) else ()


def _end_of_content(tree: Tree, text: str) -> int:
    while isinstance(tree, Node) and tree.children:
        closer = next((each for each in tree.children[-3:] if each.kind in _CLOSERS), None)
        if closer and (closer is tree.children[-1] or closer.kind == "</"):
            gap = _LAST_LINE.search(text, max(tree.start, closer.start - 200), closer.start)
            return (
                max(text.rfind("\n", gap.start(), closer.start), gap.start()) if gap else tree.end
            )
        tree = tree.children[-2 if tree.children[-1].kind == ";" else -1]
    return tree.end
