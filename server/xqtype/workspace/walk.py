"""Finds the XQuery files in a folder."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path

from xqtype.workspace.files import FileError, is_xquery, read_file
from xqtype.workspace.patterns import Patterns, any_matches

_NEVER_SOURCE = {".git", ".hg", ".svn", ".venv", "node_modules"}


def walk(folder: Path, excluded: Callable[[Path], Patterns]) -> Iterator[Path]:
    """Each XQuery file once, in order of name, but for those that Git or the user leaves out.

    `excluded` gives the `exclude` setting that holds in a folder. Links are followed last, so
    that a file goes by its own name if it can.
    """
    seen: set[str] = set()
    links: list[tuple[Path, tuple[Patterns, ...]]] = []

    def visit(path: Path, ignored: tuple[Patterns, ...]) -> Iterator[Path]:
        real = os.path.realpath(path)
        if real in seen:
            return
        seen.add(real)
        if not path.is_dir():
            yield path
            return
        ignored += _gitignore(path)
        exclusions = excluded(path)
        for entry in _entries(path):
            child, is_folder = Path(entry.path), os.path.isdir(entry)
            if not is_folder and not (is_xquery(child) and os.path.isfile(entry)):
                continue
            if exclusions.verdict(child, is_folder) or any_matches(ignored, child, is_folder):
                continue
            if entry.is_symlink():
                links.append((child, ignored))
            else:
                yield from visit(child, ignored)

    yield from visit(folder, _inherited_gitignores(folder))
    while links:
        yield from visit(*links.pop(0))


def _entries(folder: Path) -> list[os.DirEntry[str]]:
    try:
        with os.scandir(folder) as entries:
            wanted = [entry for entry in entries if entry.name not in _NEVER_SOURCE]
    except OSError:
        return []
    return sorted(wanted, key=lambda entry: entry.name)


def _gitignore(folder: Path) -> tuple[Patterns, ...]:
    try:
        return (Patterns(folder, tuple(read_file(folder / ".gitignore").text.splitlines())),)
    except FileError:
        return ()


def _inherited_gitignores(folder: Path) -> tuple[Patterns, ...]:
    """Those above a folder in its repository. A folder that they ignore was asked for anyway."""
    found: tuple[Patterns, ...] = ()
    for each in (folder, *folder.parents):
        if each != folder:
            found = _gitignore(each) + found
        if os.path.exists(each / ".git"):
            return () if any_matches(found, folder, is_folder=True) else found
    return ()
