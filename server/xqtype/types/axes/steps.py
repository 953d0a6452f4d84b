"""One step from a context node: the entry point to the axes."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from xqtype.types.axes import chains, downward, sideways
from xqtype.types.axes.reach import nodes_in
from xqtype.types.axis import Axis
from xqtype.types.budget import Budget
from xqtype.types.common import CHILD
from xqtype.types.interning import memoised
from xqtype.types.matching import meet, select
from xqtype.types.model import Kind, Node, Type
from xqtype.types.regex import choice, items, opt, repeat, seq, star, union_of

MOST_CHAINS = 24
"""Beyond this many context types a step forgets which of them each result came from."""


def step(node: Node, axis: Axis, test: Type, budget: Budget | None = None) -> Type:
    """The nodes that a step selects, in document order, each with the chain that led to it."""
    match axis:
        case Axis.CHILD:
            return _children(node, test)
        case Axis.ATTRIBUTE:
            return _attributes(node, test)
        case Axis.SELF:
            return select(node, test)
        case Axis.DESCENDANT:
            found, widened = downward.descendants(node.at(None), test)
            if budget and widened:
                budget.widened = True
            return chains.placed(found, chains.below(node))
        case Axis.DESCENDANT_OR_SELF:
            return seq(select(node, test), step(node, Axis.DESCENDANT, test, budget))
        case Axis.PARENT:
            return select(chains.parent(node), test)
        case Axis.ANCESTOR:
            return select(chains.ancestors(node), test)
        case Axis.ANCESTOR_OR_SELF:
            return select(seq(chains.ancestors(node), node), test)
    following = not axis.is_reverse
    above = chains.parent(node) if axis in _SIBLING_AXES else chains.ancestors(node)
    if len(items(above)) > MOST_CHAINS:
        return _pooled([node], axis, test)
    beside = sideways.siblings if axis in _SIBLING_AXES else sideways.elsewhere
    return beside(node, test, following)


@memoised
def _children(node: Node, test: Type) -> Type:
    return chains.placed(downward.children(node.at(None), test), chains.child_of(node))


@memoised
def _attributes(node: Node, test: Type) -> Type:
    return chains.placed(downward.attributes(node.at(None), test), chains.child_of(node))


def step_any(nodes: Sequence[Node], axis: Axis, test: Type, budget: Budget | None = None) -> Type:
    """A step from one node, which may have any of these types."""
    if len(nodes) == 1:
        return step(nodes[0], axis, test, budget)
    if len(nodes) <= MOST_CHAINS:
        return choice(*[step(node, axis, test, budget) for node in nodes])
    return _pooled(nodes, axis, test)


def w3c_step(nodes: Sequence[Node], axis: Axis, test: Type) -> Type:
    """TYPECHILDNODETEST and TYPEDOS. Every other axis gives all that the test allows."""
    bare = list(dict.fromkeys(node.at(None) for node in nodes))
    match axis:
        case Axis.CHILD:
            return _any_of([downward.children(node, test) for node in bare])
        case Axis.ATTRIBUTE:
            return _any_of([downward.attributes(node, test) for node in bare])
        case Axis.DESCENDANT | Axis.DESCENDANT_OR_SELF:
            found = [downward.descendant_types(node, test) for node in bare]
            selves = [meet(node, test) for node in bare if axis is Axis.DESCENDANT_OR_SELF]
            return star(_union(*selves, *found))
    return _any_of([step(node, axis, test) for node in bare])


_SIBLING_AXES = (Axis.FOLLOWING_SIBLING, Axis.PRECEDING_SIBLING)


def _pooled(nodes: Sequence[Node], axis: Axis, test: Type) -> Type:
    """A step from many context types at once, in time that follows the size of the grammar."""
    match axis:
        case Axis.SELF:
            return _any_of([select(node, test) for node in nodes])
        case Axis.CHILD:
            return _from_tops(nodes, lambda node: downward.children(node, test))
        case Axis.ATTRIBUTE:
            return _from_tops(nodes, lambda node: downward.attributes(node, test))
        case Axis.DESCENDANT:
            return _from_tops(nodes, lambda node: star(downward.descendant_types(node, test)))
        case Axis.DESCENDANT_OR_SELF:
            return seq(_pooled(nodes, Axis.SELF, test), _pooled(nodes, Axis.DESCENDANT, test))
        case Axis.PARENT:
            return opt(_passing(chains.all_parents(nodes), test))
        case Axis.ANCESTOR:
            return star(_passing(chains.all_ancestors(nodes), test))
        case Axis.ANCESTOR_OR_SELF:
            return seq(_pooled(nodes, Axis.ANCESTOR, test), _pooled(nodes, Axis.SELF, test))
        case Axis.FOLLOWING_SIBLING | Axis.PRECEDING_SIBLING:
            children = [node for node in nodes if node.kind is not Kind.ATTRIBUTE]
            return star(_union(_pooled(chains.all_parents(children), Axis.CHILD, test)))
    tops = list(dict.fromkeys(chains.chain(node)[0] for node in nodes))
    is_whole_tree = all(chains.root(top) is top for top in tops)
    outside = [] if is_whole_tree else [select(CHILD, test)]
    return star(_union(_pooled(tops, Axis.DESCENDANT, test), *outside))


def _from_tops(nodes: Sequence[Node], selection: Callable[[Node], Type]) -> Type:
    """A downward step whose results remember only the top of the chain."""
    by_top: defaultdict[Node, dict[Type, None]] = defaultdict(dict)
    for node in nodes:
        by_top[chains.chain(node)[0]][selection(node.at(None))] = None
    return _any_of(
        [chains.placed(_any_of(list(found)), chains.below(top)) for top, found in by_top.items()]
    )


def _any_of(options: list[Type]) -> Type:
    """A choice, without its order if that would be large."""
    distinct = list(dict.fromkeys(options))
    if len(distinct) <= MOST_CHAINS:
        return choice(*distinct)
    low = min(option.low for option in distinct)
    high = max(option.high for option in distinct)
    return repeat(_union(*distinct), low, high)


def _passing(nodes: list[Node], test: Type) -> Type:
    return union_of(both for node in dict.fromkeys(nodes) for both in nodes_in(meet(node, test)))


def _union(*types: Type) -> Type:
    return union_of(item for type_ in types for item in items(type_))
