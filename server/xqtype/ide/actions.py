"""All that an author can do at a place: the fixes of findings, and the refactorings."""

import logging
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from xqtype.checks.findings import Finding, Fix
from xqtype.checks.report import in_module
from xqtype.ide import missing_imports
from xqtype.ide.index import Index
from xqtype.ide.recheck import is_error, is_static_error, is_syntax_error, rechecked
from xqtype.refactor import (
    add_type,
    extract_function,
    extract_variable,
    inline_function,
    inline_variable,
    loops,
)
from xqtype.refactor.action import Action, ActionKind
from xqtype.refactor.edits import Edit
from xqtype.refactor.inlining import actions as inlining
from xqtype.refactor.source import Selection
from xqtype.syntax.tree import Span
from xqtype.workspace.module import Module

logger = logging.getLogger(__name__)

Refactoring = Callable[[Selection], Iterable[Action]]

REFACTORINGS: Mapping[Refactoring, tuple[ActionKind, ...]] = {
    loops.actions: (ActionKind.QUICK_FIX,),
    inline_function.actions: (ActionKind.INLINE,),
    inline_variable.actions: (ActionKind.INLINE,),
    inlining.actions: (ActionKind.INLINE, ActionKind.REWRITE),
    extract_variable.actions: (ActionKind.EXTRACT,),
    extract_function.actions: (ActionKind.EXTRACT,),
    add_type.actions: (ActionKind.REWRITE,),
}
"""Each with the kinds of action that it gives."""


@dataclass(frozen=True, slots=True)
class Offer:
    module: Module
    action: Action
    finding: Finding | None = None
    """What it fixes. A refactoring has none."""
    preferred: bool = False

    def edits(self) -> Sequence[Edit]:
        """Work them out, and check their result. Raises `RefusalError`."""
        edits = self.action.edits()
        # A fix changes what the code means, and so may uncover the faults behind its own.
        if self.finding is None:
            is_fault = is_error
        else:
            is_fault = is_syntax_error if is_error(self.finding) else is_static_error
        rechecked(self.module, edits, is_fault)
        return edits


def offers(
    module: Module,
    span: Span,
    kinds: Collection[ActionKind] = tuple(ActionKind),
    index: Index | None = None,
) -> list[Offer]:
    """It computes no edit, and types no more than the declarations concerned."""
    found = list(_fixes(module, span, index)) if ActionKind.QUICK_FIX in kinds else []
    selection = Selection.of(module, span)
    for refactoring, given in REFACTORINGS.items():
        if any(kind in kinds for kind in given):
            actions = _actions_of(refactoring, selection)
            found += [Offer(module, each) for each in actions if each.kind in kinds]
    return found


def _fixes(module: Module, span: Span, index: Index | None) -> Iterator[Offer]:
    for _, offset, found in module.reported():
        if offset + found.span.start <= span.end and span.start <= offset + found.span.end:
            finding = in_module(found, offset, module.parsed)
            from_project = missing_imports.fixes(module, finding, index) if index else []
            for fix in (*from_project, *finding.fixes):
                yield Offer(module, _as_action(fix), finding, fix.preferred)


def _as_action(fix: Fix) -> Action:
    edits = [Edit(each.span, each.text) for each in fix.edits]
    return Action(fix.title, ActionKind.QUICK_FIX, lambda: edits)


def _actions_of(refactoring: Refactoring, selection: Selection) -> list[Action]:
    """A fault of ours in one refactoring does not take the others away."""
    try:
        return list(refactoring(selection))
    except Exception:
        logger.exception("Listing the actions of %s failed", refactoring.__module__)
        return []
