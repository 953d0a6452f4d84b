"""`/` sorts and drops duplicates. A type keeps its order only where that changes nothing."""

from enum import IntEnum

from xqtype.core import nodes as core
from xqtype.infer.walk import Walk
from xqtype.types.algebra import prime
from xqtype.types.axes.reach import nodes_in, reach
from xqtype.types.interning import memoised
from xqtype.types.model import NONE, Kind, Type
from xqtype.types.regex import repeat


class Order(IntEnum):
    UNKNOWN = 0
    SORTED = 1
    """In document order, without duplicates."""
    FLAT = 2
    """Sorted, and no node lies inside another."""
    SIBLINGS = 3
    """Sorted, and all have the same parent."""


def order_of(walk: Walk, expr: core.Expr, type_: Type) -> Order:
    """The order of an expression that has just been typed."""
    if type_.high <= 1:
        return Order.SIBLINGS
    site = expr.variable if isinstance(expr, core.Local) else expr
    return walk.orders.get(site, Order.UNKNOWN)


def stays_below(expr: core.Expr) -> bool:
    """Whether every node of the result lies in the subtree of the context node."""
    match expr:
        case core.Step():
            return expr.axis.is_downward
        case core.Path(_, left, right) | core.SetOperation(_, _, left, right):
            return stays_below(left) and stays_below(right)
        case core.Filter(_, base):
            return stays_below(base)
    return isinstance(expr, core.ContextItem)


@memoised
def may_nest(type_: Type) -> bool:
    """Whether one descendant of this type can lie inside another."""
    nodes = [node.at(None) for node in nodes_in(type_)]
    reaches = dict.fromkeys(reach(node) for node in nodes if node.kind is not Kind.TEXT)
    return any(each.sources_of(nodes) for each in reaches)


def sorted_distinct(type_: Type) -> Type:
    """The type after sorting, and after duplicates have collapsed."""
    return NONE if type_ is NONE else repeat(prime(type_), min(type_.low, 1), type_.high)
