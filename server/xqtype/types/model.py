"""What a type is: a regular expression over item types, whose nodes hold types in turn.

Build sequences, choices and repetitions with `xqtype.types.regex`, which keeps them simple.

An item type may carry refinements that the notation does not show and subtyping ignores: a
node's place, an atomic type's exactness, a boolean's value, a map's entries, an array's members.
"""

from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING

from xqtype.types.hierarchy import SchemaType
from xqtype.types.interning import Interned
from xqtype.types.names import NameTest

if TYPE_CHECKING:
    from xqtype.types.declarations import Declaration

UNBOUNDED = 2**61 - 2
"""The count that stands for "no limit". Sums and products of counts saturate at it."""


class Type(Interned):
    """A set of sequences. Each has between `low` and `high` items."""

    __slots__ = ("high", "low", "size")
    low: int
    high: int
    size: int
    """How large the type is when written out. Sharing can make that exponential."""

    def _measure(self, low: int, high: int, *parts: "Type") -> None:
        object.__setattr__(self, "low", min(low, UNBOUNDED - 1))
        object.__setattr__(self, "high", min(high, UNBOUNDED))
        object.__setattr__(self, "size", 1 + sum([part.size for part in parts]))

    def __repr__(self) -> str:
        from xqtype.types.printing import show

        return f"<{show(self, limit=400)}>"


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Seq(Type):
    """One part after another. With no parts, the empty sequence."""

    parts: tuple[Type, ...]

    def __post_init__(self) -> None:
        parts = self.parts
        self._measure(sum([p.low for p in parts]), sum([p.high for p in parts]), *parts)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Choice(Type):
    """Any one of the options. With no options, the type with no value."""

    options: tuple[Type, ...]

    def __post_init__(self) -> None:
        low = min([option.low for option in self.options], default=1)
        high = max([option.high for option in self.options], default=0)
        self._measure(low, high, *self.options)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Repeat(Type):
    body: Type
    least: int
    most: int

    def __post_init__(self) -> None:
        self._measure(self.body.low * self.least, self.body.high * self.most, self.body)


EMPTY = Seq(())
NONE = Choice(())


class Item(Type):
    """A type whose values are single items."""

    __slots__ = ()


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class AnyItem(Item):
    def __post_init__(self) -> None:
        self._measure(1, 1)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Atomic(Item):
    type: SchemaType
    exact: bool
    """No value has a type derived from this one: `1.5` is never an xs:integer."""

    def __post_init__(self) -> None:
        self._measure(1, 1)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Truth(Atomic):
    """An xs:boolean whose value is known."""

    value: bool


class Kind(Enum):
    NODE = "node"
    DOCUMENT = "document-node"
    ELEMENT = "element"
    ATTRIBUTE = "attribute"
    TEXT = "text"
    COMMENT = "comment"
    INSTRUCTION = "processing-instruction"
    NAMESPACE = "namespace-node"

    __hash__ = object.__hash__  # Enum's own is written in Python, and every node is hashed.


@dataclass(frozen=True, slots=True, eq=False)
class Content(Interned):
    """Exactly what a node holds. The order within `attributes` means nothing."""

    attributes: Type
    children: Type


@dataclass(frozen=True, slots=True, eq=False)
class Place(Interned):
    """Where a node stands in its tree: the last link of the chain that led to it."""

    anchor: "Node | None"
    """A node above it. None if it has no parent."""
    direct: bool
    """Whether the anchor is the parent, and not just some ancestor."""


PARENTLESS = Place(None, True)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Node(Item):
    """A node. Where content or place is None, it can be anything."""

    kind: Kind
    name: NameTest
    annotation: SchemaType
    """The node's type annotation derives from this."""
    nillable: bool
    content: "Content | Declaration | None"
    place: Place | None

    def __post_init__(self) -> None:
        if isinstance(self.content, Content):
            self._measure(1, 1, self.content.attributes, self.content.children)
        else:
            self._measure(1, 1)

    def at(self, place: Place | None) -> "Node":
        if place is self.place:
            return self
        return Node(self.kind, self.name, self.annotation, self.nillable, self.content, place)

    def holding(self, content: "Content | Declaration | None") -> "Node":
        return Node(self.kind, self.name, self.annotation, self.nillable, content, self.place)

    def named(self, name: NameTest) -> "Node":
        return Node(self.kind, name, self.annotation, self.nillable, self.content, self.place)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Function(Item):
    parameters: tuple[Type, ...] | None
    """None for `function(*)`."""
    result: Type

    def __post_init__(self) -> None:
        self._measure(1, 1, self.result, *(self.parameters or ()))


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Closure(Function):
    """A function that is known to be neither a map nor an array."""


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Map(Item):
    key: Type
    value: Type
    entries: tuple[tuple[str | int, Type], ...] | None
    """Every entry, if the keys are known strings and integers."""

    def __post_init__(self) -> None:
        self._measure(1, 1, self.key, self.value)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Array(Item):
    member: Type
    members: tuple[Type, ...] | None
    """Every member in order, if their number is known."""

    def __post_init__(self) -> None:
        self._measure(1, 1, self.member)
