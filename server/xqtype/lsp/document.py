"""A text as the editor addresses it."""

from dataclasses import dataclass
from pathlib import Path

from lsprotocol import types

from xqtype.syntax.lines import Encoding, LineIndex
from xqtype.syntax.tree import Span


@dataclass(frozen=True, slots=True)
class Document:
    uri: str
    path: Path
    """Its name in the workspace. A buffer that is no file has one that is made up."""
    version: int | None
    """None if the editor does not have it open."""
    lines: LineIndex
    encoding: Encoding

    @property
    def text(self) -> str:
        return self.lines.text

    def offset(self, position: types.Position) -> int:
        return self.lines.offset(position.line, position.character, self.encoding)

    def span(self, range_: types.Range) -> Span:
        return Span(*sorted([self.offset(range_.start), self.offset(range_.end)]))

    def position(self, offset: int) -> types.Position:
        return types.Position(*self.lines.position(offset, self.encoding))

    def range(self, span: Span) -> types.Range:
        return types.Range(self.position(span.start), self.position(span.end))

    def location(self, span: Span) -> types.Location:
        return types.Location(self.uri, self.range(span))

    def changed(self, change: types.TextDocumentContentChangeEvent, version: int) -> "Document":
        if isinstance(change, types.TextDocumentContentChangePartial):
            lines = self.lines.edited(*self.span(change.range), change.text)
        else:
            lines = LineIndex(change.text)
        return Document(self.uri, self.path, version, lines, self.encoding)
