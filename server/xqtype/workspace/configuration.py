"""`xqtype.toml`, and the options by which a command line or an editor overrules it."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from xqtype.core.dialects import DIALECTS
from xqtype.core.spelling import did_you_mean, nearest
from xqtype.workspace.disk import canonical
from xqtype.workspace.files import FileError, read_file
from xqtype.workspace.patterns import Patterns, is_pattern

FILE_NAME = "xqtype.toml"
DIALECT_NAMES = tuple(dict.fromkeys(["auto", "w3c", "basex", "exist", "marklogic", *DIALECTS]))
LEVELS = ("off", "hint", "info", "warning", "error")

Kind = TypeVar("Kind")


class ConfigurationError(Exception):
    """The message names the file, and what is wrong in it."""


@dataclass(frozen=True, slots=True)
class Options:
    """What holds for a whole workspace. The defaults leave each choice to `xqtype.toml`."""

    schema: Path | None = None
    dialect: str | None = None
    strict: bool = False
    module_locations: Mapping[str, tuple[Path, ...]] = field(default_factory=dict)
    """The files of a module namespace, in place of whatever an import says."""
    schema_locations: Mapping[str, tuple[Path, ...]] = field(default_factory=dict)
    """The same for `import schema`."""
    folders: tuple[Path, ...] = ()
    """Those on the command line or open in the editor, by their canonical names."""


@dataclass(frozen=True, slots=True)
class SchemaEntry:
    """One `[[schemas]]` table. It has either a file or samples."""

    file: Path | None
    samples: tuple[str, ...]
    root: str | None
    queries: Patterns | None
    documents: tuple[str, ...] | None


@dataclass(frozen=True, slots=True)
class Configuration:
    folder: Path | None = None
    """Where the file is. None if there is no file."""
    dialect: str = "auto"
    strict: bool = False
    module_paths: tuple[Path, ...] = ()
    exclude: Patterns = field(default_factory=lambda: Patterns(Path(), ()))
    schemas: tuple[SchemaEntry, ...] = ()
    rules: Mapping[str, str] = field(default_factory=dict)
    """One of `LEVELS` for each code that is named."""
    stubs: tuple[Path, ...] = ()
    """The libraries whose functions and variables need no import."""


def read_configuration(path: Path, codes: Collection[str]) -> Configuration:
    """Raises ConfigurationError. `codes` are the keys that `[rules]` may have."""
    import tomllib

    try:
        text = read_file(path).text.replace("\r\n", "\n").replace("\r", "\n")
        values = tomllib.loads(text)
    except FileError as error:
        raise ConfigurationError(str(error)) from error
    except tomllib.TOMLDecodeError as error:
        raise ConfigurationError(f"{path}: {error}{_culprit(text, error)}") from error
    top = _Table(path, values, "")
    top.allow_only(["dialect", "strict", "module-paths", "exclude", "schemas", "rules", "stubs"])
    rules = top.table("rules")
    rules.allow_only(codes, noun="rule")
    return Configuration(
        path.parent,
        top.choice("dialect", DIALECT_NAMES) or "auto",
        top.value("strict", bool, "true or false") or False,
        tuple(path.parent / each for each in top.strings("module-paths") or ()),
        top.patterns("exclude") or Patterns(path.parent, ()),
        tuple(map(_schema_entry, top.tables("schemas"))),
        {code: level for code in rules.values if (level := rules.choice(code, LEVELS))},
        tuple(canonical(path.parent / each) for each in top.strings("stubs") or ()),
    )


def _culprit(text: str, error: Exception) -> str:
    """The line that tomllib names. Its `repr` shows a space that is not one."""
    place = re.search(r"at line (\d+),", str(error))
    lines = text.split("\n")
    return f": {lines[int(place[1]) - 1][:200]!r}" if place else ""


def _schema_entry(table: "_Table") -> SchemaEntry:
    table.allow_only(["file", "samples", "root", "queries", "documents"])
    file, samples = table.value("file", str, "a string"), table.strings("samples")
    if bool(file) == bool(samples):
        table.fail("Each `[[schemas]]` needs either `file` or `samples`.")
    return SchemaEntry(
        table.path.parent / file if file else None,
        samples or (),
        table.value("root", str, "a string"),
        table.patterns("queries"),
        table.strings("documents"),
    )


@dataclass(frozen=True, slots=True)
class _Table:
    """A TOML table whose values are checked as they are read. An absent one is None."""

    path: Path
    values: Mapping[str, Any]
    place: str

    def fail(self, problem: str) -> NoReturn:
        raise ConfigurationError(f"{self.path}: {problem}")

    def allow_only(self, keys: Collection[str], noun: str = "key") -> None:
        for key in self.values:
            if key not in keys:
                self.fail(f"There is no {noun} `{key}`{self.place}.{advice(key, keys)}")

    def value(self, key: str, kind: type[Kind], wanted: str) -> Kind | None:
        value = self.values.get(key)
        if value is not None and not isinstance(value, kind):
            self.fail(f"`{key}`{self.place} must be {wanted}, not {value!r}.")
        return value

    def choice(self, key: str, choices: Collection[str]) -> str | None:
        value = self.values.get(key)
        if value is not None and value not in choices:
            self.fail(f"`{key}`{self.place} cannot be `{value}`.{advice(str(value), choices)}")
        return value

    def strings(self, key: str) -> tuple[str, ...] | None:
        listed = self._list(key, str, 'a list of strings, such as ["a", "b"]')
        return None if listed is None else tuple(listed)

    def patterns(self, key: str) -> Patterns | None:
        lines = self.strings(key)
        for line in lines or ():
            if not is_pattern(line):
                self.fail(f"`{line}` in `{key}` is not a path pattern.")
        return None if lines is None else Patterns(self.path.parent, lines)

    def table(self, key: str) -> "_Table":
        values = self.value(key, dict, f"a table, which starts with `[{key}]`")
        return _Table(self.path, values or {}, f" in `[{key}]`")

    def tables(self, key: str) -> "list[_Table]":
        listed = self._list(key, dict, f"a list of tables, each of which starts with `[[{key}]]`")
        return [_Table(self.path, values, f" in `[[{key}]]`") for values in listed or ()]

    def _list(self, key: str, kind: type[Kind], wanted: str) -> list[Kind] | None:
        listed = self.value(key, list, wanted)
        if listed and not all(isinstance(each, kind) for each in listed):
            self.fail(f"`{key}`{self.place} must be {wanted}, not {listed!r}.")
        return listed


def advice(wrong: str, choices: Collection[str]) -> str:
    """A sentence that names the nearest right word, or else all of them if they are few."""
    longer = (each for each in choices if wrong and each.startswith(wrong.lower()))
    meant = nearest(wrong, choices) or next(longer, None)
    if meant or len(choices) > 8:
        return did_you_mean(meant)
    return f" The choices are {', '.join(f'`{each}`' for each in choices)}."
