"""Converts between string offsets and lines and columns, all counted from 0."""

from bisect import bisect_right
from itertools import accumulate
from typing import Literal

Encoding = Literal["utf-8", "utf-16", "utf-32"]

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class LineIndex:
    """Lines end at LF, CRLF or CR. A column counts the code units of an encoding."""

    __slots__ = ("starts", "text")

    def __init__(self, text: str) -> None:
        self.text = text
        if "\r" in text:
            text = text.replace("\r\n", " \n").replace("\r", "\n")
        self.starts = list(accumulate([len(line) + 1 for line in text.split("\n")], initial=0))
        self.starts.pop()

    def line_of(self, offset: int) -> int:
        return max(bisect_right(self.starts, offset) - 1, 0)

    def line_text(self, line: int) -> str:
        """A line without its line end."""
        end = self.starts[line + 1] if line + 1 < len(self.starts) else len(self.text)
        return self.text[self.starts[line] : end].rstrip("\r\n")

    def position(self, offset: int, encoding: Encoding = "utf-32") -> tuple[int, int]:
        """The line and column of an offset."""
        line = self.line_of(offset)
        return line, _width(self.text[self.starts[line] : max(offset, 0)], encoding)

    def offset(self, line: int, column: int, encoding: Encoding = "utf-32") -> int:
        """The offset of a line and column. Past the end of a line or the text, it is that end."""
        if line >= len(self.starts):
            return len(self.text)
        text = self.line_text(line)[:column]
        if _width(text, encoding) == len(text):
            return self.starts[line] + len(text)
        ends = list(accumulate(_width(character, encoding) for character in text))
        return self.starts[line] + bisect_right(ends, column)


def _width(text: str, encoding: Encoding) -> int:
    if text.isascii():
        return len(text)
    codec, size = _CODECS[encoding]
    return len(text.encode(codec, "surrogatepass")) // size
