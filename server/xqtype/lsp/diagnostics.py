"""Findings, pushed after each change or pulled by the editor."""

import json
from dataclasses import dataclass
from functools import partial

from lsprotocol import types

from xqtype.checks.findings import Severity
from xqtype.checks.report import Reported
from xqtype.lsp.document import Document
from xqtype.lsp.findings import PUSH, Encoder, as_diagnostic, is_shown
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session
from xqtype.lsp.worker import Priority

_REFRESH = "workspace.diagnostics.refresh_support"


def register(server: Server) -> None:
    diagnostics = _Diagnostics(server.session)
    server.session.change_listeners.append(diagnostics.changed)
    server.listen(types.INITIALIZE, lambda session, _: diagnostics.offer_pulling())
    server.listen(types.INITIALIZED, lambda session, _: diagnostics.allow_pulling())
    server.listen(types.TEXT_DOCUMENT_DID_CLOSE, lambda _, params: diagnostics.closed(params))


@dataclass(slots=True)
class _Told:
    """What the editor has been told about an open document."""

    encoder: Encoder
    version: int | None = None
    diagnostics: str | None = None
    is_pulled: bool = False
    """The editor asks for itself, so a push would show everything twice."""


class _Diagnostics:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._told: dict[str, _Told] = {}
        self._answers_pulls = False

    def offer_pulling(self) -> None:
        """Only to an editor that can be told to pull again, or that takes no pushes."""
        supports = self._session.supports
        takes_pushes = supports(PUSH)
        if supports("text_document.diagnostic") and (supports(_REFRESH) or not takes_pushes):
            self.allow_pulling()

    def allow_pulling(self) -> None:
        if not self._answers_pulls:
            self._answers_pulls = True
            options = types.DiagnosticOptions(True, workspace_diagnostics=False)
            self._session.server.answer(types.TEXT_DOCUMENT_DIAGNOSTIC, self._pull, options)

    def changed(self, edited: Document | None) -> None:
        """Check the edited document first, and then every other, since it may import that one."""
        if edited:
            self._schedule(edited.uri, then_others=True)
        else:
            self._schedule_all(but=None)

    def closed(self, params: types.DidCloseTextDocumentParams) -> None:
        self._told.pop(params.text_document.uri, None)
        self._publish(params.text_document.uri, None, "[]")

    def _schedule(self, uri: str, then_others: bool = False) -> None:
        work = partial(self._check, uri, then_others)
        self._session.worker.schedule(Priority.CHECK, (uri, then_others), work)

    def _schedule_all(self, but: str | None) -> None:
        for uri in self._session.documents.keys() - {but}:
            self._schedule(uri)

    def _check(self, uri: str, then_others: bool) -> None:
        session = self._session
        if uri in session.documents:
            reported = session.patiently(uri, lambda: session.open(uri)[1].reported(), _has_errors)
            self._tell(uri, reported)
        if then_others:
            self._schedule_all(but=uri)

    def _tell(self, uri: str, reported: list[Reported]) -> None:
        document, module = self._session.open(uri)
        told = self._told_of(uri)
        diagnostics = told.encoder.encode(document, module, reported)
        is_edited = document.version != told.version
        if not told.is_pulled and (is_edited or diagnostics != told.diagnostics):
            self._publish(uri, document.version, diagnostics)
        elif not is_edited and diagnostics != told.diagnostics:
            self._session.server.workspace_diagnostic_refresh(None)
        told.version, told.diagnostics = document.version, diagnostics

    def _told_of(self, uri: str) -> _Told:
        if uri not in self._told:
            self._told[uri] = _Told(Encoder(self._session))
        return self._told[uri]

    def _pull(
        self, session: Session, params: types.DocumentDiagnosticParams
    ) -> types.RelatedFullDocumentDiagnosticReport:
        document, module = session.open(params.text_document.uri)
        shown = [each for each in module.findings() if is_shown(session, each)]
        diagnostics = [as_diagnostic(session, document, each) for each in shown]
        if session.supports(_REFRESH) and document.uri in session.documents:
            told = self._told_of(document.uri)
            if told.diagnostics and not told.is_pulled:
                self._publish(document.uri, document.version, "[]")
            told.is_pulled, told.version = True, document.version
            told.diagnostics = told.encoder.encode(document, module, module.reported())
        return types.RelatedFullDocumentDiagnosticReport(diagnostics)

    def _publish(self, uri: str, version: int | None, diagnostics: str) -> None:
        versioned = "" if version is None else f'"version":{version},'
        params = f'{{"uri":{json.dumps(uri)},{versioned}"diagnostics":{diagnostics}}}'
        self._session.server.protocol.notify_encoded(
            types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params
        )


def _has_errors(reported: list[Reported]) -> bool:
    return any(found.severity is Severity.ERROR for _, _, found in reported)
