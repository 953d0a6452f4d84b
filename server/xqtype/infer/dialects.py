"""Where the engines accept what the standard's typing rules refuse."""

from collections.abc import Callable

from xqtype.core.context import StaticContext
from xqtype.core.nodes import Expr, Literal
from xqtype.infer.facts import Requirement, Risk
from xqtype.infer.semantics import operators
from xqtype.infer.semantics.conversion import Coercion, convert
from xqtype.infer.semantics.outcome import Outcome, match, risk_of
from xqtype.types.algebra import prime
from xqtype.types.common import ANY_ARRAY, ANY_MAP, BOOLEAN, ITEM, NODE, NUMERIC, UNTYPED_ATOMIC
from xqtype.types.matching import matching
from xqtype.types.model import EMPTY, NONE, Type
from xqtype.types.refinements import plain
from xqtype.types.regex import choice, items, opt, repeat, star
from xqtype.types.subtyping import is_subtype

_DATABASES = ("exist", "marklogic")
"""There the whole database stands in for a focus that is missing."""

_COERCIONS = {
    "w3c": Coercion.STANDARD,
    "basex": Coercion.RELATED,
    "exist": Coercion.ANY,
    "marklogic": Coercion.TO_STRING,
}
_LITERAL_COERCIONS = {dialect: min(each, Coercion.RELATED) for dialect, each in _COERCIONS.items()}
"""The type of a literal is plain before the query runs, so every engine checks it."""
_CONTAINERS = star(choice(ANY_MAP, ANY_ARRAY))


def conversion(context: StaticContext, expr: Expr | None, found: Type, required: Type) -> Outcome:
    """The function conversion rules of the dialect."""
    coercions = _LITERAL_COERCIONS if type(expr) is Literal else _COERCIONS
    return convert(found, required, context.schema_aware, coercions[context.dialect])


def binding(context: StaticContext, expr: Expr, found: Type, declared: Type) -> Outcome:
    """A variable's value against its declared type. BaseX and MarkLogic convert it."""
    if context.dialect in ("basex", "marklogic"):
        return conversion(context, expr, found, declared)
    return match(found, declared)


def tolerated(
    context: StaticContext, wanted: Requirement, outcome: Outcome, found: tuple[Type, ...]
) -> Outcome:
    """What becomes of a requirement that the standard says may be broken."""
    match wanted.code:
        case "XPDY0002" if context.dialect in _DATABASES:
            return Outcome(ITEM)
        case "XPDY0050" if context.dialect in _DATABASES and wanted.source is None:
            return Outcome(NODE, Risk.POSSIBLE)
        case "XPTY0019" | "XPTY0020" if context.dialect == "basex" and _may_hold_json(found[0]):
            return Outcome(repeat(NODE, found[0].low, found[0].high), Risk.POSSIBLE)
        case "FORG0006" if context.maps_functions and _is_mapped_truth(wanted, found):
            return Outcome(BOOLEAN, Risk.POSSIBLE)
    return outcome


def _is_mapped_truth(wanted: Requirement, found: tuple[Type, ...]) -> bool:
    """Function mapping makes several booleans of a test, which MarkLogic takes as a condition."""
    return wanted.source is None and all(is_subtype(each, star(BOOLEAN)) for each in found)


def _may_hold_json(type_: Type) -> bool:
    """In XQuery 4.0 a path also leads through maps and arrays."""
    return matching(type_, _CONTAINERS) not in (NONE, EMPTY)


def value_comparison(context: StaticContext) -> Callable[[Type, str, Type], Outcome]:
    """For `eq` and its kin, the engines cast an untyped operand to the other's type, as for `=`."""
    return operators.value_comparison if context.dialect == "w3c" else _casting_comparison


def _casting_comparison(left: Type, operator: str, right: Type) -> Outcome:
    """MarkLogic compares sequences too, item by item."""
    left, right = (opt(prime(each)) if each.high > 1 else each for each in (left, right))
    standard = operators.value_comparison(left, operator, right)
    if standard.risk and UNTYPED_ATOMIC in (*items(plain(left)), *items(plain(right))):
        return Outcome(repeat(BOOLEAN, min(left.low, right.low), 1), Risk.POSSIBLE)
    return standard


def mapped_arithmetic(left: Type, operator: str, right: Type) -> Outcome:
    """MarkLogic maps its operators over sequences, as it does its functions."""
    if left.high <= 1 and right.high <= 1:
        return operators.arithmetic(left, operator, right)
    each = operators.arithmetic(prime(left), operator, prime(right))
    results = repeat(each.type, left.low * right.low, left.high * right.high)
    return Outcome(results, risk_of(results, safe=not each.risk), each.code)


def one_position(context: StaticContext, test: Type) -> Type:
    """BaseX and MarkLogic take several positions in a predicate, as in `[1 to 5]`."""
    may_be_several = test.high > 1 and context.dialect in ("basex", "marklogic")
    return opt(NUMERIC) if may_be_several and is_subtype(test, star(NUMERIC)) else test


def maps_over(found: Type, required: Type) -> bool:
    """Whether MarkLogic calls the function for each item of this argument, and so maybe never."""
    if required.high != 1 or found is NONE:
        return False
    return found.low > 1 or (required.low == 1 and not found.low == found.high == 1)
