"""The ever larger pieces of code around a place, for extending a selection."""

from xqtype.ide.cursor import Cursor
from xqtype.refactor.edits import covers
from xqtype.syntax.tree import Node, Span, Tree
from xqtype.workspace.module import Module

_BRACKETS = (("(", ")"), ("[", "]"), ("{", "}"), ("QUOT", "QUOT"), ("APOS", "APOS"))


def selection_spans(module: Module, offset: int) -> list[Span]:
    """The smallest first. Each holds the one before it, and the last is the whole module."""
    cursor = Cursor.at(module, offset)
    unit, here = cursor.unit, Span(cursor.offset, cursor.offset)
    first = min([unit.tree.start, *[each.start for each in unit.comments]])
    spans = [Span(first, unit.tree.end)]
    for tree in cursor.path():
        spans += [Span(tree.start, tree.end), *_inside(tree)]
    spans += [Span(each.start, each.end) for each in unit.comments]
    nested = [Span(0, len(module.text))]
    for span in [cursor.placed(each) for each in spans if covers(each, here)]:
        if span.start < span.end and span != nested[-1] and covers(nested[-1], span):
            nested.append(span)
    return nested[::-1]


def _inside(tree: Tree) -> list[Span]:
    """What stands between a tree's quotes, brackets or tags."""
    if not isinstance(tree, Node):
        return [Span(tree.start + 1, tree.end - 1)] if tree.kind == "STRING" else []
    children = tree.children
    if len(children) > 2 and (children[0].kind, children[-1].kind) in _BRACKETS:
        return [Span(children[1].start, children[-2].end)]
    opening, closing = tree.token("TAG_END"), tree.token("</")
    return [Span(opening.end, closing.start)] if opening and closing else []
