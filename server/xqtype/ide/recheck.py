"""Parses and checks what an action would leave, before anyone gets its edits."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from xqtype.checks.findings import Finding, Severity
from xqtype.refactor.action import RefusalError
from xqtype.refactor.edits import Edit, apply_edits
from xqtype.workspace.module import Module

Judge = Callable[[Finding], bool]
"""Whether a rewrite must not bring such a finding."""


def is_error(finding: Finding) -> bool:
    return finding.severity is Severity.ERROR


def is_static_error(finding: Finding) -> bool:
    return finding.code.startswith(("XPST", "XQST", "XUST", "invalid-directive"))


def is_syntax_error(finding: Finding) -> bool:
    return finding.code == "XPST0003"


def rechecked(module: Module, edits: Sequence[Edit], is_fault: Judge = is_error) -> Module:
    """The module with the edits made. Raises `RefusalError` if they bring a fault."""
    draft = module.workspace.draft(module, apply_edits(module.text, edits))
    if len(errors := draft.parsed.all_errors()) > len(module.parsed.all_errors()):
        raise RefusalError(f"The result would not parse: {errors[0].message}")
    known = Counter(each.code for each in _findings(module, draft) if is_fault(each))
    for finding in filter(is_fault, _findings(draft, module)):
        known[finding.code] -= 1
        if known[finding.code] < 0:
            raise RefusalError(f"The result would have an error. {finding.message}")
    return draft


def _findings(module: Module, other: Module) -> Iterable[Finding]:
    """Those of the units that the other lacks, or all if the two differ in their header."""
    if module.header.key != other.header.key:
        return module.findings()
    own = set(module.parsed.units).difference(other.parsed.units)
    return [found for unit in own for found in module.analyses[unit].findings()]
