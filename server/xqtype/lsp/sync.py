"""Keeps the texts of the open documents."""

from lsprotocol import types

from xqtype.lsp.document import Document
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session


def register(server: Server) -> None:
    server.listen(types.TEXT_DOCUMENT_DID_OPEN, _opened)
    server.listen(types.TEXT_DOCUMENT_DID_CHANGE, _changed)
    server.listen(types.TEXT_DOCUMENT_DID_CLOSE, _closed)


def _opened(session: Session, params: types.DidOpenTextDocumentParams) -> None:
    item = params.text_document
    _store(session, session.new_document(item.uri, item.text, item.version))


def _changed(session: Session, params: types.DidChangeTextDocumentParams) -> None:
    document = session.documents[params.text_document.uri]
    for change in params.content_changes:
        document = document.changed(change, params.text_document.version)
    _store(session, document)


def _store(session: Session, document: Document) -> None:
    session.documents[document.uri] = document
    session.workspace.open(document.path, document.text)
    session.changed(document)


def _closed(session: Session, params: types.DidCloseTextDocumentParams) -> None:
    if document := session.documents.pop(params.text_document.uri, None):
        session.workspace.close(document.path)
        session.changed()
