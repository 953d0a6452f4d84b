"""Has xmlschema build a schema, from local files only."""

import warnings
from collections.abc import Sequence
from io import BytesIO
from pathlib import Path
from typing import Any
from urllib.request import OpenerDirector

import xmlschema
from lxml import etree
from xmlschema.locations import FALLBACK_LOCATIONS

from xqtype.schema.catalogs import local_path
from xqtype.schema.errors import SchemaError
from xqtype.schema.sources import Sources
from xqtype.schema.trees import Element, line_of, parse_tree
from xqtype.types.names import XS

_REFERENCES = [f"{{{XS}}}{tag}" for tag in ("include", "import", "redefine", "override")]
_PLACE = "{urn:xqtype}place"
"""xmlschema's trees have no lines, so each element is given its own in an attribute."""

SchemaFile = tuple[str | None, Path]
"""A schema document, after the target namespace that it must have if one is expected."""


def compile_schema(files: Sequence[SchemaFile], sources: Sources) -> xmlschema.XMLSchema11:
    reader = _LocalReader(sources)
    for namespace, path in files:
        _check_namespace(reader.tree(path), namespace, path)
    main = files[0][1]
    try:
        schema = _build(files, reader, "lax")
    except SchemaError:
        raise
    except Exception as crash:  # Carrying on past a fault can trip xmlschema up.
        raise _first_fault(files, reader) or _located(crash, main) from None
    for fault in schema.maps.all_errors:
        if _is_fatal(fault, is_complete=not sources.warnings):
            raise _located(fault, main)
    return schema


def _build(
    files: Sequence[SchemaFile], reader: "_LocalReader", validation: str
) -> xmlschema.XMLSchema11:
    with warnings.catch_warnings(action="ignore"):
        return xmlschema.XMLSchema11(
            [path.as_uri() for _, path in files],
            validation=validation,
            allow="local",
            defuse="never",
            opener=reader,
            loader_class=xmlschema.SafeSchemaLoader,
        )


def _first_fault(files: Sequence[SchemaFile], reader: "_LocalReader") -> SchemaError | None:
    if reader.sources.warnings:
        missing = reader.sources.warnings[0]
        message = f"{missing.message}, and the schema cannot be built without it"
        return SchemaError(message, missing.file, missing.line)
    try:
        _build(files, reader, "strict")
    except Exception as fault:
        return _located(fault, files[0][1])
    return None


def place_of(element: Any) -> tuple[Path | None, int]:
    """The file and line of an element in one of xmlschema's trees."""
    line, _, uri = element.get(_PLACE, "1").partition(" ")
    return local_path(uri) if uri else None, int(line)


def _check_namespace(root: Element, expected: str | None, path: Path) -> None:
    found = root.get("targetNamespace", "")
    if expected is not None and found != expected:
        raise SchemaError(
            f"its target namespace is '{found}', not '{expected}'", path, line_of(root)
        )


def _is_fatal(error: xmlschema.XMLSchemaParseError, is_complete: bool) -> bool:
    culprit = error.validator
    is_nameless = (
        isinstance(culprit, xmlschema.XsdElement | xmlschema.XsdAttribute) and not culprit.name
    )
    if is_nameless or isinstance(culprit, xmlschema.XMLSchemaBase):
        return True
    # Without one of its parts a schema is full of unknown names, and a warning says why.
    # An ambiguous model or a doubtful restriction still says what documents hold.
    tolerated = ("restriction", "Unique Particle Attribution", "Element Declarations Consistent")
    return (
        is_complete
        and not isinstance(error, xmlschema.XMLSchemaModelError)
        and not any(words in error.message for words in tolerated)
    )


def _located(error: Exception, main: Path) -> SchemaError:
    message = str(getattr(error, "message", error)).strip().partition("\n")[0].rstrip(":")
    message = message or "not a valid XML Schema"
    element = getattr(error, "elem", None)
    file, line = (None, None) if element is None else place_of(element)
    return SchemaError(message, file or main, line if file else None)


class _LocalReader(OpenerDirector):
    """Stands in for xmlschema's opener, so that every file comes through `Sources`."""

    def __init__(self, sources: Sources) -> None:
        super().__init__()
        self.sources = sources

    def open(self, fullurl: Any, data: object = None, timeout: float | None = None) -> BytesIO:
        path = local_path(fullurl)
        if path is None or not self.sources.exists(path):
            raise FileNotFoundError(fullurl)
        root, uri = self.tree(path), path.as_uri()
        for element in root.iter(f"{{{XS}}}*"):
            element.set(_PLACE, f"{line_of(element)} {uri}")
        return BytesIO(etree.tostring(root))

    def tree(self, path: Path) -> Element:
        root = parse_tree(self.sources.text(path), path)
        if root.tag != f"{{{XS}}}schema":
            raise SchemaError("not an XML Schema: the root is no xs:schema", path, line_of(root))
        for reference in list(root.iterchildren(*_REFERENCES)):
            if found := self._resolve(reference, path):
                reference.set("schemaLocation", found.as_uri())
            elif reference.tag == f"{{{XS}}}import":
                reference.attrib.pop("schemaLocation", "")
            else:
                root.remove(reference)
        return root

    def _resolve(self, reference: Element, file: Path) -> Path | None:
        location = reference.get("schemaLocation", "").strip()
        namespace = reference.get("namespace")
        if not location:
            return self.sources.find(namespace, file.parent) if namespace else None
        if namespace in FALLBACK_LOCATIONS:  # xmlschema carries a copy, so it is never missing.
            return self.sources.find(location, file.parent, namespace)
        return self.sources.include(location, file, line_of(reference), namespace)
