"""Findings, pushed after each change or pulled by the editor."""

from functools import partial
from typing import Any

from lsprotocol import types

from xqtype.checks.findings import Finding, Related, Severity
from xqtype.checks.registry import RULES
from xqtype.core.nodes import Span
from xqtype.lsp.document import Document
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session
from xqtype.lsp.worker import Priority

Json = dict[str, Any]

_SEVERITIES = {Severity.ERROR: 1, Severity.WARNING: 2, Severity.INFO: 3, Severity.HINT: 4}
_UNNECESSARY = frozenset(code for code, rule in RULES.items() if rule.unnecessary)
_PUSH = "text_document.publish_diagnostics"
_REFRESH = "workspace.diagnostics.refresh_support"


def register(server: Server) -> None:
    diagnostics = _Diagnostics(server.session)
    server.session.change_listeners.append(diagnostics.changed)
    server.listen(types.INITIALIZE, lambda session, _: diagnostics.offer_pulling())
    server.listen(types.INITIALIZED, lambda session, _: diagnostics.allow_pulling())
    server.listen(types.TEXT_DOCUMENT_DID_CLOSE, lambda _, params: diagnostics.closed(params))


def as_diagnostic(session: Session, document: Document, finding: Finding) -> types.Diagnostic:
    return session.server.protocol.structure(_as_json(session, document, finding), types.Diagnostic)


def _as_json(session: Session, document: Document, finding: Finding) -> Json:
    diagnostic = {
        "range": _range(document, finding.span),
        "severity": _SEVERITIES[finding.severity],
        "code": finding.code,
        "source": "xqtype",
        "message": finding.message,
    }
    if finding.code in _UNNECESSARY and session.supports(f"{_PUSH}.tag_support"):
        diagnostic["tags"] = [types.DiagnosticTag.Unnecessary.value]
    if finding.related and session.supports(f"{_PUSH}.related_information"):
        related = (_related(session, document, each) for each in finding.related)
        diagnostic["relatedInformation"] = list(filter(None, related))
    return diagnostic


def _related(session: Session, document: Document, related: Related) -> Json | None:
    if isinstance(related.target, Span):
        span = related.target
    elif declared := session.open(document.uri)[1].locate(related.target):
        document, span = session.document_of(declared[0]), declared[1]
    else:
        return None
    location = {"uri": document.uri, "range": _range(document, span)}
    return {"location": location, "message": related.message}


def _range(document: Document, span: Span) -> Json:
    line, character = document.lines.position(span.start, document.encoding)
    end_line, end_character = document.lines.position(span.end, document.encoding)
    return {
        "start": {"line": line, "character": character},
        "end": {"line": end_line, "character": end_character},
    }


class _Diagnostics:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._sent: dict[str, tuple[int | None, list[Finding]]] = {}
        self._pulled: set[str] = set()
        """The documents that the editor asks about, for which a push would be a duplicate."""
        self._answers_pulls = False

    def offer_pulling(self) -> None:
        """Only to an editor that can be told to pull again, or that takes no pushes."""
        supports = self._session.supports
        takes_pushes = supports(_PUSH)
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
        uri = params.text_document.uri
        self._sent.pop(uri, None)
        self._pulled.discard(uri)
        self._publish({"uri": uri, "diagnostics": []})

    def _schedule(self, uri: str, then_others: bool = False) -> None:
        work = partial(self._check, uri, then_others)
        self._session.worker.schedule(Priority.CHECK, (uri, then_others), work)

    def _schedule_all(self, but: str | None) -> None:
        for uri in self._session.documents.keys() - {but}:
            self._schedule(uri)

    def _check(self, uri: str, then_others: bool) -> None:
        session = self._session
        if document := session.documents.get(uri):
            findings = session.patiently(uri, lambda: session.open(uri)[1].findings(), _has_errors)
            if self._sent.get(uri) != (document.version, findings):
                self._tell(document, findings, is_edited=then_others)
        if then_others:
            self._schedule_all(but=uri)

    def _tell(self, document: Document, findings: list[Finding], is_edited: bool) -> None:
        self._sent[document.uri] = document.version, findings
        if document.uri not in self._pulled:
            listed = [_as_json(self._session, document, finding) for finding in findings]
            self._publish({"uri": document.uri, "version": document.version, "diagnostics": listed})
        elif not is_edited:
            self._session.server.workspace_diagnostic_refresh(None)

    def _pull(
        self, session: Session, params: types.DocumentDiagnosticParams
    ) -> types.RelatedFullDocumentDiagnosticReport:
        document, module = session.open(params.text_document.uri)
        findings = module.findings()
        if session.supports(_REFRESH) and document.uri in session.documents:
            if document.uri not in self._pulled and document.uri in self._sent:
                self._publish({"uri": document.uri, "version": document.version, "diagnostics": []})
            self._pulled.add(document.uri)
            self._sent[document.uri] = document.version, findings
        return types.RelatedFullDocumentDiagnosticReport(
            [as_diagnostic(session, document, finding) for finding in findings]
        )

    def _publish(self, params: Json) -> None:
        self._session.server.protocol.notify_plainly(
            types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params
        )


def _has_errors(findings: list[Finding]) -> bool:
    return any(finding.severity is Severity.ERROR for finding in findings)
