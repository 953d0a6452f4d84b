"""The result of an operation that may fail."""

from xqtype.core.immutable import immutable
from xqtype.infer.facts import Risk
from xqtype.types.interning import memoised
from xqtype.types.matching import matching, surely_matches
from xqtype.types.model import EMPTY, NONE, Type


@immutable
class Outcome:
    type: Type
    """What comes out when it does not fail."""
    risk: Risk = Risk.NONE
    code: str | None = None
    """The error, where it is not the usual one for the construct."""


def risk_of(passing: Type, safe: bool) -> Risk:
    """The risk, given the values that get through and whether all of them do."""
    if safe:
        return Risk.NONE
    if passing is NONE:
        return Risk.CERTAIN
    return Risk.UNLESS_EMPTY if passing is EMPTY else Risk.POSSIBLE


@memoised
def match(type_: Type, required: Type) -> Outcome:
    """Sequence type matching, which converts nothing."""
    if surely_matches(type_, required):
        return Outcome(type_)
    passing = matching(type_, required)
    return Outcome(passing, risk_of(passing, safe=False))
