"""What a refactoring offers. Listing an action is cheap: its edits are worked out on demand."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum

from xqtype.refactor.edits import Edit

Rewrite = Callable[[], Sequence[Edit]]
"""Gives edits at offsets in the module, or raises `RefusalError`."""


class ActionKind(StrEnum):
    QUICK_FIX = "quickfix"
    EXTRACT = "refactor.extract"
    INLINE = "refactor.inline"
    REWRITE = "refactor.rewrite"


class RefusalError(Exception):
    """A rewrite could change what the query does. The message is a sentence that says why."""


@dataclass(frozen=True, slots=True)
class Action:
    title: str
    """No other action at the same place has it."""
    kind: ActionKind
    rewrite: Rewrite | None
    disabled: str | None = None
    """Why there is no rewrite."""

    def edits(self) -> Sequence[Edit]:
        """Raises `RefusalError`."""
        if self.rewrite is None:
            raise RefusalError(self.disabled)
        return self.rewrite()


def offer(title: str, kind: ActionKind, plan: Callable[[], Rewrite]) -> Action:
    """The action that a plan gives, or a disabled one if the plan refuses."""
    try:
        return Action(title, kind, plan())
    except RefusalError as refusal:
        return Action(title, kind, None, str(refusal))
