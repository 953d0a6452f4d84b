"""Folding ranges and selection ranges."""

from collections.abc import Iterable, MutableMapping
from functools import partial
from weakref import WeakKeyDictionary

from lsprotocol import types

from xqtype.ide.cursor import units_in
from xqtype.ide.folding import Fold, FoldKind, folds_in, import_folds
from xqtype.ide.selection import selection_spans
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session
from xqtype.syntax.lines import LineIndex
from xqtype.syntax.unit import Unit

_MOST_STEPS = 60
"""The answer nests once for each, and readers of JSON have a limit."""

_KINDS = {
    FoldKind.COMMENT: types.FoldingRangeKind.Comment,
    FoldKind.IMPORTS: types.FoldingRangeKind.Imports,
}


Lines = tuple[int, int, FoldKind]


def register(server: Server) -> None:
    server.answer(types.TEXT_DOCUMENT_FOLDING_RANGE, partial(_folding, WeakKeyDictionary()))
    server.answer(types.TEXT_DOCUMENT_SELECTION_RANGE, _selection)


def _in_lines(folds: Iterable[Fold], lines: LineIndex) -> list[Lines]:
    spans = [(lines.line_of(f.span.start), lines.line_of(f.span.end), f.kind) for f in folds]
    return [(first, last, kind) for first, last, kind in spans if first < last]


def _folding(
    known: MutableMapping[Unit, list[Lines]], session: Session, params: types.FoldingRangeParams
) -> list[types.FoldingRange]:
    """Whole lines, which every editor can fold. Of those that start on one line, the outermost."""
    document, module = session.open(params.text_document.uri)
    found = _in_lines(import_folds(module), document.lines)
    for unit, start in units_in(module):
        if unit not in known:
            session.worker.checkpoint()
            known[unit] = _in_lines(folds_in(unit), LineIndex(unit.text))
        above = document.lines.line_of(start)
        found += [(above + first, above + last, kind) for first, last, kind in known[unit]]
    by_start = {each[0]: each for each in reversed(found)}
    largest = sorted(by_start.values(), key=lambda each: (each[0] - each[1], each[0]))
    limit = session.supports("text_document.folding_range.range_limit") or None
    return [
        types.FoldingRange(a, b, kind=_KINDS.get(kind)) for a, b, kind in sorted(largest[:limit])
    ]


def _selection(session: Session, params: types.SelectionRangeParams) -> list[types.SelectionRange]:
    document, module = session.open(params.text_document.uri)
    answers = []
    for position in params.positions:
        *inner, whole = selection_spans(module, document.offset(position))
        selection = types.SelectionRange(document.range(whole))
        for span in reversed(inner[:_MOST_STEPS]):
            selection = types.SelectionRange(document.range(span), selection)
        answers.append(selection)
    return answers
