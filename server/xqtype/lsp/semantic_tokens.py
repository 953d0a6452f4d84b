"""`textDocument/semanticTokens`, for a whole document or a range of it."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

from lsprotocol import types

from xqtype.core.context import StaticContext
from xqtype.ide.cursor import units_in
from xqtype.ide.semantic_tokens import Role, Trait, classify
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session
from xqtype.syntax.lines import Encoding, LineIndex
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
    server.answer(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, tokens.answer, legend)
    server.answer(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, tokens.answer, legend)


@dataclass(frozen=True, slots=True)
class _Encoded:
    """One unit's tokens. Only the position of the first depends on where the unit stands."""

    context: StaticContext
    first: int
    last: int
    """The offsets of the first token and of the last."""
    numbers: list[int]
    """All but the line and the column of the first."""


class _Tokens:
    def __init__(self) -> None:
        self._encoded: WeakKeyDictionary[Unit, _Encoded] = WeakKeyDictionary()

    def answer(
        self, session: Session, params: types.SemanticTokensParams | types.SemanticTokensRangeParams
    ) -> types.SemanticTokens:
        document, module = session.open(params.text_document.uri)
        span = None
        if isinstance(params, types.SemanticTokensRangeParams):
            span = document.span(params.range)
        data: list[int] = []
        previous = (0, 0)
        for unit, start in units_in(module, span):
            encoded = self._encoded.get(unit)
            if encoded is None or encoded.context is not module.context:
                session.worker.checkpoint()
                encoded = self._encoded[unit] = _encode(module, unit, document.encoding)
            if encoded.numbers:
                first = document.lines.position(start + encoded.first, document.encoding)
                data += (*_step(previous, first), *encoded.numbers)
                previous = document.lines.position(start + encoded.last, document.encoding)
        return types.SemanticTokens(data)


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
