"""Folding ranges and selection ranges."""

from lsprotocol import types

from xqtype.ide.folding import FoldKind, folds
from xqtype.ide.selection import selection_spans
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session

_MOST_STEPS = 60
"""The answer nests once for each, and readers of JSON have a limit."""

_KINDS = {
    FoldKind.COMMENT: types.FoldingRangeKind.Comment,
    FoldKind.IMPORTS: types.FoldingRangeKind.Imports,
}


def register(server: Server) -> None:
    server.answer(types.TEXT_DOCUMENT_FOLDING_RANGE, _folding)
    server.answer(types.TEXT_DOCUMENT_SELECTION_RANGE, _selection)


def _folding(session: Session, params: types.FoldingRangeParams) -> list[types.FoldingRange]:
    """Whole lines, which every editor can fold. Of those that start on one line, the outermost."""
    document, module = session.open(params.text_document.uri)
    ranges: dict[int, types.FoldingRange] = {}
    for fold in folds(module):
        first, last = map(document.lines.line_of, fold.span)
        if first < last and first not in ranges:
            ranges[first] = types.FoldingRange(first, last, kind=_KINDS.get(fold.kind))
    largest = sorted(ranges.values(), key=lambda each: each.start_line - each.end_line)
    limit = session.supports("text_document.folding_range.range_limit") or None
    return sorted(largest[:limit], key=lambda each: each.start_line)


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
