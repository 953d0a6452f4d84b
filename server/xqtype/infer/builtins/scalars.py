"""Functions on numbers, booleans and other single values."""

from xqtype.infer.call_site import CallSite, Rule
from xqtype.infer.rules.conditions import truth_of
from xqtype.infer.rules.operators import VALUES
from xqtype.infer.semantics.operators import operand_types
from xqtype.infer.semantics.truth import boolean, may_be
from xqtype.types.algebra import head, prime
from xqtype.types.common import ANY_ARRAY, ANY_ATOMIC, ANY_MAP, FALSE, NODE, TRUE, atomic
from xqtype.types.model import NONE, Type
from xqtype.types.regex import choice, opt, repeat

_STRING_VALUED = opt(choice(NODE, ANY_ATOMIC))
_COMPARABLE = choice(NODE, ANY_ATOMIC, ANY_MAP, ANY_ARRAY)


def as_many(site: CallSite, item: Type) -> Type:
    """One item, or none where the first argument is empty."""
    return NONE if site[0] is NONE else repeat(item, site[0].low, site[0].high)


def empty_for_empty(site: CallSite) -> Type:
    return as_many(site, prime(site.declared))


def same_number_type(site: CallSite) -> Type:
    return as_many(site, choice(*map(atomic, operand_types(site[0]))))


def effective(site: CallSite) -> Type:
    return truth_of(site.walk, site.written(0), site[0])


def not_(site: CallSite) -> Type:
    truth = effective(site)
    return boolean(may_be(truth, False), may_be(truth, True))


def data(site: CallSite) -> Type:
    expr = site.written(0) if site.arity else site.expr
    return site.walk.converted(expr, site[0], site.requirement("the argument", VALUES), VALUES)


def string(site: CallSite) -> Type:
    expr = site.written(0) if site.arity else site.expr
    wanted = site.requirement("the argument", "a node or an atomic value", "FOTY0014")
    site.walk.require(expr, site[0], wanted, _STRING_VALUED)
    return site.declared


def deep_equal(site: CallSite) -> Type:
    """Only the first items are sure to be compared."""
    if site[0].low and site[1].low:
        wanted = site.requirement("the arguments", "without functions", "FOTY0015")
        for index in (0, 1):
            site.walk.require(site.written(index), head(site[index]), wanted, _COMPARABLE)
    return site.declared


_COMPONENTS = {
    "duration": ("years", "months", "days", "hours", "minutes", "seconds"),
    "dateTime": ("year", "month", "day", "hours", "minutes", "seconds"),
    "date": ("year", "month", "day"),
    "time": ("hours", "minutes", "seconds"),
}
_EMPTY_FOR_EMPTY = [
    *(f"{part}-from-{whole}" for whole, parts in _COMPONENTS.items() for part in parts),
    *(f"adjust-{whole}-to-timezone" for whole in ("dateTime", "date", "time")),
    *(f"format-{whole}" for whole in ("dateTime", "date", "time")),
    "local-name-from-QName",
    "namespace-uri-from-QName",
    "parse-ietf-date",
    "parse-xml",
    "parse-xml-fragment",
    "json-to-xml",
    "path",
    "resolve-QName",
    "resolve-uri",
    "unparsed-text",
]

RULES: dict[str, Rule] = {
    **dict.fromkeys(_EMPTY_FOR_EMPTY, empty_for_empty),
    **dict.fromkeys(("abs", "ceiling", "floor", "round", "round-half-to-even"), same_number_type),
    "true": lambda _: TRUE,
    "false": lambda _: FALSE,
    "boolean": effective,
    "not": not_,
    "exists": lambda site: boolean(site[0].high > 0, site[0].low == 0),
    "empty": lambda site: boolean(site[0].low == 0, site[0].high > 0),
    "data": data,
    "string": string,
    "deep-equal": deep_equal,
}
MATH_RULES: dict[str, Rule] = dict.fromkeys(
    ("exp", "exp10", "log", "log10", "sqrt", "pow", "sin", "cos", "tan", "asin", "acos", "atan"),
    empty_for_empty,
)
