"""The item types that XQuery names, and ways to build others."""

from xqtype.types import xs
from xqtype.types.hierarchy import SchemaType, Variety
from xqtype.types.model import (
    EMPTY,
    AnyItem,
    Array,
    Atomic,
    Content,
    Function,
    Item,
    Kind,
    Map,
    Node,
    Truth,
    Type,
)
from xqtype.types.names import ANY_NAME, NameTest
from xqtype.types.regex import choice, seq, star, union_of


def atomic(type_: SchemaType) -> Type:
    """The values of a simple type: a choice for a union, and a sequence for a list."""
    if type_.variety is Variety.ATOMIC:
        return Atomic(type_, False)
    if type_.variety is Variety.UNION:
        return choice(*map(atomic, type_.members))
    return star(atomic(type_.members[0] if type_.members else xs.ANY_ATOMIC))


def exactly(type_: SchemaType) -> Atomic:
    return Atomic(type_, True)


def node(
    kind: Kind,
    name: NameTest = ANY_NAME,
    annotation: SchemaType = xs.ANY_TYPE,
    nillable: bool = True,
) -> Node:
    """A kind test. The defaults test for nothing but the kind."""
    return Node(kind, name, annotation, nillable, None, None)


def element(name: NameTest, children: Type = EMPTY, attributes: Type = EMPTY) -> Node:
    """`name[attributes, children]`."""
    if attributes is ANY_CONTENT.attributes and children is ANY_CONTENT.children:
        return node(Kind.ELEMENT, name)
    return node(Kind.ELEMENT, name).holding(Content(attributes, children))


def document(children: Type) -> Node:
    return DOCUMENT.holding(Content(EMPTY, children))


def document_of(root: Type) -> Node:
    """`document-node(root)`: one element, with comments and processing instructions around it."""
    return document(seq(star(MISC), root, star(MISC)))


def cases_of(item: Item) -> tuple[Item, ...]:
    """Split `item()` and `node()` by kind, so that a test can take some and leave others."""
    if item is ITEM:
        return (*NODE_KINDS, ANY_ATOMIC, ANY_FUNCTION)
    if isinstance(item, Node) and item.kind is Kind.NODE:
        return tuple(kind.at(item.place) for kind in NODE_KINDS)
    return (item,)


ITEM = AnyItem()
ANYTHING = star(ITEM)

NODE = node(Kind.NODE)
DOCUMENT = node(Kind.DOCUMENT)
ELEMENT = node(Kind.ELEMENT)
ATTRIBUTE = node(Kind.ATTRIBUTE)
TEXT = node(Kind.TEXT)
COMMENT = node(Kind.COMMENT)
INSTRUCTION = node(Kind.INSTRUCTION)
NAMESPACE = node(Kind.NAMESPACE)
NODE_KINDS = (ELEMENT, TEXT, COMMENT, INSTRUCTION, ATTRIBUTE, DOCUMENT, NAMESPACE)

MISC = union_of([COMMENT, INSTRUCTION])
CHILD = union_of([ELEMENT, TEXT, COMMENT, INSTRUCTION])
ANY_CONTENT = Content(star(ATTRIBUTE), star(CHILD))
NO_CONTENT = Content(EMPTY, EMPTY)

ANY_ATOMIC = Atomic(xs.ANY_ATOMIC, False)
UNTYPED_ATOMIC = Atomic(xs.UNTYPED_ATOMIC, False)
STRING = Atomic(xs.STRING, False)
BOOLEAN = Atomic(xs.BOOLEAN, False)
TRUE = Truth(xs.BOOLEAN, True, True)
FALSE = Truth(xs.BOOLEAN, True, False)
INTEGER = Atomic(xs.INTEGER, False)
DOUBLE = Atomic(xs.DOUBLE, False)
QNAME = Atomic(xs.QNAME, False)
NUMERIC = atomic(xs.NUMERIC)

ANY_FUNCTION = Function(None, ANYTHING)
ANY_MAP = Map(ANY_ATOMIC, ANYTHING, None)
ANY_ARRAY = Array(ANYTHING, None)
