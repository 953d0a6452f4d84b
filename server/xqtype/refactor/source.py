"""How a refactoring sees a module, and the place in it where the author is."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Protocol

from xqtype.core.context import StaticContext
from xqtype.core.declarations import FunctionDeclaration, LoweredUnit, Symbol
from xqtype.core.header import Header
from xqtype.infer.facts import Inference
from xqtype.infer.program import Program, System
from xqtype.refactor.edits import Edit
from xqtype.syntax.module import ParsedModule
from xqtype.syntax.tree import Node, Span, Tree
from xqtype.syntax.unit import Unit


class Source(Protocol):
    @property
    def path(self) -> Path: ...

    @property
    def text(self) -> str: ...

    @property
    def parsed(self) -> ParsedModule: ...

    @property
    def header(self) -> Header: ...

    @property
    def context(self) -> StaticContext: ...

    @property
    def trusted_program(self) -> Program:
        """It knows no grammar that was guessed from samples."""

    def lowered(self, unit: Unit) -> LoweredUnit: ...

    def inference(
        self, unit: Unit, system: System = System.MUXQ, trusted: bool = False
    ) -> Inference | None:
        """A rewrite may rely only on the trusted one."""

    def start_of(self, unit: Unit) -> int: ...

    def owner(self, symbol: Symbol) -> "Source | None":
        """This module if it declares the symbol, or else the library that does."""

    def declaring_unit(self, symbol: Symbol) -> Unit | None: ...


@dataclass(frozen=True, slots=True)
class Function:
    """A declared function, in the module that declares it."""

    source: Source
    unit: Unit
    declaration: FunctionDeclaration


def find_function(source: Source, symbol: Symbol) -> Function | None:
    """A function that the module declares or imports."""
    owner = source.owner(symbol)
    unit = owner and owner.declaring_unit(symbol)
    if owner and unit:
        declaration = owner.lowered(unit).declaration
        if isinstance(declaration, FunctionDeclaration):
            return Function(owner, unit, declaration)
    return None


@dataclass(frozen=True)
class Selection:
    """A cursor or a range in one unit. Its span counts from the start of that unit."""

    source: Source
    unit: Unit
    unit_start: int
    span: Span

    @classmethod
    def of(cls, source: Source, span: Span) -> "Selection":
        """The selection for offsets in the module, without the white space at its ends."""
        chosen = source.text[span.start : span.end]
        start = span.end - len(chosen.lstrip()) if chosen.strip() else span.start
        index = source.parsed.index_at(start)
        offset = source.parsed.starts[index]
        relative = Span(start - offset, start - offset + len(chosen.strip()))
        return cls(source, source.parsed.units[index], offset, relative)

    @property
    def lowered(self) -> LoweredUnit:
        return self.source.lowered(self.unit)

    @property
    def inference(self) -> Inference | None:
        """What is known of the unit without any guess."""
        return self.source.inference(self.unit, trusted=True)

    @cached_property
    def path(self) -> list[Node]:
        """The syntax nodes around the selection, from the declaration inwards."""
        start, end = self.span
        around = self.unit.tree.path_to(start)
        return [
            each for each in around if type(each) is Node and each.start <= start <= end <= each.end
        ]

    def innermost(self, *kinds: str) -> Node | None:
        """The smallest node of these kinds around the selection, or that ends at the cursor."""
        start, end = self.span
        before = self.unit.tree.path_to(start - 1) if start == end else []
        touching = [each for each in before if type(each) is Node and each.end == end]
        found = [each for each in (*self.path, *touching) if each.kind in kinds]
        return min(found, key=lambda each: each.end - each.start, default=None)

    def text_of(self, where: Span | Tree) -> str:
        return self.unit.text[where.start : where.end]

    def placed(self, edit: Edit) -> Edit:
        """An edit to the unit, as one to the module."""
        start, end = edit.span
        return Edit(Span(self.unit_start + start, self.unit_start + end), edit.text)

    def placed_all(self, edits: Iterable[Edit]) -> list[Edit]:
        return [*map(self.placed, edits)]
