"""The connection to the editor. This thread only reads messages: the worker handles them."""

import logging
import os
import sys
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from functools import partial
from threading import Event, Lock
from typing import Any, BinaryIO, TypeVar, cast

from lsprotocol import types
from pygls import io_
from pygls.exceptions import JsonRpcContentModified, JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol

from xqtype.lsp.session import Session
from xqtype.lsp.worker import Worker
from xqtype.version import VERSION
from xqtype.workspace.files import FileError
from xqtype.workspace.stack import start_with_deep_stack

logger = logging.getLogger(__name__)

Structured = TypeVar("Structured")
Handler = Callable[[Session, Any], Any]


class Server(LanguageServer):
    """Each handler is called as `handler(session, params)`."""

    protocol: "_Protocol"

    def __init__(self) -> None:
        super().__init__("xqtype", VERSION, protocol_cls=_Protocol)
        self.worker = Worker()
        self.session = Session(self, self.worker)
        self._listeners: dict[str, list[Handler]] = {}
        self._at_once: set[Handler] = set()
        # The session keeps the texts. Those of pygls cost a pass over the file for each edit.
        for method in (
            types.TEXT_DOCUMENT_DID_OPEN,
            types.TEXT_DOCUMENT_DID_CHANGE,
            types.TEXT_DOCUMENT_DID_CLOSE,
        ):
            del self.protocol.fm.builtin_features[method]

    def answer(self, method: str, handler: Handler, options: object = None) -> None:
        """Answer a request, on the worker. It may be interrupted and started again."""
        self.feature(method, options)(self.thread()(lambda params: handler(self.session, params)))

    def answer_command(self, name: str, handler: Handler) -> None:
        """The same for `workspace/executeCommand`. The params are the list of arguments."""
        self.command(name)(self.thread()(lambda *arguments: handler(self.session, [*arguments])))

    def listen_at_once(self, method: str, handler: Handler) -> None:
        """Handle a notification before the next message is read, so as to add to the features."""
        self._at_once.add(handler)
        self.listen(method, handler)

    def listen(self, method: str, handler: Handler, options: object = None) -> None:
        """Add to the handlers of a notification. They run on the worker, and must be quick.

        Those of `initialize` run before the capabilities are worked out, so they can add some.
        """
        if method not in self._listeners:
            self.feature(method, options)(lambda params: self._notify(method, params))
        self._listeners.setdefault(method, []).append(handler)

    def _notify(self, method: str, params: object) -> None:
        self.worker.last_heard = time.monotonic()
        for handler in self._listeners[method]:
            if method == types.INITIALIZE or handler in self._at_once:
                handler(self.session, params)
            else:
                self.worker.post(partial(handler, self.session, params))

    @property
    def thread_pool(self) -> ThreadPoolExecutor:
        """pygls hands each request to `submit` on this."""
        return cast(ThreadPoolExecutor, self)

    def submit(self, handler: Callable[..., object], *arguments: object) -> Future[object]:
        self.worker.last_heard = time.monotonic()
        identifier = getattr(arguments[0], "text_document", None) if arguments else None
        uri = identifier.uri if identifier else None
        versions: list[int | None] = []

        def attempt() -> object:
            document = self.session.documents.get(uri) if uri else None
            versions.append(document.version if document else None)
            if versions[-1] != versions[0]:
                raise JsonRpcContentModified
            try:
                return self.session.patiently(uri, lambda: handler(*arguments))
            except FileError as error:
                raise JsonRpcException(str(error), types.LSPErrorCodes.RequestFailed) from error

        return self.worker.submit(attempt)

    def report_server_error(self, error: Exception, source: object) -> None:
        """pygls has logged it already."""

    def serve_stdio(self) -> None:
        """Serve until the editor says to exit or goes away."""
        for handler in logging.getLogger().handlers:
            handler.addFilter(_is_a_fault)
        self.protocol.set_writer(_Writer(_claim_stdout()))
        sys.setswitchinterval(0.001)  # A message should not wait long for a busy thread.
        start_with_deep_stack(self.worker.run)
        io_.run(Event(), sys.stdin.buffer, self.protocol, logger)


class _Protocol(LanguageServerProtocol):
    def notify_encoded(self, method: str, params: str) -> None:
        """Send parameters that are already JSON text."""
        assert self.writer
        body = f'{{"jsonrpc":"2.0","method":"{method}","params":{params}}}'.encode()
        self.writer.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))

    def structure(self, data: dict[str, Any], kind: type[Structured]) -> Structured:
        return self._converter.structure(data, kind)

    def structure_message(self, data: dict[str, Any]) -> Any:
        """Answer a malformed request with an error, where pygls would leave it waiting."""
        try:
            return super().structure_message(data)
        except JsonRpcException as error:
            if "id" in data and "method" in data:
                self._send_response(data["id"], error=error.to_response_error())
            raise


class _Writer:
    """Writes whole messages, from any thread."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._lock = Lock()

    def write(self, data: bytes) -> None:
        with self._lock:
            if not self._stream.closed:
                self._stream.write(data)
                self._stream.flush()

    def close(self) -> None:
        with self._lock:
            self._stream.close()


def _is_a_fault(record: logging.LogRecord) -> bool:
    """Editors show the log as errors, and pygls logs what is routine: refusals, cancellations."""
    error = record.exc_info[1] if record.exc_info else None
    if isinstance(error, JsonRpcException | CancelledError):
        return False
    return record.levelno >= logging.ERROR or not record.name.startswith("pygls")


def _claim_stdout() -> BinaryIO:
    """Keep standard output for the protocol. What anything else prints goes to standard error."""
    protocol = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    return protocol
