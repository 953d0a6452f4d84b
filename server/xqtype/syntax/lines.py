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

    def edited(self, start: int, end: int, replacement: str) -> "LineIndex":
        """The index after an edit, for which only the lines around it are looked at."""
        first, last = max(self.line_of(start) - 1, 0), self.line_of(end)
        shift = len(replacement) - (end - start)
        text = self.text[:start] + replacement + self.text[end:]
        base, later = self.starts[first], [each + shift for each in self.starts[last + 1 :]]
        around = LineIndex(text[base : later[0] if later else None])
        new = [base + each for each in around.starts]
        around.text, around.starts = text, self.starts[:first] + new + later[1:]
        return around

    def line_of(self, offset: int) -> int:
        return max(bisect_right(self.starts, offset) - 1, 0)

    def line_end(self, line: int) -> int:
        """The offset of a line's line end, or else the end of the text."""
        if line + 1 >= len(self.starts):
            return len(self.text)
        after = self.starts[line + 1]
        return after - 1 - self.text.endswith("\r\n", 0, after)

    def line_text(self, line: int) -> str:
        """A line without its line end."""
        return self.text[self.starts[line] : self.line_end(line)]

    def position(self, offset: int, encoding: Encoding = "utf-32") -> tuple[int, int]:
        """The line and column of an offset."""
        line = self.line_of(offset)
        if encoding == "utf-32" or self.text.isascii():  # A line may be too long to copy.
            return line, min(max(offset, 0), len(self.text)) - self.starts[line]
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
