"""The project around a file: where it starts, and what its other XQuery files say at a glance."""

import re
from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from xqtype.workspace.cells import DerivedMap
from xqtype.workspace.files import decode, is_xquery

if TYPE_CHECKING:
    from xqtype.workspace.workspace import Workspace

_REPOSITORIES = (".git", ".hg", ".svn")
_DESCRIPTORS = ("xqtype.toml", "expath-pkg.xml", "repo.xml", ".basexhome", "gradle.properties")
_NEVER_SOURCE = ("node_modules", "bower_components", "__pycache__")
_MOST_FOLDERS = 5_000
_MOST_FILES = 10_000
_GLANCE = 32 * 1024
_COMMENT = re.compile(r"\(:.*?:\)", re.DOTALL)
_MODULE_NAMESPACE = re.compile(
    r"""\b(import\s+)?module\s+namespace\s+[^\s=]+\s*=\s*["']([^"']*)["']"""
)


@dataclass(frozen=True, slots=True)
class Package:
    """What `expath-pkg.xml` and `repo.xml` say of the folder that holds them."""

    names: frozenset[str]
    """The names under which it may be installed."""
    modules: Mapping[str, str]
    """The file in `content` for each namespace or import URI."""


class Projects:
    """Every answer is a cell, which follows the disk."""

    def __init__(self, workspace: "Workspace") -> None:
        self._workspace = workspace
        self._disk = workspace.disk
        self.root = DerivedMap(workspace.graph, self._find_root)
        """The top folder of the project that holds a folder, if anything marks one."""
        self.namespace = DerivedMap(workspace.graph, self._read_namespace)
        """The namespace of a library. None for any other file."""
        self.libraries = DerivedMap(workspace.graph, self._index_libraries)
        """The libraries in and below a folder, by namespace."""
        self.package = DerivedMap(workspace.graph, self._read_package)

    def folders_up_from(self, folder: Path) -> list[Path]:
        """This folder and those above it in its project."""
        root = self.root.get(folder) or folder
        above = [folder, *folder.parents]
        return above[: above.index(root) + 1]

    def files_below(self, top: Path, most_folders: int = _MOST_FOLDERS) -> Iterator[Path]:
        """The XQuery files, those in higher folders first."""
        pending = deque([top])
        for _ in range(most_folders):
            if not pending:
                return
            folder = pending.popleft()
            folders, files = self._disk.listing(folder)
            yield from filter(is_xquery, (folder / name for name in files if ".x" in name.lower()))
            pending += [folder / name for name in folders if _may_hold_source(name)]

    def glance(self, path: Path) -> str:
        """The start of a file's text."""
        if self._disk.stamp(path) is None:
            return ""
        try:
            with path.open("rb") as stream:
                return decode(path, stream.read(_GLANCE)).text
        except OSError:
            return ""

    def code_at_a_glance(self, path: Path) -> str:
        return _COMMENT.sub(" ", self.glance(path))

    def _find_root(self, folder: Path) -> Path | None:
        above, exists = [folder, *folder.parents], self._disk.exists
        for candidates in (
            (each for each in above if any(exists(each / name) for name in _REPOSITORIES)),
            (each for each in reversed(above) if each in self._workspace.options.folders),
            (each for each in above if any(exists(each / name) for name in _DESCRIPTORS)),
        ):
            if root := next(candidates, None):
                return root
        return None

    def _read_namespace(self, path: Path) -> str | None:
        found = _MODULE_NAMESPACE.search(self.code_at_a_glance(path))
        return found[2].strip() if found and not found[1] else None

    def _index_libraries(self, top: Path) -> Mapping[str, list[Path]]:
        libraries: dict[str, list[Path]] = {}
        for path in islice(self.files_below(top), _MOST_FILES):
            self._workspace.graph.checkpoint()
            if namespace := self.namespace.get(path):
                libraries.setdefault(namespace, []).append(path)
        return libraries

    def _read_package(self, folder: Path) -> Package:
        """By patterns, since these files are often templates that a build has yet to fill in."""
        descriptor = self.glance(folder / "expath-pkg.xml")
        names = re.findall(r"""\babbrev\s*=\s*["']([^"']*)""", descriptor)
        names += _texts("target", self.glance(folder / "repo.xml"))
        modules = {
            uri: file
            for entry in re.findall(r"<xquery>(.*?)</xquery>", descriptor, re.DOTALL)
            for file in _texts("file", entry)
            for uri in (*_texts("namespace", entry), *_texts("import-uri", entry))
        }
        return Package(frozenset(names), modules)


def _texts(element: str, xml: str) -> list[str]:
    return [each.strip() for each in re.findall(f"<{element}>([^<]*)</{element}>", xml)]


def _may_hold_source(folder: str) -> bool:
    return not folder.startswith(".") and folder not in _NEVER_SOURCE
