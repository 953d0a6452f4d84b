"""Operators on atomic values, node comparisons, and the expressions on types."""

from collections.abc import Callable

from xqtype.core import nodes as core
from xqtype.infer import dialects
from xqtype.infer.facts import Requirement
from xqtype.infer.semantics import casting, operators
from xqtype.infer.semantics.outcome import Outcome, match, risk_of
from xqtype.infer.walk import Walk
from xqtype.types import xs
from xqtype.types.algebra import map_items, non_empty
from xqtype.types.axes.reach import nodes_in
from xqtype.types.common import (
    ANY_ATOMIC,
    BOOLEAN,
    DOCUMENT,
    ELEMENT,
    INTEGER,
    NODE,
    NUMERIC,
    STRING,
    exactly,
    node,
)
from xqtype.types.hierarchy import SchemaType
from xqtype.types.model import EMPTY, NONE, PARENTLESS, Item, Kind, Node, Type
from xqtype.types.printing import show_name
from xqtype.types.regex import choice, opt, repeat, star, union_of

ONE_VALUE = opt(ANY_ATOMIC)
VALUES = star(ANY_ATOMIC)

_EXACT_INTEGER = exactly(xs.INTEGER)
_VALIDATABLE = choice(ELEMENT, DOCUMENT)


def _operands(walk: Walk, expr: core.Binary, required: Type) -> tuple[Type, Type]:
    return (
        walk.operand(expr.left, f"the left operand of `{expr.operator}`", required),
        walk.operand(expr.right, f"the right operand of `{expr.operator}`", required),
    )


def _binary(
    walk: Walk,
    expr: core.Binary,
    each: Type,
    operation: Callable[[Type, str, Type], Outcome],
    together: str,
) -> Type:
    left, right = _operands(walk, expr, each)
    wanted = Requirement(f"the operands of `{expr.operator}`", together)
    return walk.check(expr, wanted, operation(left, expr.operator, right), left, right)


def arithmetic(walk: Walk, expr: core.Arithmetic) -> Type:
    together = "numbers, or dates, times and durations that go together"
    if walk.context.maps_functions:
        return _binary(walk, expr, VALUES, dialects.mapped_arithmetic, together)
    return _binary(walk, expr, ONE_VALUE, operators.arithmetic, together)


def value_comparison(walk: Walk, expr: core.ValueComparison) -> Type:
    together = "comparable. An untyped value counts as a string here"
    each = VALUES if walk.context.maps_functions else ONE_VALUE
    return _binary(walk, expr, each, dialects.value_comparison(walk.context), together)


def general_comparison(walk: Walk, expr: core.GeneralComparison) -> Type:
    return _binary(walk, expr, VALUES, operators.general_comparison, "comparable")


def node_comparison(walk: Walk, expr: core.NodeComparison) -> Type:
    left, right = _operands(walk, expr, opt(NODE))
    return repeat(BOOLEAN, min(left.low, right.low), min(left.high, right.high))


def signed(walk: Walk, expr: core.Signed) -> Type:
    number = walk.operand(expr.operand, f"the operand of `{expr.operator}`", opt(NUMERIC))
    return operators.arithmetic(_EXACT_INTEGER, "*", number).type


def range_(walk: Walk, expr: core.Range) -> Type:
    left, right = _operands(walk, expr, opt(INTEGER))
    match expr.left, expr.right:
        case core.Literal(_, int(first)), core.Literal(_, int(last)):
            count = max(last - first + 1, 0)
            return repeat(_EXACT_INTEGER, count, count)
    return star(_EXACT_INTEGER) if left.high and right.high else EMPTY


def concatenation(walk: Walk, expr: core.Concatenation) -> Type:
    for part in expr.parts:
        if expr.joins_sequences:
            walk.operand(part, "a part of a string constructor", VALUES)
        else:
            walk.operand(part, "an operand of `||`", ONE_VALUE)
    return STRING


def otherwise(walk: Walk, expr: core.Otherwise) -> Type:
    left, right = walk.type_of(expr.left), walk.type_of(expr.right)
    return choice(non_empty(left), NONE if left.low else right)


def treat(walk: Walk, expr: core.Treat) -> Type:
    """Saying that a value has a type is how to silence `--strict`, so doubt is no fault."""
    found, asserted = walk.type_of(expr.operand), expr.asserted
    passing = match(found, asserted.type).type
    wanted = Requirement("the operand of `treat as`", asserted.type, "XPDY0050", asserted.span)
    safe = passing is not NONE or found is NONE
    return walk.check(expr.operand, wanted, Outcome(passing, risk_of(passing, safe)), found)


def cast(walk: Walk, expr: core.Cast) -> Type:
    if expr.only_tests:
        walk.operand(expr.operand, "the operand of `castable as`", VALUES)
        return BOOLEAN
    required = ONE_VALUE if expr.allows_empty else ANY_ATOMIC
    value = walk.operand(expr.operand, "the operand of `cast as`", required)
    return cast_value(walk, expr.operand, value, expr.target)


def cast_value(walk: Walk, expr: core.Expr, value: Type, target: SchemaType) -> Type:
    name = show_name(target.name, walk.context.prefixes, is_element=True) if target.name else ""
    wanted = Requirement("the value to cast", f"of a type that can be cast to `{name}`")
    return walk.check(expr, wanted, casting.cast(value, target), value)


def validate(walk: Walk, expr: core.Validate) -> Type:
    wanted = Requirement("the operand of `validate`", _VALIDATABLE, "XQTY0030")
    operand = walk.require(expr.operand, walk.type_of(expr.operand), wanted, _VALIDATABLE)

    def validated(item: Item) -> Type:
        assert isinstance(item, Node)
        if item.kind is Kind.ELEMENT and expr.annotation:
            return node(Kind.ELEMENT, item.name, expr.annotation).at(PARENTLESS)
        name = item.name.name
        group = walk.context.schema_element(name) if name else None
        declared = [each for each in nodes_in(group or NONE) if each.name == item.name]
        return union_of(each.at(PARENTLESS) for each in declared or [node(item.kind, item.name)])

    return map_items(operand, validated)
