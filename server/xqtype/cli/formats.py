"""Findings for programs to read."""

import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from urllib.parse import quote

from xqtype.checks.registry import RULES
from xqtype.cli.report import Entry
from xqtype.version import VERSION

_GITHUB_DATA = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_GITHUB_PROPERTY = _GITHUB_DATA | str.maketrans({":": "%3A", ",": "%2C"})
_SARIF_TEXT = str.maketrans({"[": r"\[", "]": r"\]", "\\": "\\\\", "{": "{{", "}": "}}"})
_GRAVE = ("error", "warning")


def as_json(entries: Sequence[Entry]) -> str:
    objects = [
        {
            "file": entry.file,
            "line": entry.line,
            "column": entry.column,
            "endLine": entry.end_line,
            "endColumn": entry.end_column,
            "severity": entry.severity,
            "code": entry.code,
            "message": entry.message,
        }
        for entry in entries
    ]
    return json.dumps(objects, indent=2) + "\n"


def as_github(entries: Sequence[Entry]) -> str:
    return "".join(map(_annotation, entries))


def _annotation(entry: Entry) -> str:
    place: dict[str, object] = {"file": entry.file, "line": entry.line, "endLine": entry.end_line}
    if entry.line == entry.end_line:  # GitHub takes columns only within one line.
        place |= {"col": entry.column, "endColumn": entry.end_column}
    place["title"] = f"xqtype ({entry.code})"
    listed = ",".join(f"{key}={str(to).translate(_GITHUB_PROPERTY)}" for key, to in place.items())
    level = entry.severity if entry.severity in _GRAVE else "notice"
    return f"::{level} {listed}::{entry.message.translate(_GITHUB_DATA)}\n"


def as_sarif(entries: Sequence[Entry]) -> str:
    codes = sorted({entry.code for entry in entries})
    driver = {"name": "xqtype", "version": VERSION, "rules": [*map(_sarif_rule, codes)]}
    run = {
        "tool": {"driver": driver},
        "columnKind": "unicodeCodePoints",
        "results": [*map(_sarif_result, entries)],
    }
    schema = "https://json.schemastore.org/sarif-2.1.0.json"
    return json.dumps({"$schema": schema, "version": "2.1.0", "runs": [run]}, indent=2) + "\n"


def _sarif_rule(code: str) -> dict[str, object]:
    rule = RULES.get(code)
    return {"id": code, **({"shortDescription": {"text": rule.summary}} if rule else {})}


def _sarif_result(entry: Entry) -> dict[str, object]:
    path = Path(entry.file)
    uri = path.as_uri() if path.is_absolute() else quote(path.as_posix(), errors="surrogateescape")
    region = {
        "startLine": entry.line,
        "startColumn": entry.column,
        "endLine": entry.end_line,
        "endColumn": entry.end_column,
    }
    return {
        "ruleId": entry.code,
        "level": entry.severity if entry.severity in _GRAVE else "note",
        "message": {"text": entry.message.translate(_SARIF_TEXT)},
        "locations": [{"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}],
    }


FORMATS: Mapping[str, Callable[[Sequence[Entry]], str]] = {
    "json": as_json,
    "github": as_github,
    "sarif": as_sarif,
}
