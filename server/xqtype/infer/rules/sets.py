"""`union`, `intersect` and `except`."""

from xqtype.core import nodes as core
from xqtype.infer.rules.order import Order, order_of, sorted_distinct
from xqtype.infer.walk import Walk
from xqtype.types.algebra import keep_items, map_items, with_length
from xqtype.types.axes.reach import nodes_in
from xqtype.types.axis import Axis
from xqtype.types.common import NODE
from xqtype.types.matching import matching, meet
from xqtype.types.model import NONE, Type
from xqtype.types.regex import choice, opt, seq, star
from xqtype.types.subtyping import is_subtype

_NODES = star(NODE)


def set_operation(walk: Walk, expr: core.SetOperation) -> Type:
    left = walk.operand(expr.left, f"the left operand of `{expr.operator}`", _NODES)
    order = order_of(walk, expr.left, left)
    right = walk.operand(expr.right, f"the right operand of `{expr.operator}`", _NODES)
    if expr.operator == "union":
        return _union(walk, expr, left, right)
    walk.orders[expr] = max(order, Order.SORTED)
    left = left if order else sorted_distinct(left)
    overlapping = map_items(left, lambda item: opt(meet(item, right)))
    if expr.operator == "intersect":
        return with_length(overlapping, 0, right.high)
    if _one_step(expr.left, expr.right) and isinstance(expr.right, core.Step):
        test = expr.right.test
        left = keep_items(left, lambda item: not is_subtype(item, test))
    return map_items(left, lambda item: item if meet(item, right) is NONE else opt(item))


def _union(walk: Walk, expr: core.SetOperation, left: Type, right: Type) -> Type:
    """`a | b` on one axis is one step with two tests, which keeps the content model's order."""
    if (merged := _one_step(expr)) and walk.focus:
        axis, test = merged
        walk.orders[expr] = Order.SIBLINGS
        return walk.task.strategy.step(walk.task, nodes_in(matching(walk.focus, NODE)), axis, test)
    walk.orders[expr] = Order.SORTED
    return sorted_distinct(seq(left, right))


def _one_step(*exprs: core.Expr) -> tuple[Axis, Type] | None:
    """The axis and test of one plain child or self step that selects what these do together."""
    found: list[tuple[Axis, Type]] = []
    for expr in exprs:
        match expr:
            case core.Step(_, Axis.CHILD | Axis.SELF as axis, test, _, ()):
                found.append((axis, test))
            case core.SetOperation(_, "union", left, right) if inner := _one_step(left, right):
                found.append(inner)
            case _:
                return None
    axes = {axis for axis, _ in found}
    return (axes.pop(), choice(*[test for _, test in found])) if len(axes) == 1 else None
