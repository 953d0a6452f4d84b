"""Findings as the protocol's diagnostics."""

import json
from collections.abc import Hashable, Iterable
from typing import Any

from lsprotocol import types

from xqtype.checks.findings import Finding, Related, Severity
from xqtype.checks.registry import RULES
from xqtype.checks.report import Reported, in_module
from xqtype.lsp.document import Document
from xqtype.lsp.session import Session
from xqtype.syntax.tree import Span
from xqtype.workspace.module import Module

Json = dict[str, Any]

PUSH = "text_document.publish_diagnostics"

_SEVERITIES = {Severity.ERROR: 1, Severity.WARNING: 2, Severity.INFO: 3, Severity.HINT: 4}
_UNNECESSARY = frozenset(code for code, rule in RULES.items() if rule.unnecessary)


class Encoder:
    """Writes one document's diagnostics as JSON, reusing the text of those that have not moved."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._texts: dict[Hashable, str] = {}

    def encode(self, document: Document, module: Module, reported: Iterable[Reported]) -> str:
        texts: dict[Hashable, str] = {}
        last_unit = place = None
        for unit, offset, found in reported:
            if not is_shown(self._session, found):
                continue
            if unit is not last_unit:
                last_unit, place = unit, document.lines.position(offset, document.encoding)
            key = unit, place, found.span, found.code, found.severity, found.message
            known = None if found.related else self._texts.get(key)
            texts[key] = known or json.dumps(
                _as_json(self._session, document, in_module(found, offset, module.parsed))
            )
        self._texts = texts
        return f"[{','.join(texts.values())}]"


def encode(session: Session, document: Document, findings: Iterable[Finding]) -> str:
    shown = [each for each in findings if is_shown(session, each)]
    return json.dumps([_as_json(session, document, each) for each in shown])


def is_shown(session: Session, finding: Finding) -> bool:
    return finding.severity is not Severity.HINT or session.settings.get("hints") is not False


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
    if finding.code in _UNNECESSARY and session.supports(f"{PUSH}.tag_support"):
        diagnostic["tags"] = [types.DiagnosticTag.Unnecessary.value]
    if finding.related and session.supports(f"{PUSH}.related_information"):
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
