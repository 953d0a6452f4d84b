"""Arithmetic and comparison: the operator mapping of the specification's appendix B.2."""

from collections.abc import Callable

from xqtype.infer.facts import Risk
from xqtype.infer.semantics.outcome import Outcome, risk_of
from xqtype.types import xs
from xqtype.types.algebra import map_items
from xqtype.types.common import BOOLEAN
from xqtype.types.hierarchy import SchemaType
from xqtype.types.interning import memoised
from xqtype.types.model import EMPTY, NONE, Atomic, Item, Type
from xqtype.types.regex import choice, items, opt, union_of

NUMBERS = (xs.INTEGER, xs.DECIMAL, xs.FLOAT, xs.DOUBLE)
"""Each is promoted to those after it."""
SPANS = (xs.YEAR_MONTH_DURATION, xs.DAY_TIME_DURATION)

_MOMENTS = (xs.DATE_TIME, xs.DATE, xs.TIME)
_STRINGS = (xs.STRING, xs.ANY_URI, xs.UNTYPED_ATOMIC)
_DURATIONS = (xs.DURATION, *SPANS)
_ORDERED = (*_MOMENTS, *SPANS, xs.BOOLEAN, xs.HEX_BINARY, xs.BASE64_BINARY)
_EQUALITIES = ("eq", "ne", "=", "!=")
_OPERAND_TYPES = (xs.INTEGER, *SPANS, *xs.PRIMITIVES)

_PairRule = Callable[[str, SchemaType, SchemaType], SchemaType | None]


def operand_types(type_: Type) -> list[SchemaType]:
    """The rows of the operator table that atomic values of this type may take."""
    return list(dict.fromkeys(row for item in items(type_) for row in _rows(item)))


@memoised
def _rows(item: Item) -> tuple[SchemaType, ...]:
    assert isinstance(item, Atomic)
    own = [row for row in _OPERAND_TYPES if item.type.derives_from(row)][:1]
    narrower = [row for row in _OPERAND_TYPES if row.derives_from(item.type) and not item.exact]
    return tuple(dict.fromkeys(own + narrower))


def as_number(row: SchemaType) -> SchemaType:
    return xs.DOUBLE if row is xs.UNTYPED_ATOMIC else row


def promoted(one: SchemaType, other: SchemaType) -> SchemaType:
    return max(one, other, key=NUMBERS.index)


@memoised
def arithmetic(left: Type, operator: str, right: Type) -> Outcome:
    """On operands that are atomized already, and hold at most one value each."""
    return _pairwise(left, operator, right, _arithmetic)


@memoised
def value_comparison(left: Type, operator: str, right: Type) -> Outcome:
    return _pairwise(left, operator, right, _comparison)


@memoised
def general_comparison(left: Type, operator: str, right: Type) -> Outcome:
    risk = _pairwise(left, operator, right, _general_comparison).risk
    return Outcome(NONE if risk is Risk.CERTAIN else BOOLEAN, risk)


def _pairwise(left: Type, operator: str, right: Type, rule: _PairRule) -> Outcome:
    results = [
        rule(operator, one, other) for one in operand_types(left) for other in operand_types(right)
    ]
    # Saxon gives an xs:integer for `4 div 2`, as a subtype may stand for any result.
    result = union_of(
        Atomic(each, operator != "div" or each is not xs.DECIMAL) for each in results if each
    )
    if left.low == 0 or right.low == 0:
        result = opt(result) if results else EMPTY
    return Outcome(result, risk_of(result, safe=all(results)))


def _arithmetic(operator: str, left: SchemaType, right: SchemaType) -> SchemaType | None:
    left, right = as_number(left), as_number(right)
    if left in NUMBERS and right in NUMBERS:
        if operator == "idiv":
            return xs.INTEGER
        common = promoted(left, right)
        return promoted(common, xs.DECIMAL) if operator == "div" else common
    match operator:
        case "+" | "-" if left is right and left in SPANS:
            return left
        case "+" | "-" if _shifts(left, right):
            return left
        case "+" if _shifts(right, left):
            return right
        case "-" if left is right and left in _MOMENTS:
            return xs.DAY_TIME_DURATION
        case "*" | "div" if left in SPANS and right in NUMBERS:
            return left
        case "*" if left in NUMBERS and right in SPANS:
            return right
        case "div" if left is right and left in SPANS:
            return xs.DECIMAL
    return None


def _shifts(moment: SchemaType, span: SchemaType) -> bool:
    is_months_on_time = moment is xs.TIME and span is xs.YEAR_MONTH_DURATION
    return moment in _MOMENTS and span in SPANS and not is_months_on_time


def are_comparable(left: SchemaType, right: SchemaType, ordered: bool) -> bool:
    if any(left in family and right in family for family in (NUMBERS, _STRINGS)):
        return True
    if ordered:
        return left is right and left in _ORDERED
    return left is right or (left in _DURATIONS and right in _DURATIONS)


def in_one_ordering(values: Type) -> Type:
    """The sequences whose values can all be compared with one another."""

    def like(row: SchemaType) -> Type:
        def fits(item: Item) -> bool:
            return any(are_comparable(row, each, ordered=False) for each in _rows(item))

        return map_items(values, lambda item: item if fits(item) else NONE)

    return choice(*map(like, operand_types(values)))


def _comparison(operator: str, left: SchemaType, right: SchemaType) -> SchemaType | None:
    return xs.BOOLEAN if are_comparable(left, right, operator not in _EQUALITIES) else None


def _general_comparison(operator: str, left: SchemaType, right: SchemaType) -> SchemaType | None:
    """An untyped value takes the type of the value that it is compared with."""
    if left is xs.UNTYPED_ATOMIC:
        left = right
    elif right is xs.UNTYPED_ATOMIC:
        right = left
    return _comparison(operator, left, right)
