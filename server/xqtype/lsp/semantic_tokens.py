"""`textDocument/semanticTokens`, for a document, a range of it, or what an edit changed."""

from dataclasses import dataclass
from itertools import chain, takewhile
from operator import eq
from weakref import WeakKeyDictionary

from lsprotocol import types

from xqtype.core.context import StaticContext
from xqtype.ide.cursor import units_in
from xqtype.ide.semantic_tokens import Role, Trait, classify
from xqtype.lsp.document import Document
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session
from xqtype.syntax.lines import Encoding, LineIndex
from xqtype.syntax.tree import Span
from xqtype.syntax.unit import Unit
from xqtype.workspace.module import Module

_ROLES = {role: number for number, role in enumerate(Role)}
_MODIFIERS = {
    Trait.DECLARATION: "declaration",
    Trait.GLOBAL: "static",
    Trait.BUILT_IN: "defaultLibrary",
}


def register(server: Server) -> None:
    tokens = _Tokens()
    legend = types.SemanticTokensLegend([r.value for r in Role], [_MODIFIERS[t] for t in Trait])
    server.answer(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, tokens.in_full, legend)
    server.answer(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL_DELTA, tokens.changes, legend)
    server.answer(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, tokens.in_range, legend)


@dataclass(frozen=True, slots=True)
class _Encoded:
    """One unit's tokens. Only the position of the first depends on where the unit stands."""

    context: StaticContext
    first: int
    last: int
    """The offsets of the first token and of the last."""
    numbers: list[int]
    """All but the line and the column of the first."""


_Part = tuple[tuple[int, int], list[int]]
"""The step to the first token of a unit, and the rest of its numbers."""


class _Tokens:
    def __init__(self) -> None:
        self._encoded: WeakKeyDictionary[Unit, _Encoded] = WeakKeyDictionary()
        self._serial = 0
        self._latest: list[_Part] = []
        """The last whole answer, for any document. An author types in one at a time."""

    def in_range(
        self, session: Session, params: types.SemanticTokensRangeParams
    ) -> types.SemanticTokens:
        document, module = session.open(params.text_document.uri)
        return types.SemanticTokens(
            _joined(self._parts(document, module, document.span(params.range)))
        )

    def in_full(
        self, session: Session, params: types.SemanticTokensParams | types.SemanticTokensDeltaParams
    ) -> types.SemanticTokens:
        self._renew(session, params.text_document.uri)
        return types.SemanticTokens(_joined(self._latest), str(self._serial))

    def changes(
        self, session: Session, params: types.SemanticTokensDeltaParams
    ) -> types.SemanticTokensDelta | types.SemanticTokens:
        if params.previous_result_id != str(self._serial):
            return self.in_full(session, params)
        old = self._latest
        self._renew(session, params.text_document.uri)
        head = _shared(old, self._latest)
        tail = _shared(old[head:][::-1], self._latest[head:][::-1])
        gone, added = old[head : len(old) - tail], self._latest[head : len(self._latest) - tail]
        edit = types.SemanticTokensEdit(_size(old[:head]), _size(gone), _joined(added))
        return types.SemanticTokensDelta([edit] if gone or added else [], str(self._serial))

    def _renew(self, session: Session, uri: str) -> None:
        self._latest = self._parts(*session.open(uri), None)
        self._serial += 1

    def _parts(self, document: Document, module: Module, span: Span | None) -> list[_Part]:
        parts, previous, context = [], (0, 0), module.context
        for unit, start in units_in(module, span):
            encoded = self._encoded.get(unit)
            if encoded is None or encoded.context is not context:
                module.workspace.graph.checkpoint()
                encoded = self._encoded[unit] = _encode(module, unit, document.encoding)
            if encoded.numbers:
                first = document.lines.position(start + encoded.first, document.encoding)
                parts.append((_step(previous, first), encoded.numbers))
                previous = document.lines.position(start + encoded.last, document.encoding)
        return parts


def _joined(parts: list[_Part]) -> list[int]:
    return list(chain.from_iterable(chain.from_iterable(parts)))


def _size(parts: list[_Part]) -> int:
    return sum(len(step) + len(numbers) for step, numbers in parts)


def _shared(old: list[_Part], new: list[_Part]) -> int:
    """How many parts the two begin with."""
    return sum(1 for _ in takewhile(bool, map(eq, old, new)))


def _encode(module: Module, unit: Unit, encoding: Encoding) -> _Encoded:
    tokens, lines = classify(module, unit), LineIndex(unit.text)
    numbers: list[int] = []
    previous = (0, 0)
    for start, end, role, traits in tokens:
        here = lines.position(start, encoding)
        length = lines.position(end, encoding)[1] - here[1]
        numbers += (*_step(previous, here), length, _ROLES[role], traits.value)
        previous = here
    first, last = (tokens[0].start, tokens[-1].start) if tokens else (0, 0)
    return _Encoded(module.context, first, last, numbers[2:])


def _step(previous: tuple[int, int], position: tuple[int, int]) -> tuple[int, int]:
    lines = position[0] - previous[0]
    return lines, position[1] if lines else position[1] - previous[1]
