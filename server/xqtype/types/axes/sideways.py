"""Sibling steps follow the content model. `following` and `preceding` build on them."""

from xqtype.types.algebra import reverse
from xqtype.types.axes.chains import ancestors, below, child_of, parent, placed
from xqtype.types.axes.downward import descendant_types, listed_children
from xqtype.types.axes.reach import may_be, nodes_in
from xqtype.types.common import CHILD, NODE
from xqtype.types.interning import memoised
from xqtype.types.matching import select
from xqtype.types.model import EMPTY, NONE, Choice, Kind, Node, Repeat, Seq, Type
from xqtype.types.regex import choice, one_fewer, repeat, seq, star, union_of

_WITHOUT_SIBLINGS = (Kind.DOCUMENT, Kind.ATTRIBUTE, Kind.NAMESPACE)


@memoised
def siblings(node: Node, test: Type, following: bool) -> Type:
    """In document order, whichever way the axis runs."""
    if node.kind in _WITHOUT_SIBLINGS:
        return EMPTY
    if node.place is None:
        return select(star(CHILD), test)
    bare = node.at(None)
    options = []
    for holder in nodes_in(parent(node)):
        # The node itself may be a filler, so its own kind counts as tested for.
        content = listed_children(holder.at(None), test if node.kind is Kind.ELEMENT else NODE)
        beside = _after(content if following else reverse(content), bare, test)
        options.append(placed(beside if following else reverse(beside), child_of(holder)))
    return choice(*options) if options else EMPTY


def _after(content: Type, node: Node, test: Type) -> Type:
    """What the test selects from the part of the content that follows the node."""
    match content:
        case Node():
            return EMPTY if may_be(content, node) else NONE
        case Choice(options):
            return choice(*[_after(option, node, test) for option in options])
        case Repeat(body, _, most):
            more = repeat(body, 0, one_fewer(most))
            return seq(_after(body, node, test), select(more, test))
        case Seq(parts):
            starts = [(at, _after(part, node, test)) for at, part in enumerate(parts)]
            return choice(
                *[
                    seq(start, select(seq(*parts[at + 1 :]), test))
                    for at, start in starts
                    if start is not NONE
                ]
            )
    raise AssertionError(content)


@memoised
def elsewhere(node: Node, test: Type, following: bool) -> Type:
    """The `following` or `preceding` axis: the subtrees beside the node and its ancestors."""
    subtrees = [
        sibling
        for each in (*nodes_in(ancestors(node)), node)
        for sibling in nodes_in(siblings(each, NODE, following))
    ]
    found = [each for sibling in subtrees for each in nodes_in(select(sibling, test))]
    if following and node.kind in (Kind.ATTRIBUTE, Kind.NAMESPACE, Kind.NODE):
        # An element's children follow its attributes.
        subtrees += nodes_in(parent(node))
    for top in subtrees:
        found += nodes_in(placed(descendant_types(top.at(None), test), below(top)))
    return star(union_of(found))
