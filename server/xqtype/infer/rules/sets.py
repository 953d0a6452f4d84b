"""`union`, `intersect` and `except`."""

from xqtype.core import nodes as core
from xqtype.infer.rules.order import Order, order_of, sorted_distinct
from xqtype.infer.walk import Walk
from xqtype.types.algebra import keep_items, map_items, prime, with_length
from xqtype.types.axes.reach import nodes_in
from xqtype.types.axis import Axis
from xqtype.types.common import NODE
from xqtype.types.matching import matching, meet
from xqtype.types.model import EMPTY, NONE, Type
from xqtype.types.regex import choice, opt, repeat, seq, star
from xqtype.types.subtyping import is_subtype

_NODES = star(NODE)
_LONGEST_EXACT_UNION = 64


def set_operation(walk: Walk, expr: core.SetOperation) -> Type:
    if len(operands := _united(expr)) > _LONGEST_EXACT_UNION:
        return _long_union(walk, expr, operands)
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


def _united(expr: core.Expr) -> list[core.Expr]:
    """The operands of a run of `|`."""
    operands = []
    while isinstance(expr, core.SetOperation) and expr.operator == "union":
        operands.append(expr.right)
        expr = expr.left
    return [expr, *reversed(operands)]


def _long_union(walk: Walk, expr: core.SetOperation, operands: list[core.Expr]) -> Type:
    """All at once, since a type for each link would take quadratic time."""
    found = seq(*[walk.operand(each, "an operand of `union`", _NODES) for each in operands])
    whole = walk.bounded(_union(walk, expr, found, EMPTY))
    part, link = repeat(prime(whole), 0, whole.high), expr.left
    while link is not operands[0] and isinstance(link, core.SetOperation):
        walk.note(link, part)
        link = link.left
    return whole


def _one_step(*exprs: core.Expr) -> tuple[Axis, Type] | None:
    """The axis and test of one plain child or self step that selects what these do together."""
    found: list[tuple[Axis, Type]] = []
    for expr in exprs:
        match expr:
            case core.Step(_, Axis.CHILD | Axis.SELF as axis, test, _, ()):
                found.append((axis, test))
            case core.SetOperation(_, "union") if inner := _one_step(*_united(expr)):
                found.append(inner)
            case _:
                return None
    axes = {axis for axis, _ in found}
    return (axes.pop(), choice(*[test for _, test in found])) if len(axes) == 1 else None
