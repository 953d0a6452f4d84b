"""Making a type smaller to write, and larger as a set."""

from xqtype.types.algebra import map_items, shuffle
from xqtype.types.common import ANY_ARRAY, ANY_FUNCTION, ANY_MAP
from xqtype.types.interning import memoised
from xqtype.types.model import Array, Content, Function, Item, Map, Node, Type

LARGEST_TYPE = 2_000


@memoised
def shrunk(type_: Type) -> Type:
    """Give up order, and then depth, until the type is small or nothing is left to give up."""
    for depth in (4, 2, 1):
        smaller = shallow(type_, depth)
        if smaller.size <= LARGEST_TYPE:
            return smaller
    return shallow(type_, 0)


@memoised
def shallow(type_: Type, depth: int) -> Type:
    """The type without order at any level, and with any content below `depth` levels."""
    return shuffle(map_items(type_, lambda item: _shallow_item(item, depth)))


@memoised
def truncated(type_: Type, depth: int) -> Type:
    """The type in its order, but `shallow` within its items."""
    return map_items(type_, lambda item: _shallow_item(item, depth))


def _shallow_item(item: Item, depth: int) -> Item:
    match item:
        case Node(content=Content(attributes, children)):
            inside = Content(shuffle(attributes), shallow(children, depth - 1)) if depth else None
            return item.holding(inside)
        case Map(key, value):
            return Map(key, shallow(value, depth - 1), None) if depth else ANY_MAP
        case Array(member):
            return Array(shallow(member, depth - 1), None) if depth else ANY_ARRAY
        case Function(parameters, result):
            return Function(parameters, shallow(result, depth - 1)) if depth else ANY_FUNCTION
    return item
