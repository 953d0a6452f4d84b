"""A place in a module, and what stands there."""

from collections.abc import Iterator
from dataclasses import dataclass

from xqtype.syntax.tree import NAME_KINDS, Node, Span, Token, Tree
from xqtype.syntax.unit import Unit
from xqtype.workspace.module import Module

_PART_OF_A_NAME = (*NAME_KINDS, "$", "@", "PREFIX_WILDCARD", "LOCAL_WILDCARD")


@dataclass(frozen=True, slots=True)
class Located:
    """A span at offsets in a module."""

    module: Module
    span: Span


@dataclass(frozen=True, slots=True)
class Cursor:
    module: Module
    unit: Unit
    unit_start: int
    offset: int
    """From the start of the unit, as the spans of its tree and core are."""

    @classmethod
    def at(cls, module: Module, offset: int) -> "Cursor":
        index = module.parsed.index_at(offset)
        start = module.parsed.starts[index]
        return cls(module, module.parsed.units[index], start, offset - start)

    @classmethod
    def after(cls, module: Module, offset: int) -> "Cursor":
        """In the unit of the character before the offset, which was the last to be typed."""
        before = cls.at(module, offset - 1)
        return cls(module, before.unit, before.unit_start, before.offset + 1)

    def path(self) -> list[Tree]:
        """The trees around the cursor. A name that ends here beats the punctuation after it."""
        after = self.unit.tree.path_to(self.offset)
        if after[-1].kind in _PART_OF_A_NAME and after[-1].end > self.offset:
            return after
        before = self.unit.tree.path_to(self.offset - 1)
        ends_here = before[-1].kind in _PART_OF_A_NAME and before[-1].end == self.offset
        return before if ends_here else after

    def placed(self, where: Span | Tree) -> Span:
        return shifted(where, self.unit_start)


def shifted(where: Span | Tree, offset: int) -> Span:
    return Span(where.start + offset, where.end + offset)


def tokens_of(tree: Node) -> list[Token]:
    """In source order, those that recovery made up included."""
    return [each for each in tree.walk() if type(each) is Token]


def nodes_touching(tree: Node, span: Span) -> Iterator[Node]:
    pending = [tree]
    while pending:
        yield (node := pending.pop())
        pending += [
            each for each in node.nodes() if each.start <= span.end and span.start <= each.end
        ]


def units_in(module: Module, span: Span | None = None) -> list[tuple[Unit, int]]:
    """The units that a span touches, or all of them, each with its offset."""
    parsed = module.parsed
    chosen = (
        slice(parsed.index_at(span.start), parsed.index_at(span.end) + 1) if span else slice(None)
    )
    return list(zip(parsed.units[chosen], parsed.starts[chosen], strict=True))
