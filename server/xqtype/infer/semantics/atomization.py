"""Atomization."""

from xqtype.infer.semantics.outcome import Outcome, risk_of
from xqtype.types import xs
from xqtype.types.algebra import map_items
from xqtype.types.common import ANY_ARRAY, ANY_ATOMIC, ANYTHING, STRING, UNTYPED_ATOMIC, atomic
from xqtype.types.declarations import Declaration, content_of
from xqtype.types.hierarchy import Variety
from xqtype.types.interning import memoised
from xqtype.types.matching import meet
from xqtype.types.model import NONE, Array, Atomic, Closure, Function, Item, Kind, Map, Node, Type
from xqtype.types.regex import choice, items, opt, seq, star

_ANY_VALUES = star(ANY_ATOMIC)


@memoised
def atomize(type_: Type, schema_aware: bool) -> Outcome:
    """Nodes of unknown type hold untyped values, unless the query imports a schema."""
    values = map_items(type_, lambda item: _typed_value(item, schema_aware))
    safe = all(_can_be_atomized(item) for item in items(type_))
    return Outcome(values, risk_of(values, safe), None if safe else "FOTY0013")


def array_items(array: Array) -> Type:
    """The members of an array, one after another."""
    return star(array.member) if array.members is None else seq(*array.members)


@memoised
def flatten(type_: Type) -> Type:
    """Each array replaced by its members, at any depth."""

    def spliced(item: Item) -> Type:
        if isinstance(item, Array):
            return flatten(array_items(item))
        return item if meet(item, ANY_ARRAY) is NONE else ANYTHING

    return map_items(type_, spliced)


def _can_be_atomized(item: Item) -> bool:
    if isinstance(item, Array):
        return all(map(_can_be_atomized, items(item.member)))
    return isinstance(item, Node | Atomic)


def _typed_value(item: Item, schema_aware: bool) -> Type:
    match item:
        case Atomic():
            return item
        case Node(kind=Kind.TEXT | Kind.DOCUMENT):
            return UNTYPED_ATOMIC
        case Node(kind=Kind.COMMENT | Kind.INSTRUCTION | Kind.NAMESPACE):
            return STRING
        case Node(kind=Kind.NODE):
            return _ANY_VALUES if schema_aware else choice(UNTYPED_ATOMIC, STRING)
        case Node():
            return _annotated_value(item, schema_aware)
        case Array():
            return atomize(array_items(item), schema_aware).type
        case Map() | Closure():
            return NONE
        case Function(parameters) if parameters is not None and len(parameters) != 1:
            return NONE
    return _ANY_VALUES


def _annotated_value(node: Node, schema_aware: bool) -> Type:
    content = content_of(node)
    if isinstance(content, Declaration):
        return content.definition.typed_value or UNTYPED_ATOMIC
    if node.annotation.variety is not Variety.COMPLEX:
        value = atomic(node.annotation)
        return opt(value) if node.kind is Kind.ELEMENT and node.nillable else value
    is_untyped = node.content is not None or node.annotation is xs.UNTYPED or not schema_aware
    return UNTYPED_ATOMIC if is_untyped else _ANY_VALUES
