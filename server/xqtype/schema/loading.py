"""The ways to get a grammar. Each raises SchemaError.

The readers are imported only when the cache misses, since xmlschema and lxml are slow to load.
"""

import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from xqtype.schema.cache import cached
from xqtype.schema.errors import SchemaError
from xqtype.schema.form import Form
from xqtype.schema.grammar import Grammar
from xqtype.schema.sources import Sources, catalog_files, not_found
from xqtype.types.names import NameTest

SCHEMA_SUFFIXES = (".dtd", ".xsd", ".rng", ".rnc")
_SAMPLE_SUFFIXES = (".xml", ".gz")


class SchemaImport(NamedTuple):
    """One `import schema`. Locations are paths or URIs."""

    namespace: str
    locations: Sequence[Path | str] = ()


def is_schema(path: Path) -> bool:
    return path.suffix.lower() in SCHEMA_SUFFIXES


def load_schema(
    path: Path, *, root: str | None = None, typed: bool = False, catalogs: Iterable[Path] = ()
) -> Grammar:
    """The grammar of a schema file, or of one sample. `typed` is the view after validation."""
    path = _absolute(path)
    if path.suffix.lower() in _SAMPLE_SUFFIXES:
        return load_samples([path], root=root)
    form, files = _load_together([path], catalogs)
    return Grammar(form, path.name, files, root=root, typed=typed)


def load_imports(
    imports: Sequence[SchemaImport], base: Path | None, *, catalogs: Iterable[Path] = ()
) -> Grammar:
    """The typed grammar of a query's schema imports. `base` is the query's file or folder."""
    folder = _absolute(base or Path())
    folder = folder if folder.is_dir() else folder.parent

    def read(sources: Sources) -> Form:
        from xqtype.schema.xsd.reader import read_xsd

        found = [
            (each.namespace, path) for each in imports for path in _find(each, folder, sources)
        ]
        return read_xsd(found, sources)

    form, files = cached(["imports", folder, imports], catalog_files(folder, catalogs), read)
    names = [os.path.basename(location) for each in imports for location in each.locations[:1]]
    return Grammar(form, ", ".join(names) or "the imported schema", files, typed=True)


def load_samples(paths: Iterable[Path], *, root: str | None = None) -> Grammar:
    """A guess at the grammar of documents like these."""
    samples = sorted(set(map(_absolute, paths)))
    if not samples:
        raise SchemaError("there is no sample document to read")

    def read(sources: Sources) -> Form:
        from xqtype.schema.samples import read_samples

        return read_samples(samples, sources)

    form, files = cached(["samples", samples], [], read)
    title = samples[0].name if len(samples) == 1 else f"{len(samples)} samples"
    return Grammar(form, title, files, root=root)


def schema_of_document(
    path: Path, *, catalogs: Iterable[Path] = (), samples: bool = True, head: str | None = None
) -> Grammar:
    """The grammar that a document names for itself, or else the document as a sample.

    `head` is its text as far as the root's start tag, for a stream that cannot be read again.
    """
    path = _absolute(path)
    catalogs = list(catalogs)
    sources = Sources(catalog_files(path.parent, catalogs))
    grammar = next(_named_grammars(path, head, sources, catalogs), None)
    if grammar is None and not samples:
        unnamed = "names no schema in a DOCTYPE, xsi:schemaLocation or xml-model"
        raise sources.warnings[0] if sources.warnings else SchemaError(unnamed, path)
    grammar = grammar or load_samples([path])
    grammar.files = tuple(dict.fromkeys([path, *grammar.files, *sources.fingerprints]))
    grammar.warnings = (*sources.warnings, *grammar.warnings)
    return grammar


def _named_grammars(
    document: Path, head: str | None, sources: Sources, catalogs: list[Path]
) -> Iterator[Grammar]:
    """The schemas that the document points to and that declare its root."""
    from xqtype.schema.dtd import read_doctype
    from xqtype.schema.hints import read_hints

    hints = read_hints(document, head)
    if hints.has_doctype and (form := read_doctype(document, sources, head)):
        yield Grammar(form._replace(warnings=()), f"the DTD of {document.name}")
    schemas = [
        found
        for namespace, location in hints.schema_locations
        if (found := sources.include(location, document, None, namespace))
    ]
    models = [each for each in hints.models if is_schema(Path(each))]
    root = f"Q{{{hints.root.uri}}}{hints.root.local}"
    for paths in chain(
        [schemas] if schemas else [],
        ([found] for each in models if (found := sources.include(each, document, None))),
    ):
        form, files = _load_together(paths, catalogs)
        if any(NameTest(rule.uri, rule.local).covers(hints.root.test) for rule in form.elements):
            yield Grammar(form, paths[0].name, files, root=root)


def _load_together(paths: list[Path], catalogs: Iterable[Path]) -> tuple[Form, list[Path]]:
    return cached(
        ["schema", paths],
        catalog_files(paths[0].parent, catalogs),
        lambda sources: _read_schema(paths, sources),
    )


def _absolute(path: Path) -> Path:
    return Path(os.path.abspath(path))


def _find(wanted: SchemaImport, folder: Path, sources: Sources) -> list[Path]:
    """An import's files: its locations, or else what a catalog has for its namespace."""
    locations = list(map(str, wanted.locations))
    found = list(filter(None, (sources.find(location, folder) for location in locations)))
    if not found and wanted.namespace and (mapped := sources.find(wanted.namespace, folder)):
        return [mapped]
    if not found:
        unplaced = f"no location is given for the schema of '{wanted.namespace}'"
        raise SchemaError(not_found(locations[0]) if locations else unplaced)
    return found


def _read_schema(paths: list[Path], sources: Sources) -> Form:
    """Only XML Schema can be given as several files."""
    path = paths[0]
    sources.require(path)
    match path.suffix.lower():
        case ".dtd":
            from xqtype.schema.dtd import read_dtd

            return read_dtd(path, sources)
        case ".xsd":
            from xqtype.schema.xsd.reader import read_xsd

            return read_xsd([(None, each) for each in paths], sources)
        case ".rng" | ".rnc":
            from xqtype.schema.relaxng.reader import read_relaxng

            return read_relaxng(path, sources)
    raise SchemaError("a schema must be a .dtd, .xsd, .rng or .rnc file, or a sample .xml", path)
