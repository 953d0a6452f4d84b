"""The parse table as data: shipped in the wheel, or else built once and cached."""

import json
import os
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TypedDict

from xqtype.syntax.resources import grammar_path, grammar_text

START_SYMBOLS = ("unit", "lone_sequence_type")
SHIPPED_TABLE = "xquery.table.json"
CHECKOUT_CACHE = Path(__file__).with_name("__pycache__")
"""Where an editable install leaves the table for the grammar as it then was."""

# What a rule builds when it builds no node.
PASS = ""  # its only child
SPLICE = "_"  # a run of children for its parent


class TableData(TypedDict):
    """An action is the state to shift to, or `~n` to reduce by rule n."""

    rules: list[tuple[str, str, int, bool]]
    starts: dict[str, int]
    actions: list[dict[str, int]]
    gotos: list[dict[str, int]]
    forced: list[int]


@cache
def load_table() -> TableData:
    if shipped := _read(grammar_path(SHIPPED_TABLE)):
        return shipped
    grammar = grammar_text("xquery.lark")
    if prepared := _read(CHECKOUT_CACHE / _cached_name(grammar)):
        return prepared
    from platformdirs import user_cache_path

    return cached_table(grammar, user_cache_path("xqtype"))


def _cached_name(grammar: str) -> str:
    builder = Path(__file__).with_name("lalr.py").read_bytes()
    return f"xquery-{zlib.crc32(grammar.encode() + builder):08x}.json"


def cached_table(grammar: str, folder: Path) -> TableData:
    path = folder / _cached_name(grammar)
    if table := _read(path):
        return table
    table = build_table(grammar)
    with suppress(OSError):  # without a cache, each run builds the table again
        write_table(table, path)
    return table


def build_table(grammar: str) -> TableData:
    from xqtype.syntax.lalr import Automaton

    return Automaton(grammar).table()


def write_table(table: TableData, path: Path) -> None:
    """Writes in one step, so that another process never reads half a table."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{os.getpid()}.tmp")
    draft.write_text(json.dumps(table, separators=(",", ":"), sort_keys=True), encoding="utf-8")
    draft.replace(path)


def _read(path: Path) -> TableData | None:
    try:
        table: TableData = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
    return table
