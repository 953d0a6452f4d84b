"""Parses a module into units, and parses again only what an edit touches. Parsing never fails."""

import gc
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property

from xqtype.syntax.lexer import Lexer
from xqtype.syntax.limits import MAX_BROKEN_UNITS, Checkpoint, abandonment, carry_on, size_error
from xqtype.syntax.recovery import Recovery
from xqtype.syntax.structure import structure_errors
from xqtype.syntax.tree import Node, ParseError
from xqtype.syntax.unit import Unit, UnitReader, parse_strictly, skipped_unit

__all__ = ["ParsedModule", "Unit", "difference", "parse", "parse_sequence_type", "reparse"]


@dataclass(frozen=True, eq=False)
class ParsedModule:
    """A text and the units that tile it. There is always at least one."""

    text: str = field(repr=False)
    units: tuple[Unit, ...]
    starts: tuple[int, ...]
    # These two spare each keystroke a look at every unit.
    kinds: tuple[str, ...]
    """That of each unit's tree."""
    faulty: tuple[int, ...]
    """The indexes of the faulty units."""
    # How the units differ from those of the module that was reparsed. `parse` adds them all.
    added: tuple[Unit, ...] = field(repr=False)
    removed: tuple[Unit, ...] = field(default=(), repr=False)

    @classmethod
    def of(cls, unit: Unit) -> "ParsedModule":
        """A module that is just this unit."""
        return cls(unit.text, (unit,), (0,), (unit.tree.kind,), (0,) * unit.is_faulty, (unit,))

    def index_at(self, offset: int) -> int:
        """Which unit holds the character at an offset. The last one holds the end of the text."""
        return max(bisect_right(self.starts, offset) - 1, 0)

    def unit_at(self, offset: int) -> Unit:
        return self.units[self.index_at(offset)]

    @cached_property
    def broken(self) -> list[int]:
        """Which units needed recovery."""
        return [index for index in self.faulty if self.units[index].recovered_from]

    @cached_property
    def errors(self) -> tuple[ParseError, ...]:
        """The errors in the order of the units, at offsets in the module. Each unit has its own."""
        return tuple(structure_errors(self.units, self.starts, self.kinds))

    def all_errors(self) -> list[ParseError]:
        """The module's errors and those of its units, in order, at offsets in the module."""
        errors = [
            ParseError(start + error.start, start + error.end, error.code, error.message)
            for unit, start in [(self.units[at], self.starts[at]) for at in self.faulty]
            for error in unit.errors
        ]
        return sorted([*errors, *self.errors], key=lambda error: error.start)


_NOTHING = ParsedModule("", (), (), (), (), ())


def parse(text: str, checkpoint: Checkpoint = carry_on) -> ParsedModule:
    if error := size_error(text):
        return ParsedModule.of(skipped_unit(text, error))
    with _collector_paused():
        return _splice(_NOTHING, UnitReader(text, checkpoint), 0, 0)


def reparse(previous: ParsedModule, text: str, reader: UnitReader | None = None) -> ParsedModule:
    """What `parse(text)` gives, but with the units of `previous` wherever they still hold.

    With the same reader, a call that was interrupted can be made again and loses little.
    """
    reader = reader or UnitReader(text)
    if not text or size_error(text) or size_error(previous.text):
        return replace(parse(text), removed=previous.units)
    start, end = difference(previous.text, text)
    with _collector_paused():
        return _splice(previous, reader, _first_affected(previous, reader, start), end)


def difference(old: str, new: str) -> tuple[int, int]:
    """The start and the end of the least part of the old text that must be replaced."""
    shortest = min(len(old), len(new))
    prefix = _longest(shortest, lambda a, b: old[a:b] == new[a:b])
    suffix = _longest(shortest - prefix, lambda a, b: _back(old, a, b) == _back(new, a, b))
    return prefix, len(old) - suffix


def parse_sequence_type(text: str) -> Node:
    """The tree of a sequence type. Raises ValueError if the text is anything else."""
    root = parse_strictly(Lexer(text), "lone_sequence_type")
    if root is None:
        recovery = Recovery(text)
        recovery.parse("lone_sequence_type")
        raise ValueError(f"{text!r} is not a sequence type: {recovery.errors[0].message}")
    return root.nodes()[0]


def _first_affected(previous: ParsedModule, reader: UnitReader, change: int) -> int:
    """The first unit that a change at this offset can alter.

    A sound unit depends on the rest of its last line. A broken one depends on all that follows
    it: the change may close the string that it left open.
    """
    line_break = max(reader.text.rfind("\n", 0, change), 0)
    first = previous.index_at(line_break)
    for index in previous.broken[: bisect_left(previous.broken, first)]:
        unit = previous.units[index]
        if reader.unit_at(previous.starts[index], {unit.key: unit}) != unit:
            return index
    return first


def _splice(
    previous: ParsedModule, reader: UnitReader, first: int, changed_until: int
) -> ParsedModule:
    """Reads units from the first affected one, until one ends where an untouched one starts."""
    text, old_units, old_starts = reader.text, previous.units, previous.starts
    shift = len(text) - len(previous.text)
    touched = old_units[first : bisect_right(old_starts, changed_until) + 1]
    known = {unit.key: unit for unit in touched if len(previous.broken) <= MAX_BROKEN_UNITS}
    units: list[Unit] = []
    starts: list[int] = []
    position, resume = old_starts[first] if first else 0, len(old_units)
    broken = bisect_left(previous.broken, first)
    while position < len(text) or not (text or units):
        index = bisect_left(old_starts, position - shift)
        if (
            position - shift >= changed_until
            and old_starts[index : index + 1] == (position - shift,)
            and broken + len(previous.broken) < MAX_BROKEN_UNITS
        ):
            resume = index
            break
        if broken < MAX_BROKEN_UNITS:
            unit = reader.unit_at(position, known)
        else:
            unit = skipped_unit(text[position:], abandonment(text[position:]))
        known.pop(unit.key, None)  # a unit stands at one place only, even if its text repeats
        units.append(unit)
        starts.append(position)
        position += len(unit.text)
        broken += bool(unit.recovered_from)
    return _joined(previous, text, slice(first, resume), units, starts)


def _joined(
    previous: ParsedModule, text: str, gap: slice, units: list[Unit], starts: list[int]
) -> ParsedModule:
    """The module with new units in place of those in the gap."""
    first, resume, replaced = gap.start, gap.stop, previous.units[gap]
    shift, more_units = len(text) - len(previous.text), len(units) - len(replaced)
    before, after = set(replaced), set(units)
    return ParsedModule(
        text,
        (*previous.units[:first], *units, *previous.units[resume:]),
        (*previous.starts[:first], *starts, *[at + shift for at in previous.starts[resume:]]),
        (*previous.kinds[:first], *[unit.tree.kind for unit in units], *previous.kinds[resume:]),
        (
            *[index for index in previous.faulty if index < first],
            *[index for index, unit in enumerate(units, first) if unit.is_faulty],
            *[index + more_units for index in previous.faulty if index >= resume],
        ),
        added=tuple(unit for unit in units if unit not in before),
        removed=tuple(unit for unit in replaced if unit not in after),
    )


def _longest(limit: int, agree: Callable[[int, int], bool]) -> int:
    """How far two texts agree, by halving: each comparison of slices runs at C speed."""
    low, high = 0, limit
    while low < high:
        middle = (low + high + 1) // 2
        if agree(low, middle):
            low = middle
        else:
            high = middle - 1
    return low


def _back(text: str, near: int, far: int) -> str:
    return text[len(text) - far : len(text) - near]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Trees hold no cycles, and looking for some would take a third of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
