"""Writes an inferred type after `as`, such that it neither rejects nor converts any value."""

from xqtype.core.context import StaticContext
from xqtype.refactor.lexical import Setting
from xqtype.types.algebra import map_items
from xqtype.types.common import ANY_ARRAY, ANY_ATOMIC, ANY_FUNCTION, ANY_MAP, ANYTHING, node
from xqtype.types.model import Array, Atomic, Function, Item, Kind, Map, Node, Type
from xqtype.types.names import XS, QName
from xqtype.types.printing import show_sequence_type
from xqtype.types.regex import items
from xqtype.types.simplifying import sequence_type


def written_type(type_: Type, context: StaticContext, setting: Setting) -> str | None:
    """None if there is nothing to say: the type admits everything, or no item at all."""
    if not items(type_) or XS not in setting.namespaces.values():
        return None
    written = _Writable(context, setting).type(type_)
    return None if written is ANYTHING else show_sequence_type(written, setting.prefixes)


def as_clause(type_: Type, context: StaticContext, setting: Setting) -> str:
    written = written_type(type_, context, setting)
    return f" as {written}" if written else ""


class _Writable:
    def __init__(self, context: StaticContext, setting: Setting) -> None:
        self._context = context
        self._prefixes = setting.prefixes

    def type(self, type_: Type) -> Type:
        nearest = sequence_type(type_)
        if len(items(nearest)) > 1 and self._context.version in ("1.0", "1.0-ml", "3.0"):
            return map_items(nearest, lambda _: ANY_ATOMIC)  # `xs:numeric` came with 3.1.
        return sequence_type(map_items(nearest, self._item))

    def _item(self, item: Item) -> Type:
        match item:
            case Atomic(schema_type):
                known = self._context.schema_types
                names = (each for each in schema_type.lineage() if each.name in known)
                return Atomic(next(names), False)
            case Node(kind=Kind.DOCUMENT):
                return node(Kind.DOCUMENT)
            case Node(kind, name):
                is_named = name.name and self._can_spell(name.name, kind)
                return node(kind, name) if is_named else node(kind)
            case Map(key, value):
                is_said = items(key) and items(value)
                return Map(self.type(key), self.type(value), None) if is_said else ANY_MAP
            case Array(member):
                return Array(self.type(member), None) if items(member) else ANY_ARRAY
            case Function():
                return ANY_FUNCTION  # A signature would wrap the function in another.
        return item

    def _can_spell(self, name: QName, kind: Kind) -> bool:
        bare = self._prefixes.default_element_namespace if kind is Kind.ELEMENT else ""
        return name.uri == bare or name.uri in self._prefixes.by_uri
