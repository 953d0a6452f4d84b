"""Declared elements. They are the only way that a type can refer to itself."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from xqtype.types import xs
from xqtype.types.algebra import map_items, prime
from xqtype.types.common import ANY_CONTENT, NO_CONTENT
from xqtype.types.hierarchy import SchemaType
from xqtype.types.model import NONE, Content, Kind, Node, Type
from xqtype.types.names import NameTest
from xqtype.types.regex import choice, items, seq, star


@dataclass(frozen=True, slots=True)
class Origin:
    """The schema that a declaration belongs to."""

    title: str
    guessed: bool = False
    """Inferred from samples, so nothing may be proved from it."""


@dataclass(frozen=True, slots=True)
class Note:
    """What a schema says about a declaration, and where. Lines count from 1."""

    documentation: str = ""
    file: Path | None = None
    line: int = 1
    values: str = ""
    """The type as the schema writes it, such as `xs:decimal` or `ID #REQUIRED`."""


@dataclass(frozen=True, slots=True)
class Definition:
    """What a declared element holds."""

    attributes: Type
    model: Type
    """The children that the schema lists."""
    fillers: Type = NONE
    """The items that may also stand anywhere among them: whitespace, comments and the like."""
    typed_value: Type | None = None
    """What the element atomizes to. None for one xs:untypedAtomic."""
    attribute_notes: Mapping[NameTest, Note] = field(default_factory=dict)
    tally: Type | None = None
    """Where children come in any order, one of those orders: it keeps each child's count."""
    declared: Content | None = None
    """The content as the schema writes it, where `xsi:` attributes allow more."""


@dataclass(frozen=True, eq=False, repr=False)
class Declaration:
    """One rule of a tree grammar. Its content is built on first use, which ties the knot."""

    name: NameTest
    define: Callable[[], Definition]
    origin: Origin | None = None
    alias: str | None = None
    """How to print an element that a `type` directive declares."""
    annotation: SchemaType = xs.ANY_TYPE
    nillable: bool = True
    note: Note = Note()
    excluded: tuple[NameTest, ...] = ()
    """The names that a wildcard leaves out."""
    list_children: Callable[[], Iterable[Node]] | None = None
    """The item types of `children`, where they can be had without building it."""

    def admits(self, test: NameTest) -> bool:
        """Whether an element of this declaration can pass the name test."""
        both = self.name.meet(test)
        return both is not None and not any(each.covers(both) for each in self.excluded)

    @cached_property
    def element(self) -> Node:
        return Node(Kind.ELEMENT, self.name, self.annotation, self.nillable, self, None)

    @cached_property
    def definition(self) -> Definition:
        return self.define()

    @property
    def attributes(self) -> Type:
        return self.definition.attributes

    @cached_property
    def child_types(self) -> tuple[Node, ...]:
        if self.list_children:
            return tuple(self.list_children())
        listed = items(self.definition.model) + items(self.definition.fillers)
        return tuple(each for each in dict.fromkeys(listed) if isinstance(each, Node))

    @cached_property
    def children(self) -> Type:
        """The content model with the fillers in every gap."""
        model, fillers = self.definition.model, self.definition.fillers
        if fillers is NONE:
            return model
        if model is star(prime(model)):
            return star(choice(prime(model), fillers))
        gap = star(fillers)
        return seq(gap, map_items(model, lambda child: seq(child, gap)))


_ANY_DOCUMENT_CONTENT = Content(NO_CONTENT.attributes, ANY_CONTENT.children)


def content_of(node: Node) -> Content | Declaration:
    """The attributes and children of a node, as far as they are known (Definition 5.3)."""
    if node.content is not None:
        return node.content
    if node.kind is Kind.DOCUMENT:
        return _ANY_DOCUMENT_CONTENT
    if node.kind in (Kind.ELEMENT, Kind.NODE):
        return node.annotation.declaration or ANY_CONTENT
    return NO_CONTENT


def origin_of(node: Node) -> Origin | None:
    """The schema that describes this node or, for a leaf, its parent."""
    content = content_of(node)
    if isinstance(content, Declaration):
        return content.origin
    if node.kind is Kind.DOCUMENT:
        roots = (each for each in _child_nodes(content) if each.kind is Kind.ELEMENT)
        return next(filter(None, map(origin_of, roots)), None)
    if node.kind is not Kind.ELEMENT and node.place and node.place.anchor:
        return origin_of(node.place.anchor)
    return None


def _child_nodes(content: Content) -> list[Node]:
    return [each for each in items(content.children) if isinstance(each, Node)]
