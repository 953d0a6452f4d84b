"""Removing from a type what the notation cannot say."""

from xqtype.types.algebra import map_items
from xqtype.types.interning import memoised
from xqtype.types.model import Array, Atomic, Content, Function, Item, Map, Node, Type


@memoised
def plain(type_: Type) -> Type:
    """The type without places, exactness, known entries and known members."""
    return map_items(type_, _plain_item)


def _plain_item(item: Item) -> Item:
    match item:
        case Atomic(schema_type, True):
            return Atomic(schema_type, False)
        case Node(content=Content(attributes, children)):
            return item.at(None).holding(Content(plain(attributes), plain(children)))
        case Node():
            return item.at(None)
        case Map(key, value):
            return Map(plain(key), plain(value), None)
        case Array(member):
            return Array(plain(member), None)
        case Function(parameters, result):
            return Function(parameters, plain(result))
    return item


@memoised
def unplaced(type_: Type) -> Type:
    """The type of the same nodes anywhere, as after copying."""
    return map_items(type_, lambda item: item.at(None) if isinstance(item, Node) else item)
