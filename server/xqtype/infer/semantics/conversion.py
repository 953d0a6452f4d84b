"""The function conversion rules: atomize, cast what is untyped, promote, coerce functions."""

from enum import IntEnum

from xqtype.infer.facts import Risk
from xqtype.infer.semantics.atomization import atomize
from xqtype.infer.semantics.casting import cast
from xqtype.infer.semantics.outcome import Outcome, match, risk_of
from xqtype.types import xs
from xqtype.types.algebra import map_items, prime, with_length
from xqtype.types.common import (
    ANY_ATOMIC,
    ANYTHING,
    DOUBLE,
    NUMERIC,
    UNTYPED_ATOMIC,
    exactly,
)
from xqtype.types.interning import memoised
from xqtype.types.matching import meet
from xqtype.types.model import EMPTY, NONE, Array, Atomic, Function, Item, Map, Node, Type
from xqtype.types.refinements import plain
from xqtype.types.regex import choice, items, star, union_of
from xqtype.types.subtyping import as_function, is_subtype

_PROMOTIONS = {
    xs.DOUBLE: (xs.DECIMAL, xs.FLOAT),
    xs.FLOAT: (xs.DECIMAL,),
    xs.STRING: (xs.ANY_URI,),
}
_RELATED = (xs.NUMERIC.members, (xs.STRING, xs.ANY_URI), (xs.HEX_BINARY, xs.BASE64_BINARY))


class Coercion(IntEnum):
    """Which further values an engine converts. Each takes in those before it."""

    STANDARD = 0
    RELATED = 1
    """As in XQuery 4.0: among numbers, among strings and URIs, and within maps and functions."""
    TO_STRING = 2
    ANY = 3
    """Whatever can be cast, and a node of the right kind whatever its name."""


@memoised
def convert(
    type_: Type, required: Type, schema_aware: bool, coercion: Coercion = Coercion.STANDARD
) -> Outcome:
    if required is ANYTHING or type_ is NONE:
        return Outcome(type_)
    wanted = items(required)
    if wanted and all(isinstance(each, Atomic) for each in wanted):
        return _to_atomic(type_, required, schema_aware, coercion)
    if coercion and (outcome := convert(type_, required, schema_aware, Coercion.STANDARD)).risk:
        return _coerced_by_kind(type_, required, schema_aware, coercion, outcome)
    if len(wanted) == 1 and isinstance(wanted[0], Function) and wanted[0].parameters is not None:
        return _to_function(type_, required, wanted[0])
    return match(type_, required)


def _coerced_by_kind(
    type_: Type, required: Type, schema_aware: bool, coercion: Coercion, standard: Outcome
) -> Outcome:
    """Members and arguments are converted when they are used, so only the kind has to fit."""
    atomics = [each for each in items(required) if isinstance(each, Atomic)]

    def coerced(item: Item) -> Type:
        alike = [each for each in items(required) if _may_become(item, each)]
        values = (
            convert(item, star(union_of(atomics)), schema_aware, coercion).type if atomics else NONE
        )
        if coercion is Coercion.ANY and any(_same_kind(item, each) for each in items(required)):
            return item
        return choice(meet(item, prime(required)), *alike, values)

    passing = choice(
        standard.type, with_length(map_items(type_, coerced), required.low, required.high)
    )
    return Outcome(passing, risk_of(passing, safe=False))


def _same_kind(item: Item, wanted: Item) -> bool:
    return isinstance(item, Node) and isinstance(wanted, Node) and item.kind is wanted.kind


def _may_become(item: Item, wanted: Item) -> bool:
    if isinstance(wanted, Function) and isinstance(item, Function | Map | Array):
        return len(as_function(item).parameters or ()) <= len(wanted.parameters or ())
    return isinstance(wanted, Map | Array) and type(item) is type(wanted)


def _to_atomic(type_: Type, required: Type, schema_aware: bool, coercion: Coercion) -> Outcome:
    values = atomize(type_, schema_aware)
    if values.risk > Risk.POSSIBLE and (values.type is NONE or required.low):
        return Outcome(NONE, Risk.CERTAIN, values.code)
    wanted = prime(required)
    converted = map_items(values.type, lambda value: _converted(value, wanted, coercion)[0])
    passing = with_length(converted, required.low, required.high)
    safe = (
        values.risk is Risk.NONE
        and _has_length(values.type, required)
        and all(_converted(value, wanted, coercion)[1] for value in items(values.type))
    )
    code = values.code if values.type is EMPTY else None
    if UNTYPED_ATOMIC in items(plain(values.type)) and _needs_namespaces(wanted):
        code = "XPTY0117"
    return Outcome(passing, risk_of(passing, safe), code)


@memoised
def _converted(value: Item, wanted: Type, coercion: Coercion) -> tuple[Type, bool]:
    """What one atomic value may become, and whether it is sure to."""
    assert isinstance(value, Atomic)
    if is_subtype(value, wanted):
        return value, True
    if value.type is xs.UNTYPED_ATOMIC:
        if _needs_namespaces(wanted):
            return wanted if coercion > Coercion.RELATED else NONE, False
        return DOUBLE if wanted is NUMERIC else wanted, True
    if value is ANY_ATOMIC:
        return wanted, False
    for target in items(wanted):
        assert isinstance(target, Atomic)
        if any(map(value.type.derives_from, _PROMOTIONS.get(target.type, ()))):
            return choice(meet(value, wanted), exactly(target.type)), True
    reached = [each for each in items(wanted) if _coerces(value, each, coercion)]
    return choice(meet(value, wanted), *reached), False


def _coerces(value: Atomic, target: Item, coercion: Coercion) -> bool:
    assert isinstance(target, Atomic)
    if coercion is Coercion.STANDARD:
        return False
    if coercion is Coercion.ANY:
        return cast(value, target.type).type is not NONE
    source, goal = xs.primitive(value.type), xs.primitive(target.type)
    is_related = source is goal or any(source in each and goal in each for each in _RELATED)
    return is_related or (coercion is Coercion.TO_STRING and goal is xs.STRING)


def _needs_namespaces(wanted: Type) -> bool:
    return is_subtype(wanted, union_of([Atomic(xs.QNAME, False), Atomic(xs.NOTATION, False)]))


def _to_function(type_: Type, required: Type, wanted: Function) -> Outcome:
    """Coercion checks only the arity. Arguments and results are checked at each call."""

    def coerced(item: Item) -> Type:
        return NONE if meet(item, wanted) is NONE else wanted

    passing = with_length(map_items(type_, coerced), required.low, required.high)
    safe = _has_length(type_, required) and all(
        coerced(item) is not NONE and as_function(item).parameters is not None
        for item in items(type_)
    )
    return Outcome(passing, risk_of(passing, safe))


def _has_length(type_: Type, required: Type) -> bool:
    return required.low <= type_.low and type_.high <= required.high
