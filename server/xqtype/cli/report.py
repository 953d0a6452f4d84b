"""Findings with their places in a file, and as text for people."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from unicodedata import combining, east_asian_width

import click

from xqtype.checks.findings import Finding
from xqtype.cli.status import printable
from xqtype.syntax.lines import LineIndex
from xqtype.syntax.tree import Span

_COLOURS = {"error": "red", "warning": "yellow", "info": "blue", "hint": "cyan"}
_CONTEXT = 80
"""How many characters of a long line are shown on each side of the place."""


@dataclass(frozen=True, slots=True)
class Entry:
    """Lines and columns count from 1, in characters. The end is the first one not included."""

    file: str
    line: int
    column: int
    end_line: int
    end_column: int
    severity: str
    code: str
    message: str
    excerpt: tuple[str, str, str] = ("", "", "")
    """The first line: before the place, within it and after it."""


def entries(path: Path, text: str, findings: Iterable[Finding]) -> list[Entry]:
    findings = list(findings)
    lines = LineIndex(text if findings else "")
    return [_entry(path, lines, finding) for finding in findings]


def _entry(path: Path, lines: LineIndex, finding: Finding) -> Entry:
    line, column = lines.position(finding.span.start)
    end_line, end_column = lines.position(finding.span.end)
    return Entry(
        str(path),
        line + 1,
        column + 1,
        end_line + 1,
        end_column + 1,
        finding.severity.value,
        finding.code,
        finding.message,
        _excerpt(lines, line, finding.span),
    )


def _excerpt(lines: LineIndex, line: int, span: Span) -> tuple[str, str, str]:
    text, line_start, line_end = lines.text, lines.starts[line], lines.line_end(line)
    start = min(span.start, line_end)
    end = min(span.end, line_end, start + _CONTEXT)
    first, last = max(start - _CONTEXT, line_start), min(end + _CONTEXT, line_end)
    return (
        "…" * (first > line_start) + text[first:start],
        text[start:end],
        text[end:last] + "…" * (last < line_end),
    )


def echo_entry(entry: Entry, err: bool = False) -> None:
    """The place and the message, and beneath them the source line with carets."""
    colour = _COLOURS[entry.severity]
    place = click.style(printable(f"{entry.file}:{entry.line}:{entry.column}:"), bold=True)
    label = click.style(f"{entry.severity}[{entry.code}]:", fg=colour, bold=True)
    text = f"{place} {label} {printable(entry.message)}\n"
    before, within, after = (printable(part).replace("\t", "    ") for part in entry.excerpt)
    if before or within or after:
        carets = click.style("^" * max(_width(within), 1), fg=colour, bold=True)
        number = f"{entry.line:4}"
        text += f"{number} | {before}{within}{after}\n"
        text += f"{' ' * len(number)} | {' ' * _width(before)}{carets}\n"
    click.echo(text, err=err, color=False if os.environ.get("NO_COLOR") else None)


def _width(text: str) -> int:
    """How many cells of a terminal a text fills."""
    return sum(1 + (east_asian_width(each) in "WF") for each in text if not combining(each))
