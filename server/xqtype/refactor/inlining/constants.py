"""Works out operators on constants, so that `$depth + 1` becomes a number at each level."""

import operator
from collections.abc import Callable, Sequence

from xqtype.refactor.inlining.terms import NOTHING, Constant, Term

_SUMS: dict[str, Callable[[int, int], int]] = {"+": operator.add, "-": operator.sub}
_EQUALITIES = {"=": True, "eq": True, "!=": False, "ne": False}
_ORDERS: dict[str, Callable[[int, int], bool]] = {
    **dict.fromkeys(("<", "lt"), operator.lt),
    **dict.fromkeys(("<=", "le"), operator.le),
    **dict.fromkeys((">", "gt"), operator.gt),
    **dict.fromkeys((">=", "ge"), operator.ge),
}
_ON_NOTHING: dict[str, bool | int] = {"exists": False, "empty": True, "count": 0, "sum": 0}
_KEEP_NOTHING = ("reverse", "head", "tail", "data", "distinct-values")
_AS_STRING = ("string", "normalize-space")
_GENERAL_COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
_LARGEST_NUMBER = 2**31 - 1
"""Engines differ in where integers overflow."""

OPERATORS = frozenset(
    {*_SUMS, *_EQUALITIES, *_ORDERS, *_ON_NOTHING, *_KEEP_NOTHING, *_AS_STRING, "not", "and", "or"}
)


def constant(value: bool | int) -> Constant:
    return Constant(f"{value}()".lower() if isinstance(value, bool) else str(value), value)


def truth_of(term: Term) -> bool | None:
    """The effective boolean value, if it is known."""
    return bool(term.value) if isinstance(term, Constant) else False if term == NOTHING else None


def folded(name: str, operands: Sequence[Term]) -> Term | None:
    truths = [truth_of(each) for each in operands]
    if name in ("and", "or"):
        deciding = name == "or"
        if deciding in truths and all(each.is_inert for each in operands[: truths.index(deciding)]):
            return constant(deciding)
        return None if None in truths else constant(not deciding)
    match operands:
        case [_] if name == "not" and truths[0] is not None:
            return constant(not truths[0])
        case [only] if only == NOTHING and name in _KEEP_NOTHING:
            return NOTHING
        case [only] if only == NOTHING and name in _AS_STRING:
            return Constant('""', "")
        case [left, right] if NOTHING in operands and name in _GENERAL_COMPARISONS:
            return constant(False) if left.is_inert and right.is_inert else None
        case [only] if only == NOTHING and name in _ON_NOTHING:
            return constant(_ON_NOTHING[name])
        case [Constant(value=left), Constant(value=right)] if type(left) is type(right):
            return _binary(name, left, right)
    return None


def _binary(name: str, left: int | str, right: int | str) -> Constant | None:
    if name in _EQUALITIES:
        return constant((left == right) is _EQUALITIES[name])
    if type(left) is not int or type(right) is not int:
        return None
    if name in _ORDERS:
        return constant(_ORDERS[name](left, right))
    total = _SUMS[name](left, right)
    return constant(total) if 0 <= total <= _LARGEST_NUMBER else None
