"""Takes each file of the editor's folders to the indexers, when there is nothing else to do."""

import logging
from contextlib import suppress
from pathlib import Path

from xqtype.lsp.progress import Progress
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session
from xqtype.lsp.worker import Priority
from xqtype.workspace.files import FileError

logger = logging.getLogger(__name__)


def register(server: Server) -> None:
    server.session.listing.listeners.append(_Indexing(server.session).start)


class _Indexing:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._known: set[Path] = set()
        self._pending: list[Path] = []
        self._progress: Progress | None = None
        self._done = 0

    def start(self) -> None:
        files = self._session.listing.files
        self._pending += [path for path in reversed(files) if path not in self._known]
        self._known = set(files)
        if self._pending and not self._progress:
            self._progress, self._done = Progress(self._session, "Indexing"), 0
            self._session.worker.schedule(Priority.INDEX, self, self._run)

    def _run(self) -> None:
        """If it is interrupted, it goes on from the file that it was at."""
        assert self._progress
        while self._pending:
            self._session.worker.checkpoint()
            self._index(self._pending[-1])
            self._pending.pop()
            self._done += 1
            self._progress.report(self._done, self._done + len(self._pending))
        self._progress.end()
        self._progress = None

    def _index(self, path: Path) -> None:
        try:
            with suppress(FileError):
                for indexer in self._session.indexers:
                    indexer(path)
        except Exception:
            logger.exception("Indexing %s failed", path)
