"""Which casts exist (Functions and Operators, section 19.1)."""

from xqtype.infer.semantics.operators import operand_types
from xqtype.infer.semantics.outcome import Outcome, risk_of
from xqtype.types import xs
from xqtype.types.common import atomic, exactly
from xqtype.types.hierarchy import SchemaType, Variety
from xqtype.types.interning import memoised
from xqtype.types.model import NONE, Type
from xqtype.types.regex import opt

_TEXTUAL = (xs.STRING, xs.UNTYPED_ATOMIC)
_FAMILIES = (
    (xs.DECIMAL, xs.FLOAT, xs.DOUBLE, xs.BOOLEAN),
    (xs.HEX_BINARY, xs.BASE64_BINARY),
    (xs.QNAME, xs.NOTATION),
)
_PARTS = {
    xs.DATE_TIME: (xs.DATE, xs.TIME, *xs.GREGORIAN),
    xs.DATE: (xs.DATE_TIME, *xs.GREGORIAN),
}


@memoised
def cast(value: Type, target: SchemaType) -> Outcome:
    """Cast at most one atomic value. A value that is not in the target's range is no type error."""
    allowed = [_can_cast(xs.primitive(row), target) for row in operand_types(value)]
    made = exactly(target) if target.variety is Variety.ATOMIC else atomic(target)
    result = made if any(allowed) else NONE
    passing = opt(result) if value.low == 0 else result
    return Outcome(passing, risk_of(passing, all(allowed)))


def _can_cast(source: SchemaType, target: SchemaType) -> bool:
    if source in _TEXTUAL or target is xs.ERROR:
        return True
    if target.variety is not Variety.ATOMIC:
        members = target.members if target.variety is Variety.UNION else ()
        return any(_can_cast(source, member) for member in members)
    goal = xs.primitive(target)
    return goal in (source, *_TEXTUAL, *_PARTS.get(source, ())) or any(
        source in family and goal in family for family in _FAMILIES
    )
