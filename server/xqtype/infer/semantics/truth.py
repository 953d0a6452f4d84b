"""Effective boolean value."""

from xqtype.infer.semantics.outcome import Outcome, risk_of
from xqtype.types import xs
from xqtype.types.algebra import derivatives
from xqtype.types.common import BOOLEAN, FALSE, NODE, NUMERIC, STRING, TRUE, UNTYPED_ATOMIC, atomic
from xqtype.types.interning import memoised
from xqtype.types.matching import meet
from xqtype.types.model import EMPTY, NONE, Truth, Type
from xqtype.types.regex import choice, items
from xqtype.types.subtyping import is_subtype

_TESTABLE = choice(BOOLEAN, STRING, UNTYPED_ATOMIC, NUMERIC, atomic(xs.ANY_URI))


def boolean(may_be_true: bool, may_be_false: bool) -> Type:
    if may_be_true and may_be_false:
        return BOOLEAN
    return TRUE if may_be_true else FALSE if may_be_false else NONE


@memoised
def may_be(truth: Type, value: bool) -> bool:
    return any(not isinstance(each, Truth) or each.value is value for each in items(truth))


@memoised
def effective_boolean_value(type_: Type) -> Outcome:
    true = false = False
    safe = True
    for first, rest in derivatives(type_):
        true = true or meet(first, NODE) is not NONE
        if rest.low == 0 and meet(first, _TESTABLE) is not NONE:
            true, false = true or may_be(first, True), false or may_be(first, False)
        is_testable = rest is EMPTY and is_subtype(first, choice(_TESTABLE, NODE))
        safe = safe and (is_testable or is_subtype(first, NODE))
    passing = BOOLEAN if true or false else NONE if type_.low else EMPTY
    return Outcome(boolean(true, false or type_.low == 0), risk_of(passing, safe))
