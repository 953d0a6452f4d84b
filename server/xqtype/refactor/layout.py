"""Indents new code like its file, and never touches white space that is data."""

import re
from collections import Counter
from itertools import pairwise

from xqtype.refactor.precedence import parse_expression
from xqtype.syntax.tree import Node, Span, Token, Tree

_INDENTATION = re.compile(r"[ \t]*")
_LINE_START = re.compile(r"\n([ \t]*+)(?=\S)")
_CLAUSE_LINE = re.compile(r"\n(for|let|where|order|return|then|else)\b")


def line_start(text: str, offset: int) -> int:
    return text.rfind("\n", 0, offset) + 1


def indentation_at(text: str, offset: int) -> str:
    """The white space that opens the line of an offset."""
    found = _INDENTATION.match(text, line_start(text, offset))
    return found[0] if found else ""


def starts_line(text: str, offset: int) -> bool:
    return not text[line_start(text, offset) : offset].strip()


def has_clause_lines(code: str) -> bool:
    """Whether an unindented expression has a later line that would pass for a clause of its own."""
    return bool(_CLAUSE_LINE.search(code))


def indentation_step(text: str) -> str:
    """What the file most often adds to go one level deeper."""
    steps = Counter(
        inner.removeprefix(outer)
        for outer, inner in pairwise(["", *_LINE_START.findall(text)])
        if inner.startswith(outer) and inner.removeprefix(outer) not in ("", " ")
    )
    return steps.most_common(1)[0][0] if steps else "  "


def reindented(code: str, old: str, new: str, preserves_boundary_space: bool) -> str:
    """An expression whose lines after the first open with `new` where they opened with `old`."""
    if "\n" not in code or old == new:
        return code
    data = _data_in(parse_expression(code), preserves_boundary_space)

    def moved(line: re.Match[str]) -> str:
        if any(start <= line.start() < end for start, end in data):
            return line[0]
        return f"\n{new}{line[1][len(old) :]}"

    return _LINE_START.sub(moved, code)


def _data_in(tree: Tree, preserves_boundary_space: bool) -> list[Span]:
    """Every token but boundary white space, which next to a CDATA section is text after all."""
    tokens = [each for each in tree.walk() if type(each) is Token] if type(tree) is Node else []
    keeps_all = preserves_boundary_space or any(each.kind == "CDATA" for each in tokens)
    return [
        Span(each.start, each.end)
        for each in tokens
        if keeps_all or each.kind != "ELEMENT_TEXT" or each.text.strip(" \t\r\n")
    ]
