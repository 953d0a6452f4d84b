"""The files behind one grammar: finds them, reads them, and records what they held."""

import gzip
import hashlib
import os
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from xqtype.schema.catalogs import Catalogs, local_path
from xqtype.schema.decoding import decoded_chunks
from xqtype.schema.errors import SchemaError

SYSTEM_CATALOG = Path("/etc/xml/catalog")


def fingerprint(path: Path) -> str | None:
    """A hash of the file's content, or None if there is no such file to read."""
    try:
        if not path.is_file():
            return None
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except (OSError, ValueError):
        return None


def catalog_files(folder: Path, explicit: Iterable[Path]) -> list[Path]:
    """The XML catalogs for a schema in this folder, in the order that they are asked."""
    listed = os.environ.get("XML_CATALOG_FILES")
    system = [SYSTEM_CATALOG] if listed is None else [local_path(each) for each in listed.split()]
    return [each.absolute() for each in (*explicit, folder / "catalog.xml", *system) if each]


class Sources:
    """All reading goes through here, and nothing here can reach the network."""

    def __init__(self, catalogs: Iterable[Path] = ()) -> None:
        self.fingerprints: dict[Path, str | None] = {}
        """Missing files are listed too, since a grammar changes when one appears."""
        self.warnings: list[SchemaError] = []
        self._catalogs = Catalogs(catalogs, self.exists)
        self._missing: set[str] = set()

    def exists(self, path: Path) -> bool:
        if path not in self.fingerprints:
            self.fingerprints[path] = fingerprint(path)
        return self.fingerprints[path] is not None

    def find(self, location: str, folder: Path, public_id: str | None = None) -> Path | None:
        """The local file that a reference stands for: itself, or what a catalog maps it to."""
        direct = local_path(location, folder)
        if direct and self.exists(direct):
            return direct
        mapped = self._catalogs.resolve(location, public_id)
        return mapped if mapped and self.exists(mapped) else None

    def include(
        self, location: str, file: Path, line: int | None, public_id: str | None = None
    ) -> Path | None:
        """The file that another one refers to. If it is missing, that is one warning."""
        found = self.find(location, file.parent, public_id)
        if found is None and location not in self._missing:
            self._missing.add(location)
            self.warnings.append(SchemaError(not_found(location), file, line))
        return found

    def require(self, path: Path) -> None:
        if not self.exists(path):
            raise SchemaError(_why_unreadable(path), path)

    def chunks(self, path: Path) -> Iterator[str]:
        self.require(path)
        return read_chunks(path)

    def text(self, path: Path) -> str:
        return "".join(self.chunks(path))


def read_chunks(path: Path) -> Iterator[str]:
    if not os.path.isfile(path):
        raise SchemaError(_why_unreadable(path), path)
    try:
        with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as stream:
            yield from decoded_chunks(stream)
    except (OSError, EOFError, zlib.error, LookupError, UnicodeError) as error:
        raise SchemaError(f"cannot be read: {error}", path) from None


def not_found(location: str) -> str:
    if local_path(location):
        return f"cannot find '{location}'"
    return f"'{location}' is remote and is never fetched: map it to a file in an XML catalog"


def _why_unreadable(path: Path) -> str:
    if os.path.isdir(path):
        return "this is a folder, not a file"
    return "cannot be read" if os.path.exists(path) else "no such file"
