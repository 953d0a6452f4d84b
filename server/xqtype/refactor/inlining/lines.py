"""Where lines of new code break. Widths leave out the indentation, which is added later."""

import re

_WIDTH = 80
_JOINED_WIDTH = 72
_WORD_JOINT = re.compile(r"[\w.:-]{2}")


def is_short(line: str) -> bool:
    return len(line) < _WIDTH


def space_between(before: str, after: str) -> str:
    return " " if _WORD_JOINT.fullmatch(before[-1:] + after[:1]) else ""


def shifted(text: str, margin: str) -> str:
    return re.sub(r"\n(?!\n)", f"\n{margin}", text)


def listed(texts: list[str]) -> str:
    line = ", ".join(texts)
    return line if "\n" not in line and len(line) <= _JOINED_WIDTH else ",\n".join(texts)


def on_one_line(lines: list[str], may_join: bool) -> str:
    line = " ".join(lines)
    return (
        line if may_join and "\n" not in line and len(line) <= _JOINED_WIDTH else "\n".join(lines)
    )
