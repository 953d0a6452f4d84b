"""Loads schemas in the background."""

import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass
from typing import TYPE_CHECKING

from xqtype.lsp.progress import Progress
from xqtype.lsp.worker import CHECKPOINT_SECONDS
from xqtype.workspace.stack import start_with_deep_stack

if TYPE_CHECKING:
    from xqtype.lsp.session import Session

_PATIENCE_SECONDS = 1.5
"""For this long after a load starts, an answer with the schema is worth more than a quick one."""


@dataclass(frozen=True, slots=True, eq=False)
class _Load:
    outcome: Future[Callable[[], None]]
    progress: Progress
    deadline: float
    wanted_by: str | None


class BackgroundLoader:
    def __init__(self, session: "Session") -> None:
        self._session = session
        self._loads: set[_Load] = set()
        self.serving: str | None = None
        """The document for which the worker now works."""

    def __call__(self, title: str, work: Callable[[], Callable[[], None]]) -> None:
        progress = Progress(self._session, f"Loading {title}")
        deadline = time.monotonic() + _PATIENCE_SECONDS
        load = _Load(start_with_deep_stack(work), progress, deadline, self.serving)
        self._loads.add(load)
        post = self._session.worker.post
        load.outcome.add_done_callback(lambda _: post(lambda: self._finish(load)))

    def wait(self, for_any: bool) -> bool:
        """Give a load that this document began a moment to finish, and say whether one did."""
        while True:
            wanted = [each for each in self._loads if for_any or each.wanted_by == self.serving]
            if finished := [each for each in wanted if each.outcome.done()]:
                self._finish(finished[0])
                return True
            if all(time.monotonic() > each.deadline for each in wanted):
                return False
            self._session.worker.checkpoint()
            wait([each.outcome for each in wanted], CHECKPOINT_SECONDS)

    def _finish(self, load: _Load) -> None:
        if load in self._loads:
            self._loads.remove(load)
            load.progress.end()
            load.outcome.result()()
            self._session.changed()
