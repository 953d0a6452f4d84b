"""`textDocument/hover`."""

from lsprotocol import types

from xqtype.ide.hover import hover
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session
from xqtype.lsp.settings import shown_systems


def register(server: Server) -> None:
    server.answer(types.TEXT_DOCUMENT_HOVER, _hover)


def _hover(session: Session, params: types.HoverParams) -> types.Hover | None:
    document, module = session.open(params.text_document.uri)
    found = hover(module, document.offset(params.position), shown_systems(session))
    if found is None:
        return None
    contents = session.markup(found.blocks, "text_document.hover.content_format")
    return types.Hover(contents, document.range(found.span))
