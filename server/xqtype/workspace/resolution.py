"""Which files an import or a document's URI stands for."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, takewhile
from pathlib import Path
from urllib.parse import unquote, urlsplit

from xqtype.core.catalog.functions import vendor_namespaces
from xqtype.core.dialects import DIALECTS, STANDARD_NAMESPACES
from xqtype.core.header import Import
from xqtype.workspace.configuration import Configuration, Options
from xqtype.workspace.disk import Disk, canonical
from xqtype.workspace.files import EXTENSIONS
from xqtype.workspace.projects import Projects

_DATABASE_SCHEME = re.compile(r"^xmldb:(?:exist:)?(?://[^/]*)?")
_JAVA_CLASS = re.compile(r"(?:\w+\.)+[A-Z]\w*")


@dataclass(frozen=True, slots=True)
class Resolver:
    """The rules for the URIs in one module."""

    path: Path
    base_uri: str | None
    configuration: Configuration
    options: Options
    disk: Disk
    projects: Projects
    dialect: str

    def modules(self, wanted: Import) -> tuple[Path | None, ...]:
        """A file for each location of an import, or None for one that cannot be found.

        Nothing at all for a module that comes with the engine.
        """
        if known := self.options.module_locations.get(wanted.uri):
            return tuple(map(canonical, known))
        if wanted.locations:
            found = [self._at(each.uri, wanted.uri) for each in wanted.locations]
        else:
            found = [self._by_namespace(wanted.uri)]
        if any(found):
            return tuple(found)
        namespace = self.projects.namespace.get
        if stubs := [each for each in self.configuration.stubs if namespace(each) == wanted.uri]:
            return tuple(stubs)
        return () if self._comes_with_engine(wanted) else tuple(found)

    def document(self, uri: str) -> Path | None:
        path = local_path(uri)
        return self._first(base / path for base in self._bases()) if path else None

    def _comes_with_engine(self, wanted: Import) -> bool:
        dialect = DIALECTS[self.dialect]
        if wanted.locations:
            return all(each.uri.startswith(dialect.own_locations) for each in wanted.locations)
        is_class = self.dialect == "basex" and _JAVA_CLASS.fullmatch(wanted.uri)
        is_predeclared = self.dialect != "w3c" and wanted.uri in dialect.namespaces.values()
        return bool(is_class) or is_predeclared or wanted.uri.startswith(dialect.own_namespaces)

    def _at(self, location: str, namespace: str) -> Path | None:
        """Where the location plainly leads, or else a likely library of that namespace."""
        if location.startswith(DIALECTS[self.dialect].own_locations):
            return self._first(self._by_location(location))
        location = _DATABASE_SCHEME.sub("", location)
        path = local_path(location)
        if found := self._first(self._by_location(location)):
            return found
        if path is None:
            return self._first(self._in_package(location))
        if not path.anchor and self.dialect in ("w3c", "basex"):
            return None
        rooted = list(filter(self.disk.is_file, map(canonical, self._under_roots(path))))
        fitting = (each for each in rooted if self.projects.namespace.get(each) == namespace)
        return next(fitting, None) or self._nearest(namespace, path)

    def _by_location(self, uri: str) -> Iterator[Path]:
        if path := local_path(uri):
            yield from (base / path for base in self._bases())
            for folder in self.configuration.module_paths:
                yield folder / path.relative_to(path.anchor)

    def _under_roots(self, path: Path) -> Iterator[Path]:
        """The engine counts from a root that only it knows, so any folder above may be that."""
        parts = path.relative_to(path.anchor).parts
        for folder in self.path.parents:
            yield folder.joinpath(*parts)
            if parts[:2] == ("db", "apps") and parts[3:]:
                yield folder.joinpath(*parts[2:])
                if parts[2] in self.projects.package.get(folder).names:
                    yield folder.joinpath(*parts[3:])

    def _by_namespace(self, uri: str) -> Path | None:
        if uri in STANDARD_NAMESPACES or uri in vendor_namespaces(self.dialect):
            return None
        # `import module "util.xqm"` names its file, with or without the extension.
        named = (path for end in ("", *EXTENSIONS) for path in self._by_location(uri + end))
        return self._first(chain(named, self._in_package(uri))) or self._nearest(uri)

    def _in_package(self, uri: str) -> Iterator[Path]:
        for folder in self.projects.folders_up_from(self.path.parent):
            if file := self.projects.package.get(folder).modules.get(uri):
                yield from (folder / "content" / file, folder / file)

    def _nearest(self, namespace: str, named: Path | None = None) -> Path | None:
        """Among the project's libraries, the one whose path is most like the one named."""
        root = self.projects.folders_up_from(self.path.parent)[-1]
        tops = [root, *map(canonical, self.configuration.module_paths)]
        libraries = [
            each
            for top in tops
            for each in self.projects.libraries.get(top).get(namespace, ())
            if each != self.path and (named is None or each.name == named.name)
        ]
        ending = named.parts[::-1] if named else ()

        def likeness(library: Path) -> tuple[int, int]:
            return _shared(library.parts[::-1], ending), _shared(library.parts, self.path.parts)

        return canonical(max(libraries, key=likeness)) if libraries else None

    def _bases(self) -> Iterator[Path]:
        """The declared base URI's folder, if it is local, and the module's own."""
        if self.base_uri and (base := local_path(self.base_uri)):
            yield self.path.parent / (base if self.base_uri.endswith("/") else base.parent)
        yield self.path.parent

    def _first(self, candidates: Iterator[Path]) -> Path | None:
        return next(filter(self.disk.is_file, map(canonical, candidates)), None)


def _shared(one: Sequence[str], other: Sequence[str]) -> int:
    """How many parts two paths have in common before they differ."""
    return len([*takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False))])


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
