"""A DTD's declarations as they are written, with the prefixes and entities that a grammar lacks."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat
from xml.parsers.expat import XMLParserType

from xqtype.schema.catalogs import local_path
from xqtype.schema.decoding import without_declaration
from xqtype.schema.errors import SchemaError
from xqtype.schema.scanning import feed, new_parser
from xqtype.schema.sources import Sources, catalog_files, not_found

HEADROOM = " " * (1 << 18)
"""Expat weighs expanded text against the document's own, so a large DTD would pass for a bomb."""


class Model(NamedTuple):
    """A content model, in expat's constants."""

    kind: int
    quantifier: int
    name: str | None
    parts: tuple["Model", ...]

    def names(self) -> Iterator[str]:
        if self.name:
            yield self.name
        for part in self.parts:
            yield from Model(*part).names()

    @property
    def has_only_elements(self) -> bool:
        return self.kind in (expat.model.XML_CTYPE_SEQ, expat.model.XML_CTYPE_CHOICE)


class Attribute(NamedTuple):
    type: str
    default: str | None
    fixed: bool


@dataclass(slots=True)
class Doctype:
    """The first declaration of a name counts, as in XML."""

    elements: dict[str, Model] = field(default_factory=dict)
    attributes: defaultdict[str, dict[str, Attribute]] = field(
        default_factory=lambda: defaultdict(dict)
    )
    entities: dict[str, str | None] = field(default_factory=dict)
    """The replacement text of each general entity. None for one that lies in a file."""
    external: tuple[str | None, str] | None = None
    """The public and system identifiers of the external subset."""
    is_complete: bool = True
    """Whether the external subset, if there is one, was found."""


class DoctypeReader:
    """Fills a `Doctype` while a parser goes through a prolog. It reads only local DTD files."""

    def __init__(self, parser: XMLParserType, file: Path, stand_in: Path | None = None) -> None:
        """`stand_in` is read in place of an external subset that cannot be found."""
        self.doctype = Doctype()
        self.is_inside = False
        self._parser, self._file, self._stand_in = parser, file, stand_in
        self._sources = Sources(catalog_files(file.parent, ()))
        parser.SetBase(file.absolute().as_uri())
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
        parser.StartDoctypeDeclHandler = self._on_start
        parser.EndDoctypeDeclHandler = self._on_end
        parser.ElementDeclHandler = self._on_element
        parser.AttlistDeclHandler = self._on_attribute
        parser.EntityDeclHandler = self._on_entity
        parser.ExternalEntityRefHandler = self._on_external

    def _on_start(self, _: str, system: str | None, public: str | None, __: bool) -> None:
        self.is_inside = True
        self.doctype.external = None if system is None else (public, system)

    def _on_end(self) -> None:
        self.is_inside = False

    def _on_element(self, name: str, model: tuple[object, ...]) -> None:
        self.doctype.elements.setdefault(name, Model._make(model))

    def _on_attribute(
        self, element: str, name: str, type_: str, default: str | None, insisted: bool
    ) -> None:
        attribute = Attribute(type_, default, bool(insisted) and default is not None)
        self.doctype.attributes[element].setdefault(name, attribute)

    def _on_entity(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if not is_parameter:
            self.doctype.entities.setdefault(name, value)

    def _on_external(
        self, context: str | None, base: str | None, system: str | None, public: str | None
    ) -> int:
        location, outer = system or "", (self._parser, self._file)
        here = self._file, self._parser.CurrentLineNumber
        path = self._sources.find(location, (local_path(base or "") or self._file).parent, public)
        if path is None and (public, location) != self.doctype.external:
            raise SchemaError(not_found(location), *here)
        path = path or self._stand_in
        if path is None:
            self.doctype.is_complete = False
            return 1
        parser = self._parser.ExternalEntityParserCreate(context, "utf-8")
        if not _expects_declarations(parser):
            raise SchemaError(f"an entity would copy '{location}', which is never read", *here)
        parser.SetBase(path.absolute().as_uri())
        self._parser, self._file = parser, path
        feed(parser, [without_declaration(self._sources.text(path))], path)
        self._parser, self._file = outer
        return 1


def _expects_declarations(parser: XMLParserType) -> bool:
    """Otherwise it would take a file, any file, as the value of an entity."""
    comments: list[str] = []
    parser.CommentHandler = comments.append
    parser.Parse("<!---->")
    parser.CommentHandler = None
    return bool(comments)


def read_dtd_file(path: Path) -> Doctype:
    parser = new_parser(namespaces=False)
    reader = DoctypeReader(parser, path)
    feed(parser, [HEADROOM, f'<!DOCTYPE _ SYSTEM "{path.absolute().as_uri()}"><_/>'], path)
    return reader.doctype


def quoted(value: str) -> str:
    """A literal that gives this attribute value, or this replacement text."""
    return f'"{value.translate(_REFERENCES)}"'


_REFERENCES = {ord(each): f"&#{ord(each)};" for each in '&%"<\t\n\r'}
