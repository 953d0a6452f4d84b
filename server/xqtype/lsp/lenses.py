"""`textDocument/codeLens`, and the commands behind the lenses."""

from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from xqtype.core.declarations import Symbol
from xqtype.ide.lenses import Affected, Lens, Lenses, anchors
from xqtype.lsp.document import Document
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session
from xqtype.lsp.settings import is_on
from xqtype.lsp.worker import Priority
from xqtype.syntax.tree import Span

SHOW_READS = "xqtype.showReads"
SHOW_AFFECTED = "xqtype.showAffectedQueries"


def register(server: Server) -> None:
    lenses = _Lenses(server.session)
    server.session.change_listeners.append(lenses.changed)
    server.answer(types.TEXT_DOCUMENT_CODE_LENS, lenses.answer, types.CodeLensOptions())
    server.answer_command(SHOW_READS, lenses.show_reads)
    server.answer_command(SHOW_AFFECTED, _show_affected)


class _Lenses:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._lenses = Lenses(session.workspace, session.index)
        self._shown: dict[str, dict[Symbol | None, types.Command]] = {}
        """The latest lenses of each document that the editor has asked about."""

    def answer(self, session: Session, params: types.CodeLensParams) -> list[types.CodeLens]:
        session.worker.stand_back()
        uri = params.text_document.uri
        self._shown.setdefault(uri, {})
        if not is_on(session, "codeLens"):
            return []
        document, module = session.open(uri)
        spans = anchors(module)
        # The old ones stay while the text is broken, or the lines would jump at every keystroke.
        if not (module.parsed.all_errors() or module.data.get().loading):
            self._shown[uri] = {
                key: self._command(uri, document.position(spans[key].start), lens)
                for key, lens in self._lenses.of(module).items()
            }
        return [
            types.CodeLens(document.range(spans[key]), command)
            for key, command in self._shown[uri].items()
            if key in spans
        ]

    def changed(self, edited: Document | None) -> None:
        """An editor asks again by itself only for the document that was edited."""
        session = self._session
        if closed := self._shown.keys() - session.documents.keys():
            self._shown = {uri: each for uri, each in self._shown.items() if uri not in closed}
            commands = (command for each in self._shown.values() for command in each.values())
            if all(each.command != SHOW_AFFECTED for each in commands):
                self._lenses.forget()
        others = self._shown.keys() - {edited.uri if edited else None}
        if others and session.supports("workspace.code_lens.refresh_support"):
            session.worker.schedule(Priority.INDEX, SHOW_AFFECTED, self._refresh)

    def show_reads(self, session: Session, arguments: list[Any]) -> str:
        match arguments:
            case [str(uri), *announce]:
                text = session.patiently(uri, lambda: self._lenses.reads(session.open(uri)[1]))
                if any(announce):
                    _tell(session, text)
                return text
        raise JsonRpcInvalidParams(f"{SHOW_READS} takes the URI of a document")

    def _refresh(self) -> None:
        self._session.server.workspace_code_lens_refresh(None)

    def _command(self, uri: str, position: types.Position, lens: Lens) -> types.Command:
        if lens.affected is None:
            return types.Command(lens.title, command=SHOW_READS, arguments=[uri, True])
        queries = list(map(self._located, lens.affected))
        return types.Command(lens.title, command=SHOW_AFFECTED, arguments=[uri, position, queries])

    def _located(self, affected: Affected) -> dict[str, object]:
        session = self._session
        session.worker.checkpoint()
        document = session.document_of(session.workspace.module(affected.query))
        range_ = document.range(Span(affected.offset, affected.offset))
        return {"uri": document.uri, "range": range_, "reason": affected.reason}


def _show_affected(session: Session, arguments: list[Any]) -> list[Any]:
    """For editors that do not show the lens's list by themselves."""
    match arguments:
        case [_, _, list(queries)] if all(_is_query(each) for each in queries):
            lines = [f"{_name(session, each['uri'])}: it {each['reason']}" for each in queries]
            heading = "This update may change:" if lines else "This update changes no query."
            _tell(session, "\n".join([heading, *lines]))
            return queries
    raise JsonRpcInvalidParams(f"{SHOW_AFFECTED} takes the arguments of its lens")


def _is_query(entry: object) -> bool:
    return isinstance(entry, dict) and isinstance(entry.get("uri"), str) and "reason" in entry


def _name(session: Session, uri: str) -> Path:
    path = session.path_of(uri)
    return next((path.relative_to(f) for f in session.folders if path.is_relative_to(f)), path)


def _tell(session: Session, text: str) -> None:
    session.server.window_show_message(types.ShowMessageParams(types.MessageType.Info, text))
