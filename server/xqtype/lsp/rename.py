"""`textDocument/rename` and `prepareRename`. A refusal is an error that carries the reason."""

from collections.abc import Iterator
from contextlib import contextmanager

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from xqtype.ide.rename import renamable, rename
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session
from xqtype.refactor.action import RefusalError


def register(server: Server) -> None:
    server.answer(types.TEXT_DOCUMENT_PREPARE_RENAME, _prepare)
    server.answer(types.TEXT_DOCUMENT_RENAME, _rename)


def _prepare(session: Session, params: types.PrepareRenameParams) -> types.PrepareRenamePlaceholder:
    document, module = session.open(params.text_document.uri)
    with _refusal_as_error():
        span = renamable(module, document.offset(params.position))
    return types.PrepareRenamePlaceholder(document.range(span), module.text[span.start : span.end])


def _rename(session: Session, params: types.RenameParams) -> types.WorkspaceEdit:
    document, module = session.open(params.text_document.uri)
    with _refusal_as_error():
        edits = rename(module, document.offset(params.position), params.new_name, session.index)
    return session.edit(edits)


@contextmanager
def _refusal_as_error() -> Iterator[None]:
    try:
        yield
    except RefusalError as refusal:
        raise JsonRpcException(str(refusal), types.LSPErrorCodes.RequestFailed.value) from None
