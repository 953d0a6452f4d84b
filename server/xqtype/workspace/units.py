"""What is known about one unit, for as long as it and the static context stay as they are."""

import logging
from functools import partial
from typing import TYPE_CHECKING

from xqtype.checks.findings import Finding
from xqtype.checks.rules.inputs import INTERNAL_ERROR
from xqtype.checks.subject import Subject, Typing
from xqtype.checks.units import check_static, check_types
from xqtype.core.declarations import LoweredUnit
from xqtype.core.lowering.unit import lower_unit
from xqtype.infer.comparison import imprecise_loops
from xqtype.infer.entry import infer_declaration
from xqtype.infer.facts import Inference
from xqtype.infer.program import System
from xqtype.syntax.tree import Span
from xqtype.syntax.unit import Unit
from xqtype.workspace.cells import Derived

if TYPE_CHECKING:
    from xqtype.workspace.module import Module

logger = logging.getLogger(__name__)


class UnitAnalysis:
    """A fault of ours in one unit becomes a finding there, and goes no further."""

    __slots__ = ("_failure", "_findings", "_inferences", "_module", "_unit", "lowered")

    def __init__(self, module: "Module", unit: Unit, lowered: LoweredUnit | None = None) -> None:
        """`lowered` is the unit in the module's context, if that is already known."""
        self._module = module
        self._unit = unit
        self._failure: Finding | None = None
        self._inferences: dict[tuple[System, bool], Derived[Inference | Finding]] = {}
        self._findings: Derived[list[Finding]] | None = None
        try:
            self.lowered = lowered or lower_unit(unit, module.context, module.program.checkpoint)
        except Exception as error:
            self.lowered = LoweredUnit(None, (), (), frozenset(), (), ())
            self._failure = self._crash(error)

    def inference(self, system: System, trusted: bool) -> Inference | None:
        outcome = self._outcome(system, trusted) if self.lowered.declaration else None
        return outcome if isinstance(outcome, Inference) else None

    def findings(self) -> list[Finding]:
        if self._findings is None:
            on_stale = partial(self._module.gatherer.expire, self._unit)
            self._findings = Derived(self._module.workspace.graph, self._check, on_stale)
        return self._findings.get()

    def release(self) -> None:
        """Free what can be worked out again. The cells refer back to this object."""
        self._inferences, self._findings = {}, None
        self._module.gatherer.expire(self._unit)

    def _outcome(self, system: System, trusted: bool) -> Inference | Finding:
        cell = self._inferences.get((system, trusted))
        if cell is None:
            cell = Derived(self._module.workspace.graph, partial(self._infer, system, trusted))
            self._inferences[system, trusted] = cell
        return cell.get()

    def _infer(self, system: System, trusted: bool) -> Inference | Finding:
        assert self.lowered.declaration
        program = self._module.trusted_program if trusted else self._module.program
        try:
            return infer_declaration(self.lowered.declaration, program, system)
        except Exception as error:
            return self._crash(error)

    def _check(self) -> list[Finding]:
        if self._failure:
            return [self._failure]
        subject = Subject(self._unit, self.lowered, self._module.program)
        findings: list[Finding] = []
        try:
            findings += check_static(subject)
            findings += self._check_types(subject) if self.lowered.declaration else ()
        except Exception as error:
            findings.append(self._crash(error))
        return findings

    def _check_types(self, subject: Subject) -> list[Finding]:
        precise = self._outcome(System.MUXQ, trusted=False)
        if isinstance(precise, Finding):
            return [precise]

        def without_guesses() -> Inference:
            has_guessed = self._module.workspace.schemas.has_guessed
            return (has_guessed and self.inference(System.MUXQ, trusted=True)) or precise

        w3c = self.inference(System.W3C, trusted=False) if precise.analysed_loops else None
        loops = imprecise_loops(precise, w3c) if w3c else ()
        return check_types(subject, Typing(precise, loops, self._module.strict, without_guesses))

    def _crash(self, error: Exception) -> Finding:
        logger.error("Checking a declaration in %s failed", self._module.path, exc_info=error)
        start = self._unit.tree.start
        first_line = self._unit.text[start : self._unit.tree.end].partition("\n")[0].rstrip()
        message = f"xqtype failed to check this code, which is its own fault: {error!r:.200}."
        return INTERNAL_ERROR.at(Span(start, start + len(first_line)), message)
