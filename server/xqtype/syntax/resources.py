"""Finds the grammars, which lie inside an installed package and at the top of a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]


def grammar_path(name: str) -> Path:
    installed = _PACKAGE / "grammars"
    return (installed if installed.is_dir() else _PACKAGE.parents[1] / "grammars") / name


def grammar_text(name: str) -> str:
    """The text of a grammar, by its file name: `xquery.lark`."""
    return grammar_path(name).read_text(encoding="utf-8")
