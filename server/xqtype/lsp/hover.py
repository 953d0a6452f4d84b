"""`textDocument/hover`."""

from lsprotocol import types

from xqtype.ide.hover import BOTH_SYSTEMS, hover
from xqtype.infer.program import System
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session


def register(server: Server) -> None:
    server.answer(types.TEXT_DOCUMENT_HOVER, _hover)


def shown_systems(session: Session) -> tuple[System, ...]:
    """What the `typeSystem` setting asks for."""
    chosen = session.settings.get("typeSystem")
    return tuple(system for system in System if system.value == chosen) or BOTH_SYSTEMS


def _hover(session: Session, params: types.HoverParams) -> types.Hover | None:
    document, module = session.open(params.text_document.uri)
    found = hover(module, document.offset(params.position), shown_systems(session))
    if found is None:
        return None
    contents = session.markup(found.blocks, "text_document.hover.content_format")
    return types.Hover(contents, document.range(found.span))
