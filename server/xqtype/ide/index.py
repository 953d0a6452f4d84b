"""What each file of a project declares. It keeps no trees, so it stays small."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from xqtype.core.dialects import DIALECTS
from xqtype.core.header import HEADER_KINDS, read_header
from xqtype.ide.outline import Entry, EntryKind, outline
from xqtype.syntax.module import ParsedModule
from xqtype.workspace.files import FileError, TextFile
from xqtype.workspace.module import Module
from xqtype.workspace.workspace import Workspace

_MOST_READ_IN_PASSING = 50_000
"""How many characters a request that must be quick parses, before it makes do with the rest."""

_PREDECLARED = frozenset(uri for each in DIALECTS.values() for uri in each.namespaces.values())
_ESCAPED = re.compile(r"""[&<"'\s]""")
_NAMED = (EntryKind.MODULE, EntryKind.TYPE, EntryKind.VARIABLE, EntryKind.FUNCTION)


@dataclass(frozen=True, slots=True)
class Outline:
    file: TextFile
    namespace: str | None
    """None for a main module."""
    prefix: str
    """The one that a library has for its own namespace."""
    bindings: Mapping[str, str]
    entries: tuple[Entry, ...]
    words: str
    """The names of the entries, one a line, to search them all at once."""

    @property
    def path(self) -> Path:
        return self.file.path


class Index:
    def __init__(self, workspace: Workspace, files: Callable[[bool], Sequence[Path]]) -> None:
        """`files` lists the project, and is told whether it may take its time."""
        self._workspace = workspace
        self._files = files
        self._outlines: dict[Path, Outline] = {}
        self.is_complete = True
        """Whether the last call of `libraries` could bring every file up to date."""

    def outline(self, path: Path) -> Outline | None:
        """None for a file that cannot be read."""
        file = self._workspace.file(path)
        if isinstance(file, FileError):
            self._outlines.pop(path, None)
        elif not self._is_current(file):
            self._outlines[path] = _read(file, self._workspace.parsed(file))
        return self._outlines.get(path)

    def outlines(self) -> Iterator[Outline]:
        files = self._files(True)
        for gone in self._outlines.keys() - files:
            del self._outlines[gone]
        return filter(None, map(self.outline, files))

    def libraries(self, importer: Module) -> list[Outline]:
        """Those that a module could import, as far as that can be said at once."""
        allowance, found = _MOST_READ_IN_PASSING, []
        for path in self._files(False):
            known = self._outlines.get(path)
            if path == importer.path or (known is None and allowance < 0):
                continue
            if allowance >= 0 and (current := self.outline(path)) is not known:
                allowance, known = allowance - len(current.file.text if current else ""), current
            if known and known.namespace:
                found.append(known)
        self.is_complete = allowance >= 0
        return found

    def modules_mentioning(self, word: str, namespace: str = "") -> Iterator[Module]:
        """Those that may hold this name. Searching a text costs far less than loading it."""
        is_spelt_out = namespace not in _PREDECLARED and not _ESCAPED.search(namespace)
        uri = namespace if is_spelt_out else ""
        for path in self._files(True):
            self._workspace.graph.checkpoint()
            file = self._workspace.file(path)
            if isinstance(file, TextFile) and word in file.text and uri in file.text:
                yield self._workspace.module(path)

    def _is_current(self, file: TextFile) -> bool:
        known = self._outlines.get(file.path)
        return known is not None and (known.file is file or known.file.text == file.text)


def _read(file: TextFile, parsed: ParsedModule) -> Outline:
    header = read_header(unit for unit in parsed.units if unit.tree.kind in HEADER_KINDS)
    entries = tuple([each for each in outline(parsed) if each.kind in _NAMED])
    return Outline(
        file,
        header.target_namespace,
        next((each.written for each in entries if each.kind is EntryKind.MODULE), "lib"),
        {each.prefix: each.uri for each in header.bindings},
        entries,
        "\n".join(each.title for each in entries),
    )
