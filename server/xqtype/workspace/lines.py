"""Lines and columns of a text. A line ends at LF, CRLF or CR."""

import re
from bisect import bisect_right

_LINE_END = re.compile(r"\r\n?|\n")


class Lines:
    """Lines and columns count from 0, and columns are in characters."""

    def __init__(self, text: str, starts: list[int] | None = None) -> None:
        self.text = text
        self._starts = starts or [0, *(end.end() for end in _LINE_END.finditer(text))]

    def __len__(self) -> int:
        return len(self._starts)

    def position(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self._starts, offset) - 1
        return line, offset - self._starts[line]

    def offset(self, line: int, column: int = 0) -> int:
        """A column past the end of its line, or a line past the last, means that end."""
        if line >= len(self._starts):
            return len(self.text)
        return self._starts[line] + (column and min(column, len(self.line(line))))

    def line(self, line: int) -> str:
        """The text of a line, without its end."""
        return self.text[self.offset(line) : self.offset(line + 1)].rstrip("\r\n")

    def edited(self, start: int, end: int, replacement: str) -> "Lines":
        """The lines after an edit, found without scanning the rest of the text."""
        text = self.text[:start] + replacement + self.text[end:]
        growth = len(text) - len(self.text)
        # One line more on each side, since an edit can join or part a CR and an LF.
        first = max(self.position(start)[0] - 1, 0)
        after = self.position(end)[0] + 2
        stop = self.offset(after) + growth
        inner = [m.end() for m in _LINE_END.finditer(text, self._starts[first], stop)]
        rest = [offset + growth for offset in self._starts[after + 1 :]]
        return Lines(text, self._starts[: first + 1] + inner + rest)
