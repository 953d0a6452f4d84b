"""The XQuery files in the editor's folders. A thread of its own looks for them."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from pathlib import Path

from xqtype.lsp.worker import CHECKPOINT_SECONDS, Worker
from xqtype.workspace.disk import canonical
from xqtype.workspace.stack import start_with_deep_stack
from xqtype.workspace.workspace import Workspace


class Listing:
    """Use it from the worker."""

    def __init__(self, worker: Worker, folders: Callable[[], Sequence[Path]]) -> None:
        self._worker = worker
        self._folders = folders
        self._search: Future[tuple[Path, ...]] | None = None
        self._is_outdated = True
        self._started = 0.0
        self.files: tuple[Path, ...] = ()
        """As last seen."""
        self.seconds = 0.0
        """How long it took to find them."""
        self.listeners: list[Callable[[], None]] = []
        """Each is called when the files are no longer the same."""

    def refresh(self) -> None:
        """Files may have come or gone."""
        self._is_outdated = True
        self._advance()

    def wait(self) -> None:
        """Until `files` is up to date. More pressing work can interrupt this."""
        while search := self._advance():
            self._worker.checkpoint()
            wait([search], CHECKPOINT_SECONDS)

    def _advance(self) -> Future[tuple[Path, ...]] | None:
        """Take what a search found and start the next that is due. Return the one that runs."""
        if self._search and self._search.done():
            search, self._search = self._search, None
            self.seconds = time.monotonic() - self._started
            if search.result() != self.files:
                self.files = search.result()
                for listener in self.listeners:
                    listener()
        if self._is_outdated and not self._search:
            folders = self._folders()
            self._is_outdated, self._started = False, time.monotonic()
            self._search = start_with_deep_stack(lambda: _files_in(folders))
            self._search.add_done_callback(lambda _: self._worker.post(self._advance))
        return self._search


def _files_in(folders: Sequence[Path]) -> tuple[Path, ...]:
    settings = Workspace()  # The session's own belongs to the worker.
    found = (canonical(path) for folder in folders for path in settings.files(folder))
    return tuple(dict.fromkeys(found))
