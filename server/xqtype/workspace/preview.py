"""Early findings for an edit in a declaration that is too large to check at each keystroke.

The code around the edit is checked in an excerpt. The rest keeps the findings of the last whole
check, so what the edit does to distant code shows only with the next one.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from xqtype.checks.findings import Finding
from xqtype.checks.registry import RULES
from xqtype.checks.report import Reported, report
from xqtype.syntax.excerpt import Excerpt, excerpt
from xqtype.syntax.module import ParsedModule, difference
from xqtype.syntax.tree import Span
from xqtype.syntax.unit import read_unit
from xqtype.workspace.module import Module
from xqtype.workspace.units import UnitAnalysis

LARGE_UNIT = 10_000
"""In characters: some 300 lines."""


@dataclass(frozen=True, slots=True)
class _Checked:
    module: Module
    parsed: ParsedModule
    reported: list[Reported]


class Preview:
    """That of one module."""

    def __init__(self) -> None:
        self._base: _Checked | None = None
        self._checked_text: str | None = None

    def remember(self, module: Module, reported: list[Reported]) -> None:
        """Take a whole check. A large unit that is broken is better known as it was before."""
        parsed, self._checked_text = module.parsed, module.text
        if all(len(parsed.units[index].text) < LARGE_UNIT for index in parsed.broken):
            self._base = _Checked(module, parsed, reported)

    def findings(self, text: str) -> list[Finding] | None:
        """At offsets in the text, and without fixes. None if a whole check would do as well."""
        base = self._base
        if base is None or text == self._checked_text:
            return None
        change = Span(*difference(base.parsed.text, text))
        index = base.parsed.index_at(change.start)
        unit, offset = base.parsed.units[index], base.parsed.starts[index]
        if len(unit.text) < LARGE_UNIT or unit.errors or change.end > offset + len(unit.text):
            return None
        growth = len(text) - len(base.parsed.text)
        typed = text[change.start : change.end + growth]
        cut = excerpt(unit, change.start - offset, change.end - offset, typed)
        if len(cut.before) + len(cut.region) + len(cut.after) > len(unit.text) / 2:
            return None
        start = offset + cut.start
        region = Span(start, start + len(cut.region) - growth)
        found = [*_carried(base, region, change, growth), *_in_region(base.module, cut, start)]
        return sorted(found, key=lambda each: (each.span, each.code, each.message))


def _carried(base: _Checked, region: Span, change: Span, growth: int) -> Iterator[Finding]:
    """The old findings that the excerpt has no say in, and that the edit did not cut into."""
    for _, offset, found in base.reported:
        start, end = offset + found.span.start, offset + found.span.end
        if region.start <= start and end <= region.end and not _needs_the_whole(found):
            continue
        if not any(change.start <= edge <= change.end for edge in (start, end)):
            yield _at(found, *(edge + growth * (edge > change.end) for edge in (start, end)))


def _in_region(module: Module, cut: Excerpt, offset: int) -> Iterator[Finding]:
    """The module gives the excerpt its surroundings, and is left as it is."""
    text = cut.before + cut.region + cut.after
    unit = read_unit(text, 0, {}, module.program.checkpoint)
    analysis = UnitAnalysis(module, unit)
    placed = [(unit, each) for each in analysis.findings()]
    analysis.release()
    alone = ParsedModule.of(unit)
    length, syntax_errors = len(cut.region), {error.start for error in unit.errors}
    for _, _, found in report(alone, placed, {unit: analysis.lowered}, module.configuration.rules):
        start, end = (edge - len(cut.before) for edge in found.span)
        is_within = start >= 0 and end <= length and not _needs_the_whole(found)
        if is_within or found.span.start in syntax_errors:
            yield _at(found, *(offset + min(max(edge, 0), length) for edge in (start, end)))


def _needs_the_whole(found: Finding) -> bool:
    """Whether something is unused can only be told from all that follows it."""
    return found.code in RULES and RULES[found.code].unnecessary


def _at(found: Finding, start: int, end: int) -> Finding:
    return Finding(Span(start, end), found.code, found.severity, found.message)
