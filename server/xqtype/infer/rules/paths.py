"""`/` and `!`."""

from xqtype.core import nodes as core
from xqtype.infer.facts import Requirement
from xqtype.infer.rules.order import Order, order_of, sorted_distinct, stays_below
from xqtype.infer.semantics.outcome import Outcome, risk_of
from xqtype.infer.walk import Walk
from xqtype.types.algebra import prime, shuffle, with_length
from xqtype.types.axes.steps import MOST_CHAINS
from xqtype.types.axis import Axis
from xqtype.types.common import ANY_ATOMIC, ANY_FUNCTION, NODE
from xqtype.types.interning import memoised
from xqtype.types.matching import matching
from xqtype.types.model import Type
from xqtype.types.regex import choice, items, repeat, star
from xqtype.types.subtyping import is_subtype

_NODES = star(NODE)
_NON_NODES = star(choice(ANY_ATOMIC, ANY_FUNCTION))
_LEFT_IS_NODES = Requirement("the left side of `/`", _NODES, "XPTY0019")
_UNMIXED = Requirement("the result of a path", "all nodes, or without nodes", "XPTY0018")


def for_each_focus(walk: Walk, source: Type, expr: core.Expr) -> tuple[Type, Order]:
    """The results of `expr` on each item in turn, and the order within each of them."""
    if source.high == 0:
        walk.skip(expr)
        return source, Order.FLAT
    orders = []

    def body(focus: Type) -> Type:
        type_ = walk.type_at(focus, expr)
        orders.append(order_of(walk, expr, type_))
        return type_

    if isinstance(expr, core.Step) and len(items(source)) > MOST_CHAINS:
        found = repeat(body(prime(source)), source.low, source.high)
    else:
        distributes = isinstance(expr, core.Step) and not expr.predicates
        found = walk.task.strategy.iterate(walk.task, source, body, distributes)
    return found, min(orders)


def simple_map(walk: Walk, expr: core.SimpleMap) -> Type:
    return for_each_focus(walk, walk.type_of(expr.left), expr.right)[0]


def path(walk: Walk, expr: core.Path) -> Type:
    left = walk.require(expr.left, walk.type_of(expr.left), _LEFT_IS_NODES, _NODES)
    outer = order_of(walk, expr.left, left)
    found, inner = for_each_focus(walk, left, expr.right)
    if not _is_nodes(found):
        walk.orders[expr] = Order.UNKNOWN
        return _without_mixing(walk, expr, found)
    goes_down = stays_below(expr.right)
    in_order = inner and (left.high <= 1 or (outer >= Order.FLAT and goes_down))
    if in_order and not walk.context.unordered:
        walk.orders[expr] = inner if left.high <= 1 else min(inner, Order.FLAT)
        return found
    walk.orders[expr] = Order.UNKNOWN if walk.context.unordered else Order.SORTED
    if outer and _is_step(expr.right, Axis.CHILD, Axis.ATTRIBUTE, Axis.SELF):
        return shuffle(found)  # Different nodes have different children.
    if _is_step(expr.right, Axis.PARENT) and outer is Order.SIBLINGS:
        return with_length(sorted_distinct(found), 0, 1)
    return sorted_distinct(found)


@memoised
def _is_nodes(type_: Type) -> bool:
    return is_subtype(type_, _NODES)


def _is_step(expr: core.Expr, *axes: Axis) -> bool:
    return isinstance(expr, core.Step) and expr.axis in axes


def _without_mixing(walk: Walk, expr: core.Path, found: Type) -> Type:
    """Nodes are sorted, other items stay as they are, and a mixture is an error."""
    passing = choice(sorted_distinct(matching(found, _NODES)), matching(found, _NON_NODES))
    outcome = Outcome(passing, risk_of(passing, safe=is_subtype(found, _NON_NODES)))
    return walk.check(expr, _UNMIXED, outcome, found)
