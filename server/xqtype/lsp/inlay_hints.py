"""`textDocument/inlayHint`."""

from lsprotocol import types

from xqtype.ide.cursor import shifted, units_in
from xqtype.ide.inlay_hints import parameter_hints, type_hints
from xqtype.lsp.document import Document
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session
from xqtype.lsp.settings import is_on, shown_systems


def register(server: Server) -> None:
    server.answer(types.TEXT_DOCUMENT_INLAY_HINT, _hints)
    server.session.change_listeners.append(lambda edited: _refresh(server.session, edited))


def _hints(session: Session, params: types.InlayHintParams) -> list[types.InlayHint]:
    document, module = session.open(params.text_document.uri)
    span, system = document.span(params.range), shown_systems(session)[0]
    kind, found = types.InlayHintKind, []
    for unit, start in units_in(module, span):
        shown = module, unit, shifted(span, -start)
        if is_on(session, "inlayHints.types"):
            found += [(start + each.offset, kind.Type, each) for each in type_hints(*shown, system)]
        if is_on(session, "inlayHints.parameterNames"):
            found += [
                (start + each.offset, kind.Parameter, each) for each in parameter_hints(*shown)
            ]
    return [
        types.InlayHint(
            document.position(offset),
            hint.label,
            hint_kind,
            tooltip=hint.in_full,
            padding_left=hint_kind is kind.Type or None,
            padding_right=hint_kind is kind.Parameter or None,
        )
        for offset, hint_kind, hint in sorted(found, key=lambda each: each[0])
    ]


def _refresh(session: Session, edited: Document | None) -> None:
    """After an edit the editor asks by itself. Of a new schema or setting it knows nothing."""
    can_refresh = session.supports("workspace.inlay_hint.refresh_support")
    if edited is None and session.documents and can_refresh:
        session.server.workspace_inlay_hint_refresh(None)
