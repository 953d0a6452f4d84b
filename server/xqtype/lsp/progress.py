"""A progress bar in the editor, if it has any."""

from concurrent.futures import Future
from typing import TYPE_CHECKING
from uuid import uuid4

from lsprotocol import types

if TYPE_CHECKING:
    from xqtype.lsp.session import Session


class Progress:
    """Use it from the worker."""

    def __init__(self, session: "Session", title: str) -> None:
        self._server = session.server
        self._title = title
        self._token = str(uuid4())
        self._begun = self._ended = False
        self._percentage = 0
        if session.supports("window.work_done_progress"):
            params = types.WorkDoneProgressCreateParams(self._token)
            answer = self._server.window_work_done_progress_create(params)
            answer.add_done_callback(lambda _: session.worker.post(lambda: self._begin(answer)))

    def report(self, done: int, total: int) -> None:
        percentage = 100 * done // max(total, 1)
        if percentage > self._percentage:
            self._percentage, message = percentage, f"{done}/{total}"
            self._send(types.WorkDoneProgressReport(message=message, percentage=percentage))

    def end(self) -> None:
        self._ended = True
        self._send(types.WorkDoneProgressEnd())

    def _begin(self, answer: Future[None]) -> None:
        self._begun = not answer.cancelled() and answer.exception() is None
        self._send(types.WorkDoneProgressBegin(self._title))
        if self._ended:
            self.end()

    def _send(self, value: object) -> None:
        if self._begun:
            self._server.progress(types.ProgressParams(self._token, value))
