"""`sum`, `avg`, `min` and `max`."""

from collections.abc import Callable

from xqtype.infer.call_site import CallSite, Rule
from xqtype.infer.semantics.operators import (
    NUMBERS,
    SPANS,
    are_comparable,
    as_number,
    operand_types,
    promoted,
)
from xqtype.infer.semantics.outcome import Outcome, risk_of
from xqtype.types import xs
from xqtype.types.algebra import map_items
from xqtype.types.common import INTEGER, atomic
from xqtype.types.hierarchy import SchemaType
from xqtype.types.model import EMPTY, NONE, Type
from xqtype.types.regex import choice


def _usable(site: CallSite, accepts: Callable[[SchemaType], bool], phrase: str) -> list[SchemaType]:
    """The types of the values that the function can work on."""
    rows = [as_number(row) for row in operand_types(site[0])]
    passing = map_items(
        site[0],
        lambda item: item if any(accepts(as_number(r)) for r in operand_types(item)) else NONE,
    )
    outcome = Outcome(passing, risk_of(passing, safe=all(map(accepts, rows))))
    site.walk.check(
        site.written(0), site.requirement("the values", phrase, "FORG0006"), outcome, site[0]
    )
    return [row for row in rows if accepts(row)]


def _addends(site: CallSite) -> list[SchemaType]:
    return _usable(site, lambda row: row in (*NUMBERS, *SPANS), "numbers or durations")


def _result(site: CallSite, rows: list[SchemaType], for_empty: Type) -> Type:
    return choice(*map(atomic, rows), NONE if site[0].low else for_empty)


def sum_(site: CallSite) -> Type:
    return _result(site, _addends(site), site[1] if site.arity == 2 else INTEGER)


def avg(site: CallSite) -> Type:
    rows = [promoted(row, xs.DECIMAL) if row in NUMBERS else row for row in _addends(site)]
    return _result(site, rows, EMPTY)


def extreme(site: CallSite) -> Type:
    rows = _usable(site, lambda row: are_comparable(row, row, ordered=True), "of an ordered type")
    return _result(site, rows, EMPTY)


RULES: dict[str, Rule] = {"sum": sum_, "avg": avg, "min": extreme, "max": extreme}
