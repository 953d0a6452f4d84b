"""Syntax that has no rule of its own. The expressions within it are still lowered and checked."""

from collections.abc import Iterator, Mapping

from xqtype.core import nodes
from xqtype.core.lowering.names import span_of
from xqtype.core.lowering.scope import Rule, Scope
from xqtype.core.nodes import Expr, Opaque
from xqtype.syntax.tree import Node, Token, Tree
from xqtype.types.common import ANYTHING, ITEM

_UNKNOWN_PARTS = frozenset(
    [
        *("while_clause", "trace_clause", "member_binding", "entry_binding"),
        *("destructuring_binding", "score_binding", "score_variable"),
        *("bare_window_start", "bare_window_end"),
        *("finally_clause", "catch_parameters", "catch_variable_clause"),
        *("extended_axis", "property_axis", "namespace_axis"),
        *("union_node_test", "computed_node_test"),
        *("keyword_argument", "merged_map_entry", "extended_single_type"),
    ]
)
"""Vendors' clauses, axes and the like, with which a standard expression cannot be lowered."""


def unknown(scope: Scope, tree: Node) -> Expr:
    """Any variable that the construct binds may hold anything, and so may its focus."""
    span = span_of(tree)
    parts = list(_parts(scope.rules, tree))
    for name in parts:
        if isinstance(name, Token) and name.kind in ("QNAME", "PREFIX_WILDCARD"):
            scope.note_prefixes_in(name.text)
    with scope.nested():
        bindings = [_any_value(scope, each) for each in parts if each.kind == "variable"]
        operands = [scope.lower(each) for each in parts if each.kind in scope.rules]
    inner: Expr = Opaque(span, ANYTHING, tuple(operands))
    if bindings:
        inner = nodes.Flwor(span, tuple(bindings), inner)
    return Opaque(span, ANYTHING, (nodes.SimpleMap(span, Opaque(span, ITEM), inner),))


def guarded(rules: Mapping[str, Rule]) -> dict[str, Rule]:
    """The rules for a unit that may hold vendors' syntax: each first looks for an unknown part."""

    def guard(rule: Rule) -> Rule:
        def look_first(scope: Scope, tree: Node) -> Expr:
            return (unknown if _has_unknown_part(rules, tree) else rule)(scope, tree)

        return look_first

    return {kind: guard(rule) for kind, rule in rules.items()}


def _has_unknown_part(rules: Mapping[str, Rule], tree: Node) -> bool:
    if tree.kind == "window_clause" and not tree.has("window_start"):
        return True
    if tree.kind.startswith("computed_") and tree.has("qname_literal"):
        return True
    return any(
        part.kind in _UNKNOWN_PARTS or (part.kind not in rules and _has_unknown_part(rules, part))
        for part in tree.nodes()
    )


def _parts(rules: Mapping[str, Rule], tree: Node) -> Iterator[Tree]:
    """The outermost known expressions within a node, and the variables and tokens around them."""
    for child in tree.children:
        if isinstance(child, Node) and child.kind not in rules and child.kind != "variable":
            yield from _parts(rules, child)
        else:
            yield child


def _any_value(scope: Scope, tree: Tree) -> nodes.Let:
    assert isinstance(tree, Node)
    variable = scope.bind(scope.variable(tree))
    variable.uses += 1  # The construct itself may read it.
    return nodes.Let(variable.span, variable, Opaque(variable.span, ANYTHING))
