"""What a constructor makes of its content: copies, with atomic values turned into merged text."""

from enum import Enum
from functools import reduce

from xqtype.infer.semantics.atomization import flatten
from xqtype.types import xs
from xqtype.types.algebra import keep_items, map_items
from xqtype.types.attributes import is_attribute
from xqtype.types.common import ATTRIBUTE, CHILD, ITEM, TEXT
from xqtype.types.declarations import Declaration, content_of
from xqtype.types.interning import memoised
from xqtype.types.model import EMPTY, NONE, Atomic, Choice, Item, Kind, Node, Repeat, Seq, Type
from xqtype.types.refinements import unplaced
from xqtype.types.regex import choice, items, opt, repeat, seq, star

_MAY_BE_BLANK = (
    xs.ANY_ATOMIC,
    xs.STRING,
    xs.UNTYPED_ATOMIC,
    xs.ANY_URI,
    xs.HEX_BINARY,
    xs.BASE64_BINARY,
)


@memoised
def copied(type_: Type, strips_types: bool) -> Type:
    """The attributes and children that a value turns into, before texts merge."""
    return map_items(flatten(type_), lambda item: _copy(item, strips_types))


def _copy(item: Item, strips_types: bool) -> Type:
    match item:
        case Atomic(schema_type):
            return opt(TEXT) if xs.primitive(schema_type) in _MAY_BE_BLANK else TEXT
        case Node(kind=Kind.TEXT, place=place):
            # Only a text node without a parent can be empty.
            return TEXT if place and place.anchor else opt(TEXT)
        case Node(kind=Kind.DOCUMENT):
            children = unplaced(content_of(item).children)
            return map_items(children, lambda c: c if c is TEXT else _copy(c, strips_types))
        case Node(kind=Kind.NAMESPACE):
            return EMPTY
        case Node(kind=Kind.ELEMENT | Kind.ATTRIBUTE) if strips_types:
            return _stripped(item)
        case Node(kind) if kind is not Kind.NODE:
            return item.at(None)
    is_any_node = item is ITEM or isinstance(item, Node)
    return choice(ATTRIBUTE, star(CHILD)) if is_any_node else NONE


def _stripped(node: Node) -> Node:
    is_typed = node.annotation is not xs.ANY_TYPE or isinstance(node.content, Declaration)
    content = None if is_typed else node.content
    return Node(node.kind, node.name, xs.ANY_TYPE, True, content, None)


def after_first_child(value: Type) -> Type | None:
    """The part of a value that is sure to come after a child, if there is one."""
    parts = value.parts if isinstance(value, Seq) else ()
    for at, part in enumerate(parts):
        if children_in(copied(part, False)).low:
            return seq(*parts[at + 1 :])
    return None


@memoised
def attributes_in(content: Type) -> Type:
    return keep_items(content, is_attribute)


@memoised
def children_in(content: Type) -> Type:
    children = keep_items(content, lambda item: not is_attribute(item))
    return _merged(children, _Before.OTHER)[0] if TEXT in items(children) else children


class _Before(Enum):
    """What stands before a point in the content."""

    TEXT = "text"
    OTHER = "other"
    EITHER = "either"

    def join(self, other: "_Before") -> "_Before":
        return self if self is other else _Before.EITHER


@memoised
def _merged(type_: Type, before: _Before) -> tuple[Type, _Before]:
    """Drop each text that follows a text. Also say what the type leaves at its end."""
    if items(type_) == (TEXT,):
        after = _Before.TEXT if type_.low else before.join(_Before.TEXT)
        if before is _Before.TEXT:
            return EMPTY, after
        return TEXT if type_.low and before is _Before.OTHER else opt(TEXT), after
    match type_:
        case Seq(parts):
            merged = []
            for part in parts:
                new, before = _merged(part, before)
                merged.append(new)
            return seq(*merged), before
        case Choice(options) if options:
            results = [_merged(option, before) for option in options]
            after = reduce(_Before.join, [each for _, each in results])
            return choice(*[new for new, _ in results]), after
        case Repeat(body, least, most):
            again = before.join(_merged(body, before)[1]) if most > 1 else before
            new, after = _merged(body, again)
            return repeat(new, least, most), after if least else after.join(before)
    return type_, _Before.OTHER
