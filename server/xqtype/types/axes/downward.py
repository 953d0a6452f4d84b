"""Child, attribute and descendant steps. The results have no place yet."""

from typing import NamedTuple

from xqtype.types.algebra import map_items, prime, shuffle, with_length
from xqtype.types.axes.reach import nodes_in, reach
from xqtype.types.declarations import Declaration, content_of
from xqtype.types.interning import memoised
from xqtype.types.matching import meet, select
from xqtype.types.model import EMPTY, NONE, Item, Node, Type
from xqtype.types.regex import items, seq, star, union_of

_MOST_ORDERED_TYPES = 128
"""A descendant step that selects more item types than this does not keep their order."""

_LARGEST_ORDERED_TYPE = 600


def listed_children(node: Node, test: Type) -> Type:
    """The children of a node, without the fillers where the test would drop them anyway."""
    content = content_of(node)
    if isinstance(content, Declaration) and select(content.definition.fillers, test).high == 0:
        return content.definition.model
    return content.children


@memoised
def children(node: Node, test: Type) -> Type:
    content = content_of(node)
    found = select(listed_children(node, test), test)
    # Order among items of one type means nothing, so any one order gives their exact count.
    if isinstance(content, Declaration) and content.definition.tally and len(items(found)) == 1:
        tallied = select(content.definition.tally, test)
        return tallied if items(tallied) == items(found) else found
    return found


@memoised
def attributes(node: Node, test: Type) -> Type:
    found = shuffle(select(content_of(node).attributes, test))
    only = prime(test)
    return with_length(found, 0, 1) if isinstance(only, Node) and only.name.name else found


def descendant_types(node: Node, test: Type) -> Type:
    """The union of TYPEDOS, before it is starred."""
    return _members_passing(reach(node).union, test)


@memoised
def _members_passing(members: Type, test: Type) -> Type:
    return union_of(both for member in items(members) for both in items(meet(member, test)))


class Descent(NamedTuple):
    type: Type
    widened: bool


@memoised
def descendants(node: Node, test: Type) -> Descent:
    """Definition 7.13 down to the recursive types, and the starred union inside them."""
    anywhere = descendant_types(node, test)
    if reach(node).recursive or anywhere is NONE:
        return Descent(star(anywhere), widened=False)
    if len(items(anywhere)) > _MOST_ORDERED_TYPES:
        return Descent(star(anywhere), widened=True)
    wanted = {member for member in reach(node).members if meet(member, test) is not NONE}
    descent = _OrderedDescent(test, wanted)
    return Descent(descent.below(node), descent.widened)


class _OrderedDescent:
    def __init__(self, test: Type, wanted: set[Node]) -> None:
        self._test = test
        self._wanted = wanted
        self._done: dict[Node, Type] = {}
        self.widened = False

    def below(self, node: Node) -> Type:
        if node not in self._done:
            self._done[node] = self._below(node)
        return self._done[node]

    def _below(self, node: Node) -> Type:
        if reach(node).members.keys().isdisjoint(self._wanted):
            return EMPTY
        if reach(node).recursive:
            return star(descendant_types(node, self._test))
        found = map_items(listed_children(node, self._test), self._self_and_below)
        if found.size > _LARGEST_ORDERED_TYPE:
            self.widened = True
            return shuffle(found)
        return found

    def _self_and_below(self, child: Item) -> Type:
        return seq(select(child, self._test), *map(self.below, nodes_in(child)))
