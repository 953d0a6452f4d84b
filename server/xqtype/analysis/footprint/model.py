"""A footprint, and what it needs to know of a module."""

from collections import defaultdict
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple, Protocol

from xqtype.analysis.footprint.places import Place, Top
from xqtype.analysis.footprint.shapes import Labels
from xqtype.core.context import StaticContext
from xqtype.core.declarations import LoweredUnit, Symbol
from xqtype.infer.program import Program
from xqtype.syntax.lines import LineIndex
from xqtype.syntax.module import ParsedModule
from xqtype.syntax.unit import Unit
from xqtype.types.model import Kind


class Source(Protocol):
    """A module, with the libraries that it imports."""

    @property
    def path(self) -> Path: ...

    @property
    def parsed(self) -> ParsedModule: ...

    @property
    def context(self) -> StaticContext: ...

    @property
    def trusted_program(self) -> Program:
        """It knows no grammar that was guessed from samples."""

    def lowered(self, unit: Unit) -> LoweredUnit: ...

    def owner(self, symbol: Symbol) -> "Source | None": ...

    def declaring_unit(self, symbol: Symbol) -> Unit | None: ...


class Site(NamedTuple):
    source: Source
    unit: Unit
    offset: int

    @property
    def start(self) -> int:
        """The offset in the module."""
        parsed = self.source.parsed
        return parsed.starts[parsed.units.index(self.unit)] + self.offset

    @property
    def line(self) -> int:
        return LineIndex(self.source.parsed.text).position(self.start)[0] + 1


class Aspect(Enum):
    """What is read of a node. All but the first include that the node is there."""

    NAME_TEST = auto()
    """Its name decides whether a step takes it. If not, it may as well be missing."""
    NODE = auto()
    NAME = auto()
    NAMESPACES = auto()
    VALUE = auto()
    """All the text in it."""
    WHOLE = auto()
    """All that a copy of it would hold."""


class Read(NamedTuple):
    site: Site
    aspect: Aspect


class Sought(NamedTuple):
    test: Labels
    deep: bool
    by_name: bool
    """Whether renaming a node can change what is found."""


class Search(NamedTuple):
    """A look inside nodes. It counts even if the schema allows no match: an update may add one."""

    site: Site
    sought: Sought


class Action(Enum):
    DELETE = auto()
    INSERT = auto()
    """Its places are the parents of the new nodes."""
    RENAME = auto()
    REVALUE = auto()
    """A new value for an attribute, a comment or an instruction."""


class Change(NamedTuple):
    site: Site
    action: Action
    new: Labels = frozenset()
    """What is inserted, or what the target becomes."""
    inside: Labels = frozenset()
    """What the inserted nodes hold, at any depth."""

    @property
    def may_bind_prefix(self) -> bool:
        """Whether it can declare a namespace on an element, which the nodes below inherit."""
        is_insert = self.action is Action.INSERT
        labels = (each for each in self.new if not (is_insert and each.kind is Kind.ELEMENT))
        return any(label.may_bind_prefix for label in labels)


class Doubt(NamedTuple):
    """Why the code must be taken to read and change everything."""

    site: Site
    cause: str

    def __str__(self) -> str:
        return f"line {self.site.line} of {self.site.source.path.name} {self.cause}"


@dataclass(slots=True)
class Footprint:
    """The result stays the same if nodes are dropped that are neither read nor above a read one.

    The one exception is a node between two text nodes that are read: it keeps them apart.
    """

    reads: defaultdict[Read, set[Place]] = field(default_factory=lambda: defaultdict(set))
    searches: defaultdict[Search, set[Place]] = field(default_factory=lambda: defaultdict(set))
    changes: defaultdict[Change, set[Place]] = field(default_factory=lambda: defaultdict(set))
    doubt: Doubt | None = None
    needs_validation: bool = False
    """Whether it imports a schema, and so may be run on validated documents."""

    @property
    def tops(self) -> set[Top]:
        """The documents that it looks at."""
        groups = (*self.reads.values(), *self.searches.values())
        return {place.top for places in groups for place in places}
