"""Parses and checks what an action would leave, before anyone gets its edits."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from xqtype.checks.findings import Finding, Severity
from xqtype.infer.facts import Mismatch
from xqtype.refactor.action import RefusalError
from xqtype.refactor.edits import Edit, apply_edits
from xqtype.refactor.guards import failures_without_guards, refusal_for
from xqtype.syntax.unit import Unit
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
    latent = _latent_failures(draft, module) if is_fault is is_error else []
    if latent and len(latent) > len(_latent_failures(module, draft)):
        raise refusal_for(*latent[-1])
    return draft


def _findings(module: Module, other: Module) -> Iterable[Finding]:
    """Those of the units that the other lacks, or all if the two differ in their header."""
    if module.header.key != other.header.key:
        return module.findings()
    return [found for unit in _own(module, other) for found in module.analyses[unit].findings()]


def _latent_failures(module: Module, other: Module) -> list[tuple[Unit, Mismatch]]:
    return [
        (unit, each)
        for unit in _own(module, other)
        for each in failures_without_guards(module, unit)
    ]


def _own(module: Module, other: Module) -> list[Unit]:
    shared = set(other.parsed.units)
    return [unit for unit in module.parsed.units if unit not in shared]
