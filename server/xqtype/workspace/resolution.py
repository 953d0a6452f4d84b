"""Which files an import or a document's URI stands for."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urlsplit

from xqtype.core.header import Import
from xqtype.workspace.configuration import Configuration, Options
from xqtype.workspace.disk import Disk, canonical
from xqtype.workspace.files import EXTENSIONS


@dataclass(frozen=True, slots=True)
class Resolver:
    """The rules for the URIs in one module."""

    path: Path
    base_uri: str | None
    configuration: Configuration
    options: Options
    disk: Disk

    def modules(self, wanted: Import) -> tuple[Path | None, ...]:
        """A file for each location of an import, or None for one that cannot be found."""
        if known := self.options.module_locations.get(wanted.uri):
            return tuple(map(canonical, known))
        if not wanted.locations:
            return (self._first(self._by_namespace(wanted.uri)),)
        return tuple(self._first(self._by_location(each.uri)) for each in wanted.locations)

    def document(self, uri: str) -> Path | None:
        path = local_path(uri)
        return self._first(base / path for base in self._bases()) if path else None

    def _by_location(self, uri: str) -> Iterator[Path]:
        if path := local_path(uri):
            yield from (base / path for base in self._bases())
            for folder in self.configuration.module_paths:
                yield folder / path.relative_to(path.anchor)

    def _by_namespace(self, uri: str) -> Iterator[Path]:
        """`import module "util.xqm"` names its file, with or without the extension."""
        for extension in ("", *EXTENSIONS):
            yield from self._by_location(uri + extension)

    def _bases(self) -> Iterator[Path]:
        """The declared base URI's folder, if it is local, and the module's own."""
        if self.base_uri and (base := local_path(self.base_uri)):
            yield self.path.parent / (base if self.base_uri.endswith("/") else base.parent)
        yield self.path.parent

    def _first(self, candidates: Iterator[Path]) -> Path | None:
        return next(filter(self.disk.is_file, map(canonical, candidates)), None)


def local_path(uri: str) -> Path | None:
    """The path in a relative or `file:` URI. None for any other."""
    try:
        parts = urlsplit(uri)
    except ValueError:
        return None
    if len(parts.scheme) == 1:  # A Windows drive.
        return Path(uri)
    path = unquote(parts.path)
    is_local = parts.scheme in ("", "file") and parts.netloc in ("", "localhost")
    if not is_local or not path or "\0" in path:
        return None
    return Path(path[1:] if path[2:3] == ":" and parts.scheme else path)
