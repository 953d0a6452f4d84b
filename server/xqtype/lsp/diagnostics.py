"""Findings, pushed after each change or pulled by the editor."""

import json
from dataclasses import dataclass, field
from functools import partial

from lsprotocol import types

from xqtype.checks.findings import Finding, Severity
from xqtype.checks.report import Reported
from xqtype.lsp.document import Document
from xqtype.lsp.findings import PUSH, Encoder, as_diagnostic, encode, is_shown
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session
from xqtype.lsp.worker import Priority
from xqtype.workspace.module import Module
from xqtype.workspace.preview import Preview

_REFRESH = "workspace.diagnostics.refresh_support"


def register(server: Server) -> None:
    diagnostics = _Diagnostics(server.session)
    server.session.change_listeners.append(diagnostics.changed)
    server.listen(types.INITIALIZE, lambda session, _: diagnostics.offer_pulling())
    server.listen_at_once(types.INITIALIZED, lambda session, _: diagnostics.allow_pulling())
    server.listen(types.TEXT_DOCUMENT_DID_CLOSE, lambda _, params: diagnostics.closed(params))


@dataclass(slots=True)
class _Told:
    """What the editor has been told about an open document."""

    encoder: Encoder
    version: int | None = None
    diagnostics: str | None = None
    is_pulled: bool = False
    """The editor asks for itself, so a push would show everything twice."""
    preview: Preview = field(default_factory=Preview)
    is_provisional: bool = False
    """It has had only a preview of this version."""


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
            self._push_preview(session.documents[uri])
            reported = session.patiently(uri, lambda: session.open(uri)[1].reported(), _has_errors)
            self._tell(uri, reported)
        if then_others:
            self._schedule_all(but=uri)

    def _tell(self, uri: str, reported: list[Reported]) -> None:
        document, module = self._session.open(uri)
        told = self._told_of(uri)
        diagnostics = told.encoder.encode(document, module, reported)
        is_edited = document.version != told.version
        differs = told.is_provisional or diagnostics != told.diagnostics
        if not told.is_pulled and (is_edited or differs):
            self._publish(uri, document.version, diagnostics)
        elif not is_edited and differs:
            self._session.server.workspace_diagnostic_refresh(None)
        told.version, told.diagnostics, told.is_provisional = document.version, diagnostics, False
        told.preview.remember(module, reported)

    def _push_preview(self, document: Document) -> None:
        told = self._told_of(document.uri)
        if told.is_pulled or told.version == document.version:
            return
        if (findings := self._preview(document)) is not None:
            self._publish(document.uri, document.version, encode(self._session, document, findings))

    def _preview(self, document: Document) -> list[Finding] | None:
        """Whoever takes one must pass it on. The check that the edit scheduled follows it."""
        told = self._told_of(document.uri)
        findings = told.preview.findings(document.text)
        if findings is not None:
            told.version, told.is_provisional = document.version, True
        return findings

    def _told_of(self, uri: str) -> _Told:
        if uri not in self._told:
            self._told[uri] = _Told(Encoder(self._session))
        return self._told[uri]

    def _pull(
        self, session: Session, params: types.DocumentDiagnosticParams
    ) -> types.RelatedFullDocumentDiagnosticReport:
        uri = params.text_document.uri
        document, findings = session.documents.get(uri), None
        if document and self._told_of(uri).is_pulled:
            findings = self._preview(document)
        if document is None or findings is None:
            document, module = session.open(uri)
            findings = module.findings()
            if session.supports(_REFRESH) and uri in session.documents:
                self._note_pull(document, module)
        shown = [each for each in findings if is_shown(session, each)]
        diagnostics = [as_diagnostic(session, document, each) for each in shown]
        return types.RelatedFullDocumentDiagnosticReport(diagnostics)

    def _note_pull(self, document: Document, module: Module) -> None:
        told = self._told_of(document.uri)
        diagnostics = told.encoder.encode(document, module, module.reported())
        if told.diagnostics and not told.is_pulled:
            self._publish(document.uri, document.version, "[]")
        told.is_pulled, told.is_provisional = True, False
        told.version, told.diagnostics = document.version, diagnostics

    def _publish(self, uri: str, version: int | None, diagnostics: str) -> None:
        versioned = "" if version is None else f'"version":{version},'
        params = f'{{"uri":{json.dumps(uri)},{versioned}"diagnostics":{diagnostics}}}'
        self._session.server.protocol.notify_encoded(
            types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params
        )


def _has_errors(reported: list[Reported]) -> bool:
    return any(found.severity is Severity.ERROR for _, _, found in reported)
