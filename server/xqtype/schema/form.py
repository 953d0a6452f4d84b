"""The plain-data form that every schema language is read into, and that the cache holds.

It is a handful of tables whose rows refer to each other by index.
"""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple


class Op(IntEnum):
    """What a particle is. A particle is a row `(op, *operands)`."""

    ELEMENT = 0
    """An element rule."""
    SUBSTITUTES = 1
    """An element rule, or any member of its substitution group."""
    ATTRIBUTE = 2
    """An attribute rule."""
    VALUE = 3
    """The values of a type rule."""
    TEXT = 4
    """Any number of text nodes."""
    ANY_ELEMENT = 5
    """An element of which nothing is known."""
    UNTYPED_VALUE = 6
    SEQUENCE = 7
    CHOICE = 8
    INTERLEAVE = 9
    REPEAT = 10
    """A particle, and its least and greatest count."""


class Filler(IntEnum):
    """What may stand between an element's children without being listed."""

    NOTHING = 0
    MARKUP = 1
    """Comments and processing instructions."""
    WHITESPACE = 2
    """Those, and whitespace."""


Particle = Sequence[int]
Name = Sequence[str | None]
"""A namespace and a local name. None is a wildcard."""


class ElementRule(NamedTuple):
    uri: str | None
    local: str | None
    content: int
    note: int
    is_global: bool = True
    excluded: Sequence[Name] = ()
    type: int | None = None
    nillable: bool = False
    abstract: bool = False
    heads: Sequence[int] = ()
    """The elements that it may substitute for."""
    blocked: Sequence[int] = ()
    """The members of its substitution group that it refuses."""


class AttributeRule(NamedTuple):
    uri: str | None
    local: str | None
    note: int
    is_global: bool = False
    excluded: Sequence[Name] = ()
    type: int | None = None


class ContentRule(NamedTuple):
    attributes: int
    model: int
    filler: int
    value: int | None = None
    """The typed value of a validated element."""
    declared: int | None = None
    """The content rule as the schema writes it, where `xsi:` attributes allow more."""


class TypeRule(NamedTuple):
    uri: str
    local: str | None
    base: int | None
    variety: str
    members: Sequence[int] = ()
    content: int | None = None
    note: int = 0


class NoteRow(NamedTuple):
    documentation: str = ""
    file: str | None = None
    line: int = 1
    values: str = ""


class WarningRow(NamedTuple):
    message: str
    file: str | None
    line: int | None


class Form(NamedTuple):
    language: str
    roots: Sequence[int]
    elements: Sequence[ElementRule]
    attributes: Sequence[AttributeRule]
    contents: Sequence[ContentRule]
    types: Sequence[TypeRule]
    particles: Sequence[Particle]
    notes: Sequence[NoteRow]
    warnings: Sequence[WarningRow]


def leaves(particles: Sequence[Particle], start: int) -> Iterator[Particle]:
    """The distinct particles without parts that a particle is made of, in order."""
    seen = set()
    pending = [start]
    while pending:
        index = pending.pop()
        if index not in seen:
            seen.add(index)
            particle = particles[index]
            if particle[0] < Op.SEQUENCE:
                yield particle
            elif particle[0] == Op.REPEAT:
                pending.append(particle[1])
            else:
                pending += particle[:0:-1]
