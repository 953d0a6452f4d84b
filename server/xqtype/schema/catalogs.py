"""OASIS XML catalogs, which map remote locations and public identifiers to local files."""

import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import unquote, urljoin, urlsplit

from xqtype.types.names import XML

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_CATALOG = "{urn:oasis:names:tc:entity:xmlns:xml:catalog}"

_ENTRIES = {
    # tag: the kind of entry, the attribute to match, and the attribute with the target
    "system": ("exact", "systemId", "uri"),
    "uri": ("exact", "name", "uri"),
    "public": ("exact", "publicId", "uri"),
    "rewriteSystem": ("rewrite", "systemIdStartString", "rewritePrefix"),
    "rewriteURI": ("rewrite", "uriStartString", "rewritePrefix"),
    "systemSuffix": ("suffix", "systemIdSuffix", "uri"),
    "uriSuffix": ("suffix", "uriSuffix", "uri"),
    "delegateSystem": ("delegate", "systemIdStartString", "catalog"),
    "delegateURI": ("delegate", "uriStartString", "catalog"),
    "delegatePublic": ("delegate", "publicIdStartString", "catalog"),
    "nextCatalog": ("delegate", "", "catalog"),
}
_PRECEDENCE = ("exact", "rewrite", "suffix", "delegate")


class _Entry(NamedTuple):
    kind: str
    key: str
    target: str


def local_path(location: str, folder: Path = Path()) -> Path | None:
    """The file that a path or URI names, or None if it is not on this machine."""
    try:
        parts = urlsplit(location)
    except ValueError:
        return None
    if parts.netloc not in ("", "localhost") or location.startswith("\\\\"):
        return None
    if parts.scheme == "file":
        path = unquote(parts.path)
        location = path[1:] if path[2:3] == ":" else path  # file:///C:/folder
    elif len(parts.scheme) > 1:  # one letter is a drive
        return None
    elif not os.path.exists(folder / location):
        location = unquote(location)
    return Path(os.path.abspath(folder / location))


class Catalogs:
    """Catalog files are read only when a lookup gets to them. A broken one is skipped."""

    def __init__(self, files: Iterable[Path], exists: Callable[[Path], bool]) -> None:
        self._files = list(files)
        self._exists = exists
        self._entries: dict[Path, list[_Entry]] = {}

    def resolve(self, location: str, public_id: str | None = None) -> Path | None:
        for identifier in filter(None, (location, " ".join((public_id or "").split()))):
            seen: set[Path] = set()
            for file in self._files:
                if target := self._look_up(identifier, file, seen):
                    return local_path(target)
        return None

    def _look_up(self, identifier: str, file: Path | None, seen: set[Path]) -> str | None:
        if file is None or file in seen:
            return None
        seen.add(file)
        for kind, key, target in self._entries_of(file):
            if (kind == "exact" and identifier == key) or (
                kind == "suffix" and identifier.endswith(key)
            ):
                return target
            if kind == "rewrite" and identifier.startswith(key):
                return target + identifier.removeprefix(key)
            if kind == "delegate" and identifier.startswith(key):
                found = self._look_up(identifier, local_path(target), seen)
                if found:
                    return found
        return None

    def _entries_of(self, file: Path) -> list[_Entry]:
        if file not in self._entries:
            entries = _read_catalog(file) if self._exists(file) else []
            entries.sort(key=lambda entry: (_PRECEDENCE.index(entry.kind), -len(entry.key)))
            self._entries[file] = entries
        return self._entries[file]


def _read_catalog(file: Path) -> list[_Entry]:
    from xml.etree.ElementTree import ParseError, parse

    try:
        return list(_entries_under(parse(file).getroot(), file.as_uri()))
    except (ParseError, OSError, ValueError, LookupError):
        return []


def _entries_under(element: "Element", base: str) -> Iterator[_Entry]:
    base = urljoin(base, element.get(f"{{{XML}}}base", ""))
    if known := _ENTRIES.get(element.tag.removeprefix(_CATALOG)):
        kind, key, target = known
        yield _Entry(kind, element.get(key, ""), urljoin(base, element.get(target, "")))
    for child in element:
        yield from _entries_under(child, base)
