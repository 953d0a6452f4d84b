"""Turning a type into the nearest one that the notation, or XQuery itself, can write."""

from collections import Counter

from xqtype.types import xs
from xqtype.types.algebra import keep_items, quantifier
from xqtype.types.axes.reach import nodes_in
from xqtype.types.common import (
    ANY_ARRAY,
    ANY_ATOMIC,
    ANY_FUNCTION,
    ANY_MAP,
    CHILD,
    DOCUMENT,
    ITEM,
    MISC,
    NODE,
    NODE_KINDS,
    NUMERIC,
    node,
)
from xqtype.types.declarations import Declaration
from xqtype.types.interning import memoised
from xqtype.types.model import (
    EMPTY,
    NONE,
    Array,
    Atomic,
    Choice,
    Content,
    Function,
    Item,
    Kind,
    Map,
    Node,
    Repeat,
    Seq,
    Type,
)
from xqtype.types.names import ANY_NAME, NameTest
from xqtype.types.regex import choice, items, repeat, seq
from xqtype.types.subtyping import covers, is_subtype

_SMALL = 16
_MOST_NAMESAKES = 4


@memoised
def readable(type_: Type, in_element: bool = False) -> Type:
    """Drop what the notation cannot say, and the options that others already cover."""
    match type_:
        case Item():
            return _readable_item(type_)
        case Seq(parts):
            return seq(*[readable(part, in_element) for part in parts])
        case Repeat(body, least, most):
            whole = repeat(readable(body, in_element), least, most)
            if isinstance(whole, Repeat) and isinstance(whole.body, Choice):
                return repeat(_pruned(whole.body, in_element), whole.least, whole.most)
            return whole
        case Choice(options):
            return _pruned(choice(*[readable(each, in_element) for each in options]), in_element)
    raise AssertionError(type_)


def _pruned(type_: Type, in_element: bool) -> Type:
    if not isinstance(type_, Choice):
        return type_
    options = list(type_.options)
    for whole, cases in (
        (NODE, items(CHILD) if in_element else NODE_KINDS),
        (ITEM, (NODE, ANY_ATOMIC, ANY_FUNCTION)),
    ):
        if set(options).issuperset(cases):
            options.insert(0, whole)
    spelled_out = Counter(each.name for each in nodes_in(type_) if each.content)
    for general in [each for each in options if _is_general(each, spelled_out)]:
        if general in options:
            options = [o for o in options if o is general or not is_subtype(o, general)]
    return choice(*options)


def _is_general(type_: Type, spelled_out: Counter[NameTest]) -> bool:
    """Whether other options may lie within this one. Asking of each pair would be quadratic."""
    body = type_.body if isinstance(type_, Repeat) else type_
    if isinstance(body, Node) and body.content:
        return 1 < spelled_out[body.name] <= _MOST_NAMESAKES and body.size < _SMALL
    if isinstance(body, Node):
        return not body.name.name or body.name in spelled_out or body is not type_
    return isinstance(body, Item) or (isinstance(body, Choice) and body.size < _SMALL)


def _readable_item(item: Item) -> Item:
    match item:
        case Atomic(schema_type):
            return Atomic(next(each for each in schema_type.lineage() if each.name), False)
        case Node():
            return _readable_node(item)
        case Map(key, value):
            key_type = sequence_type(key)
            return Map(ANY_ATOMIC if key is NONE else key_type, sequence_type(value), None)
        case Array(member):
            return Array(sequence_type(member), None)
        case Function(tuple(parameters), result):
            return Function(tuple(map(sequence_type, parameters)), sequence_type(result))
    return item


def _readable_node(item: Node) -> Node:
    name = item.name if item.name.name else ANY_NAME
    match item.content:
        case Declaration(alias=str()):
            return item.at(None)
        case Declaration():
            return node(item.kind, name)
        case Content(_, children) if item.kind is Kind.DOCUMENT:
            return _readable_document(children)
        case Content(attributes, children) if name.name:
            content = Content(readable(attributes), readable(children, True))
            return node(item.kind, name).holding(content)
    annotation = next(each for each in item.annotation.lineage() if each.name)
    if annotation in (xs.ANY_TYPE, xs.UNTYPED_ATOMIC):
        return node(item.kind, name)
    return node(item.kind, name, annotation, item.nillable)


def _readable_document(children: Type) -> Node:
    """Only a document with one element, of one name, has a form of its own."""
    solid = _solid(children)
    root = _common_item(items(solid)) if solid.low == solid.high == 1 else None
    if isinstance(root, Node) and root.kind is Kind.ELEMENT:
        return DOCUMENT.holding(Content(EMPTY, root))
    return DOCUMENT


def _solid(children: Type) -> Type:
    return keep_items(children, lambda child: not is_subtype(child, MISC))


@memoised
def sequence_type(type_: Type) -> Type:
    """The smallest XQuery sequence type that holds the type."""
    if type_.high == 0:
        return EMPTY
    return repeat(_common_item(items(type_)), *quantifier(type_))


def _common_item(members: tuple[Item, ...]) -> Type:
    shallow = list(dict.fromkeys(map(_shallow, members)))
    for candidate in _generalisations(shallow[0]):
        if all(any(covers(each, member) for each in items(candidate)) for member in shallow):
            return candidate
    return ITEM


def _shallow(item: Item) -> Item:
    if isinstance(item, Node) and item.kind is Kind.ELEMENT:
        return _readable_node(item.holding(None))
    return _readable_item(item)


def _generalisations(item: Item) -> list[Type]:
    """The item type and then those above it, narrowest first."""
    match item:
        case Atomic(schema_type):
            above: list[Type] = [
                Atomic(each, False)
                for each in schema_type.lineage()
                if each.name and each.derives_from(xs.ANY_ATOMIC)
            ]
            return [*above[:-1], NUMERIC, ANY_ATOMIC]
        case Node(kind=Kind.DOCUMENT):
            return [DOCUMENT, NODE]
        case Node(kind, name):
            return [item, node(kind, name), node(kind), NODE]
        case Map():
            return [item, ANY_MAP, ANY_FUNCTION]
        case Array():
            return [item, ANY_ARRAY, ANY_FUNCTION]
    return [item, ANY_FUNCTION]
