"""Predicates: by position, or by truth."""

from xqtype.core import nodes as core
from xqtype.infer.dialects import one_position
from xqtype.infer.rules.conditions import branches_of
from xqtype.infer.rules.order import order_of
from xqtype.infer.systems import type_for
from xqtype.infer.walk import Focus, Walk
from xqtype.types.algebra import head, reverse, with_length, without_first
from xqtype.types.common import NUMERIC
from xqtype.types.matching import meet
from xqtype.types.model import EMPTY, NONE, Type
from xqtype.types.names import FN
from xqtype.types.regex import choice, items, opt
from xqtype.types.subtyping import is_subtype

_MOST_CASES = 128
"""Beyond this many item types, a predicate is typed once for all of them."""


def filter_(walk: Walk, expr: core.Filter) -> Type:
    base = walk.type_of(expr.base)
    walk.orders[expr] = order_of(walk, expr.base, base)
    return filtered(walk, base, expr.predicate)


def filtered(walk: Walk, source: Type, predicate: core.Expr) -> Type:
    if source.high == 0:
        walk.skip(predicate)
        return source
    tests: list[Type] = []

    def kept(focus: Type) -> Type:
        outside = walk.assume({Focus.ITEM: focus})
        tests.append(walk.type_of(predicate))
        true, false = branches_of(walk, predicate, one_position(walk.context, tests[-1]))
        walk.assume(outside)
        if any(meet(item, NUMERIC) is not NONE for item in items(tests[-1])):
            return opt(focus)
        passing = NONE if true is None else true.get(Focus.ITEM, focus)
        return choice(passing, NONE if false is None else EMPTY)

    if len(items(source)) > _MOST_CASES:
        found = type_for(source, kept)
    else:
        found = walk.task.strategy.iterate(walk.task, source, kept)
    match predicate:
        case core.Literal(_, int(position)):
            return head(without_first(source, position - 1)) if position > 0 else EMPTY
        case core.Call(_, name, _, ()) if name == (FN, "last"):
            return head(reverse(source))
    is_one_position = _ignores_item(predicate) and is_subtype(choice(*tests), opt(NUMERIC))
    return with_length(found, 0, 1) if is_one_position else found


def _ignores_item(expr: core.Expr) -> bool:
    """Whether the expression has the same value for every item of the sequence."""
    match expr:
        case core.Arithmetic(_, _, left, right):
            return _ignores_item(left) and _ignores_item(right)
        case core.Call(_, name, _, ()):
            return name == (FN, "last")
    return isinstance(expr, core.Literal | core.Local | core.Global)
