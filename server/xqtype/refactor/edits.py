"""Replacements in a text, and names that are free to use."""

import re
from collections.abc import Container, Iterable
from itertools import count
from typing import NamedTuple

from xqtype.syntax.tree import Span, Tree

_JOINT = re.compile(r"[\w.:-]{2}|<[<\w]")


class Edit(NamedTuple):
    span: Span
    text: str


def insertion(offset: int, text: str) -> Edit:
    return Edit(Span(offset, offset), text)


def replacement(text: str, where: Span | Tree, code: str) -> Edit:
    """Put code in place of other code, with a space where it would run into a neighbour."""
    before, after = text[: where.start][-1:], text[where.end : where.end + 1]
    left = " " if _JOINT.fullmatch(before + code[:1]) else ""
    right = " " if _JOINT.fullmatch(code[-1:] + after) else ""
    return Edit(Span(where.start, where.end), left + code + right)


def apply_edits(text: str, edits: Iterable[Edit], within: Span | Tree | None = None) -> str:
    """The text, or a part of it, with edits made. Insertions at one place keep their order."""
    position, end = (within.start, within.end) if within else (0, len(text))
    pieces = []
    for span, new in sorted(edits, key=lambda edit: edit.span):
        if span.start < position or span.end > end:
            raise ValueError(f"The edit at {span.start} overlaps another, or is out of range.")
        pieces += [text[position : span.start], new]
        position = span.end
    return "".join([*pieces, text[position:end]])


def fresh_name(wanted: str, taken: Container[str]) -> str:
    """The wanted name, or else the first free one of `name2`, `name3` and so on."""
    numbered = (f"{wanted}{number}" for number in count(2))
    return next(name for name in numbered if name not in taken) if wanted in taken else wanted


def covers(outer: Span | Tree, inner: Span | Tree) -> bool:
    return outer.start <= inner.start and inner.end <= outer.end
