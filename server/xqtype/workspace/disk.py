"""What the workspace has seen of the file system, so that it can tell what has changed."""

import glob
import os
import stat
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, TypeVar, cast
from weakref import WeakValueDictionary

from xqtype.workspace.cells import Graph, Input

Seen = TypeVar("Seen")
Stamp = tuple[int, int, int]


class Disk:
    """A cell that asks a question here is computed again when `poll` finds another answer."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._answers: WeakValueDictionary[tuple[Callable[[Any], Any], Hashable], Input[Any]]
        self._answers = WeakValueDictionary()

    def stamp(self, path: Path) -> Stamp | None:
        """Something that changes when the file does. None if there is no such file."""
        return self._ask(stamp_of, path)

    def is_file(self, path: Path) -> bool:
        return self._ask(os.path.isfile, path)

    def exists(self, path: Path) -> bool:
        return self._ask(os.path.exists, path)

    def listing(self, folder: Path) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The names of the folders in a folder, without links, and of all else in it."""
        return self._ask(_listing, folder)

    def glob(self, folder: Path, pattern: str) -> tuple[Path, ...]:
        return self._ask(_matches, os.path.join(glob.escape(str(folder)), pattern))

    def poll(self) -> bool:
        """Ask every question that still matters again, and say whether any answer changed."""
        changed = False
        for (probe, subject), answer in list(self._answers.items()):
            changed |= answer.set(probe(subject))
        return changed

    def _ask(self, probe: Callable[[Any], Seen], subject: Hashable) -> Seen:
        answer = self._answers.get((probe, subject))
        if answer is None:
            answer = self._answers[probe, subject] = Input(self._graph, probe(subject))
        return cast(Seen, answer.get())


def canonical(path: Path) -> Path:
    """The one name by which the workspace knows a file."""
    return Path(os.path.realpath(path))


def stamp_of(path: Path) -> Stamp | None:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    if not stat.S_ISREG(status.st_mode):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def _listing(folder: Path) -> tuple[tuple[str, ...], tuple[str, ...]]:
    try:
        with os.scandir(folder) as entries:
            found = sorted((each.name, each.is_dir(follow_symlinks=False)) for each in entries)
    except OSError:
        return (), ()
    folders = tuple(name for name, is_folder in found if is_folder)
    return folders, tuple(name for name, is_folder in found if not is_folder)


def _matches(pattern: str) -> tuple[Path, ...]:
    found = {canonical(Path(name)) for name in glob.iglob(pattern, recursive=True)}
    return tuple(sorted(filter(os.path.isfile, found)))
