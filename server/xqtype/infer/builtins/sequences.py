"""Functions that select from a sequence, or rearrange it."""

from xqtype.core import nodes as core
from xqtype.infer.call_site import CallSite, Rule
from xqtype.infer.rules.order import sorted_distinct
from xqtype.infer.semantics.outcome import Outcome, risk_of
from xqtype.types import algebra
from xqtype.types.algebra import map_items, prime, shuffle, with_length, without_first
from xqtype.types.model import NONE, UNBOUNDED, Type
from xqtype.types.regex import one_fewer, opt, repeat, seq

_MOST_POSITIONS = 16


def literal_position(site: CallSite, index: int) -> int | None:
    match site.written(index):
        case core.Literal(_, int(position)):
            return position
    return None


def some_of(type_: Type) -> Type:
    """Any of the items, in their order."""
    return map_items(type_, opt)


def _first(type_: Type, count: int) -> Type:
    if count > _MOST_POSITIONS:
        return repeat(prime(type_), min(type_.low, count), min(type_.high, count))
    return seq(*[algebra.head(without_first(type_, at)) for at in range(count)])


def subsequence(site: CallSite) -> Type:
    start = literal_position(site, 1)
    length = literal_position(site, 2) if site.arity == 3 else UNBOUNDED
    if start is None or length is None:
        return with_length(some_of(site[0]), 0, UNBOUNDED if length is None else length)
    rest = without_first(site[0], max(start - 1, 0))
    return rest if site.arity == 2 else _first(rest, max(length + min(start - 1, 0), 0))


def remove(site: CallSite) -> Type:
    position, source = literal_position(site, 1), site[0]
    if position is None:
        return repeat(prime(source), one_fewer(source.low), source.high)
    return (
        seq(_first(source, position - 1), without_first(source, position)) if position else source
    )


def insert_before(site: CallSite) -> Type:
    position, source, inserted = literal_position(site, 1), site[0], site[2]
    if position is None:
        return shuffle(seq(source, inserted))
    before = max(position - 1, 0)
    return seq(_first(source, before), inserted, without_first(source, before))


def _counted(low: int, high: int, phrase: str, code: str) -> Rule:
    """These functions are how to assert a count, so only certain failure is a fault."""

    def rule(site: CallSite) -> Type:
        passing = with_length(site[0], low, high)
        outcome = Outcome(passing, risk_of(passing, safe=passing is not NONE or site[0] is NONE))
        wanted = site.requirement("the argument", phrase, code)
        return site.walk.check(site.written(0), wanted, outcome, site[0])

    return rule


RULES: dict[str, Rule] = {
    "head": lambda site: algebra.head(site[0]),
    "tail": lambda site: without_first(site[0], 1),
    "reverse": lambda site: algebra.reverse(site[0]),
    "subsequence": subsequence,
    "remove": remove,
    "insert-before": insert_before,
    "unordered": lambda site: shuffle(site[0]),
    "trace": lambda site: site[0],
    "distinct-values": lambda site: sorted_distinct(site[0]),
    "innermost": lambda site: sorted_distinct(site[0]),
    "outermost": lambda site: sorted_distinct(site[0]),
    "zero-or-one": _counted(0, 1, "at most one item", "FORG0003"),
    "one-or-more": _counted(1, UNBOUNDED, "at least one item", "FORG0004"),
    "exactly-one": _counted(1, 1, "exactly one item", "FORG0005"),
}
