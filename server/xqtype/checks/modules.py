"""Runs the rules that judge a module as a whole. Each entry point has its own inputs."""

from collections.abc import Mapping
from dataclasses import replace

from xqtype.checks.findings import Finding, Placed, Severity, error
from xqtype.checks.rules import (
    declarations,
    imports,
    invalid_directive,
    serialization,
    settings,
    unused_function,
    unused_import,
    unused_namespace,
    unused_variable,
)
from xqtype.checks.rules.imports import Libraries, Library
from xqtype.checks.usage import Usage
from xqtype.core.declarations import LoweredUnit, Symbol
from xqtype.core.header import Header
from xqtype.syntax.unit import Unit

__all__ = [
    "Library",
    "check_declarations",
    "check_header",
    "check_imports",
    "first_declaration_error",
    "outline",
]

_OUTLINED = ("signature", "annotations", "name", "private", "external")


def check_header(header: Header) -> list[Placed]:
    checks = (settings.check, serialization.check, imports.check_namespaces)
    findings = [found for each in header.statements() for check in checks for found in check(each)]
    return [*findings, *invalid_directive.check_repeats(header)]


def check_imports(
    header: Header, libraries: Libraries, declared: frozenset[Symbol]
) -> list[Placed]:
    """`declared` is what the importing module declares itself."""
    return list(imports.check_libraries(header, libraries, declared))


def check_declarations(header: Header, lowered: Mapping[Unit, LoweredUnit]) -> list[Placed]:
    """`lowered` has every unit of the module, in source order."""
    findings = list(declarations.check_duplicates(lowered))
    if header.dialect == "exist":  # Its older versions take the last of two.
        findings = [(unit, replace(each, severity=Severity.WARNING)) for unit, each in findings]
    # A syntax error may hide the very use that would count.
    if not any(unit.errors for unit in lowered):
        usage = Usage.of(lowered)
        findings += unused_function.check(lowered, usage)
        findings += unused_variable.check_globals(header, lowered, usage)
        findings += unused_import.check(header, usage)
        findings += unused_namespace.check(header, usage)
    return findings


def outline(unit: Unit, lowered: LoweredUnit) -> tuple[object, ...]:
    """All that decides whether `check_declarations` finds fault with this unit or another."""
    declaration = lowered.declaration
    marks = [getattr(declaration, name, None) for name in _OUTLINED]
    uses = frozenset([each.symbol for each in lowered.references])
    return type(declaration), *marks, uses, lowered.used_prefixes, bool(unit.errors)


def first_declaration_error(header: Header, lowered: Mapping[Unit, LoweredUnit]) -> Finding | None:
    """A fault in what a library declares, which makes every import of it fail."""
    if legacy := settings.legacy_version(header):
        return legacy
    if header.dialect != "w3c":
        return None  # Whether the engine minds is less sure, so once is enough to say it.
    for _, found in (*check_header(header), *declarations.check_duplicates(lowered)):
        if found.code.startswith("XQST"):
            return found
    for each in lowered.values():
        for fault in each.errors:
            if fault.code in ("XQST0048", "XQST0113"):
                return error(fault.span, fault.code, fault.message)
    return None
