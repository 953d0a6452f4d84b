"""Gathers the findings of a module: those of its units, its imports, its schemas and its file."""

import re
from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING

from xqtype.checks.findings import Finding, Placed, sentence
from xqtype.checks.modules import (
    Library,
    check_declarations,
    check_header,
    check_imports,
    first_declaration_error,
    outline,
)
from xqtype.checks.report import Reported, report
from xqtype.checks.rules.inputs import GUESSED_ENCODING, INVALID_CONFIGURATION
from xqtype.checks.rules.schemas import INCOMPLETE_SCHEMA, INVALID_SCHEMA, failed_import
from xqtype.core.declarations import LoweredUnit
from xqtype.core.directives import SchemaDirective
from xqtype.core.header import Import
from xqtype.syntax.tree import Span
from xqtype.syntax.unit import Unit
from xqtype.workspace.data import SchemaProblem

if TYPE_CHECKING:
    from xqtype.workspace.module import Module

_TOP = Span(0, 0)


class Gatherer:
    """It is told what changes, so that a keystroke costs next to nothing for the other units."""

    def __init__(self, module: "Module") -> None:
        self._module = module
        self._outlines: dict[Unit, Hashable] = {}
        self._ignoring: dict[Unit, LoweredUnit] = {}
        self._unchecked: dict[Unit, None] = {}
        self._found: dict[Unit, list[Finding]] = {}
        """Only the units that have any."""
        self._outline: list[Hashable] = []
        self._across_units: list[Placed] = []

    def add(self, unit: Unit, lowered: LoweredUnit) -> None:
        self._outlines[unit] = outline(unit, lowered)
        if lowered.ignores:
            self._ignoring[unit] = lowered
        self.expire(unit)

    def remove(self, unit: Unit) -> None:
        for by_unit in (self._outlines, self._ignoring, self._unchecked, self._found):
            by_unit.pop(unit, None)

    def expire(self, unit: Unit) -> None:
        """The findings of a unit may no longer hold."""
        if unit in self._outlines:
            self._unchecked[unit] = None
            self._found.pop(unit, None)

    def gather(self) -> list[Reported]:
        module = self._module
        for unit in list(self._unchecked):
            if found := module.analyses[unit].findings():
                self._found[unit] = found
            del self._unchecked[unit]
        placed = [(unit, each) for unit, found in self._found.items() for each in found]
        placed += self._check_across_units()
        placed += _check_imports(module)
        placed += [_schema_finding(module, each) for each in module.data.get().problems]
        placed += [(module.parsed.units[0], each) for each in _check_file(module)]
        levels = module.configuration.rules
        return report(module.parsed, placed, self._ignoring, levels, module.header)

    def _check_across_units(self) -> list[Placed]:
        module, header = self._module, self._module.header
        whole = [header.key, *header.units, *map(self._outlines.get, module.parsed.units)]
        is_moved = any(unit not in self._outlines for unit, _ in self._across_units)
        if whole != self._outline or is_moved:
            lowered = module.lowered_units()
            self._across_units = check_header(header) + check_declarations(header, lowered)
            self._outline = whole
        return self._across_units


def describe_library(module: "Module") -> Library:
    """The module as the checks of an import see it."""
    lowered = module.lowered_units()
    signatures = {symbol: module.symbols.signatures.get(symbol) for symbol in module.symbols}
    return Library(
        module.path.name,
        module.header.target_namespace,
        frozenset(symbol for symbol, each in signatures.items() if each and not each.private),
        first_declaration_error(module.header, lowered),
    )


def _check_imports(module: "Module") -> list[Placed]:
    libraries = {
        wanted: [each.as_library() if each else None for each in found if each is not module]
        for wanted, found in module.imports.items()
    }
    return check_imports(module.header, libraries, module.symbols.declared.get())


def _schema_finding(module: "Module", problem: SchemaProblem) -> Placed:
    """A problem's cause may be from an earlier text, so its place is looked up anew."""
    header, unit, span = module.header, module.parsed.units[0], _TOP
    if isinstance(problem.cause, Import):
        wanted = next(each for each in header.schema_imports if each == problem.cause)
        if problem.fatal:
            return failed_import(wanted, problem.error if problem.error.file else None)
        unit, span = wanted.site.unit, wanted.site.span
    elif isinstance(problem.cause, SchemaDirective):
        unit, directive = next(
            pair for pair in header.schema_directives if pair[1] == problem.cause
        )
        span = directive.file.span
    rule = INVALID_SCHEMA if problem.fatal else INCOMPLETE_SCHEMA
    verdict = "cannot be used" if problem.fatal else "is incomplete"
    return unit, rule.at(span, sentence(f"the schema {verdict}: {problem.error}"))


def _check_file(module: "Module") -> Iterator[Finding]:
    if error := module.workspace.configuration_error(module.path.parent):
        yield INVALID_CONFIGURATION.at(_TOP, str(error))
    if module.file.guessed:
        first = re.search(r"[^\0-\x7f]", module.text)
        message = "This file is not UTF-8 and declares no encoding, so it is read as Windows-1252."
        yield GUESSED_ENCODING.at(Span(*first.span()) if first else _TOP, message)
