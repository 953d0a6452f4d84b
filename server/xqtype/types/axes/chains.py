"""Places: giving nodes one, and following it back up."""

from collections import defaultdict
from collections.abc import Iterable

from xqtype.types.algebra import map_items
from xqtype.types.axes.reach import child_types, may_be, nodes_in, reach
from xqtype.types.common import DOCUMENT, ELEMENT
from xqtype.types.declarations import content_of
from xqtype.types.interning import memoised
from xqtype.types.matching import meet
from xqtype.types.model import EMPTY, NONE, PARENTLESS, Kind, Node, Place, Type
from xqtype.types.regex import choice, opt, seq, star, union_of

CONTAINER = union_of([ELEMENT, DOCUMENT])

_LONGEST_CHAIN = 24
_MOST_ORDERED_LINKS = 8


@memoised
def chain(node: Node) -> tuple[Node, ...]:
    """The anchors above a node, highest first, and then the node."""
    above = node.place and node.place.anchor
    return (*chain(above), node) if above else (node,)


def below(anchor: Node) -> Place:
    return Place(_bounded(anchor), False)


def child_of(parent: Node) -> Place:
    return Place(_bounded(parent), True)


def _bounded(node: Node) -> Node:
    return node if len(chain(node)) < _LONGEST_CHAIN else loosened(node)


def loosened(node: Node) -> Node:
    """The node with the middle of its chain forgotten. A grammar has only so many of these."""
    top = chain(node)[0]
    return node if top is node else node.at(Place(top, False))


def placed(type_: Type, place: Place) -> Type:
    return map_items(type_, lambda item: item.at(place) if isinstance(item, Node) else item)


@memoised
def parent(node: Node) -> Type:
    if node.kind is Kind.DOCUMENT or node.place is PARENTLESS:
        return EMPTY
    if node.place is None or node.place.anchor is None:
        return opt(ELEMENT if node.kind in (Kind.ATTRIBUTE, Kind.NAMESPACE) else CONTAINER)
    if node.place.direct:
        return meet(node.place.anchor, CONTAINER)
    return union_of(_parents_below(node.place.anchor, [node]))


@memoised
def ancestors(node: Node) -> Type:
    """In document order."""
    if node.kind is Kind.DOCUMENT or node.place is PARENTLESS:
        return EMPTY
    if node.place is None or node.place.anchor is None:
        return seq(opt(DOCUMENT), star(ELEMENT))
    anchor = node.place.anchor
    between = EMPTY if node.place.direct else _routes(anchor, node)
    return seq(ancestors(anchor), meet(anchor, CONTAINER), between)


@memoised
def root(node: Node) -> Type:
    top = chain(node)[0]
    if top.kind is Kind.DOCUMENT or top.place is PARENTLESS:
        return top
    may_stand_alone = top is node and top.kind is not Kind.ELEMENT
    return union_of([*nodes_in(CONTAINER), top]) if may_stand_alone else CONTAINER


def all_parents(nodes: Iterable[Node]) -> list[Node]:
    """Every type that is the parent of one of the nodes, with one pass for each anchor."""
    exact, by_anchor = _split_by_anchor(nodes)
    found = [each for node in exact for each in nodes_in(parent(node))]
    return found + [each for pair in by_anchor.items() for each in _parents_below(*pair)]


def all_ancestors(nodes: Iterable[Node]) -> list[Node]:
    exact, by_anchor = _split_by_anchor(nodes)
    found = [each for node in exact for each in nodes_in(ancestors(node))]
    for anchor, group in by_anchor.items():
        found += [
            *nodes_in(seq(ancestors(anchor), meet(anchor, CONTAINER))),
            *_between(anchor, group),
        ]
    return found


def _split_by_anchor(nodes: Iterable[Node]) -> tuple[list[Node], dict[Node, list[Node]]]:
    """The nodes that need no search, and the others by the ancestor that they lie under."""
    exact, by_anchor = [], defaultdict(list)
    for node in nodes:
        if node.place and node.place.anchor and not node.place.direct:
            by_anchor[node.place.anchor].append(node)
        else:
            exact.append(node)
    return exact, by_anchor


def _holders(anchor: Node, nodes: list[Node]) -> list[Node]:
    """The types at or under the anchor that may have one of the nodes as child or attribute."""
    top = anchor.at(None)
    bare = [node.at(None) for node in nodes]
    children = reach(top).sources_of(bare)
    attributes = [node for node in bare if node.kind is Kind.ATTRIBUTE]
    return [
        each
        for each in dict.fromkeys([top, *reach(top).members])
        if not children.isdisjoint(child_types(each)) or _may_have(each, attributes)
    ]


def _may_have(element: Node, attributes: list[Node]) -> bool:
    return any(
        may_be(listed, attribute)
        for attribute in attributes
        for listed in nodes_in(content_of(element).attributes)
    )


def _parents_below(anchor: Node, nodes: list[Node]) -> list[Node]:
    top, place = anchor.at(None), Place(anchor, False)
    holders = _holders(anchor, nodes)
    itself = nodes_in(meet(anchor, CONTAINER)) if top in holders else []
    return itself + [each.at(place) for each in holders if each in reach(top).members]


def _between(anchor: Node, nodes: list[Node]) -> list[Node]:
    """The types that may stand between the anchor and one of the nodes."""
    holders, place = set(_holders(anchor, nodes)), Place(anchor, False)
    return [
        each.at(place)
        for each in reach(anchor.at(None)).members
        if each in holders or not reach(each).members.keys().isdisjoint(holders)
    ]


def _routes(anchor: Node, node: Node) -> Type:
    """The elements on the way from the anchor down to the node, in order unless they recurse."""
    between = {each.at(None): each for each in _between(anchor, [node])}
    if len(between) > _MOST_ORDERED_LINKS or any(reach(each).recursive for each in between):
        return star(union_of(between.values()))
    holders = _holders(anchor, [node])

    def onward(start: Node) -> Type:
        deeper = [
            seq(between[each], onward(each)) for each in child_types(start) if each in between
        ]
        return choice(EMPTY if start in holders else NONE, *deeper)

    routes = onward(anchor.at(None))
    return EMPTY if routes is NONE else routes
