"""Reads a DTD, from a file of its own or from a document's DOCTYPE."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple
from xml.parsers import expat

from xqtype.schema.catalogs import local_path
from xqtype.schema.decoding import without_declaration
from xqtype.schema.errors import SchemaError
from xqtype.schema.form import AttributeRule, ContentRule, ElementRule, Filler, Form, Op
from xqtype.schema.scanning import EndOfPrologError, feed, new_parser
from xqtype.schema.sources import Sources, read_chunks
from xqtype.schema.writer import FormWriter
from xqtype.types.model import UNBOUNDED
from xqtype.types.names import XML, XSI, NameTest

_Model = tuple[int, int, str | None, tuple[Any, ...]]
"""A content model from expat: its kind, quantifier, name and parts."""

_COUNTS = {
    expat.model.XML_CQUANT_NONE: (1, 1),
    expat.model.XML_CQUANT_OPT: (0, 1),
    expat.model.XML_CQUANT_REP: (0, UNBOUNDED),
    expat.model.XML_CQUANT_PLUS: (1, UNBOUNDED),
}
_USUAL_NAMESPACES = {"": "", "xml": XML, "xsi": XSI}
_NO_COMMENT = ("", 0)
_HEADROOM = " " * (1 << 18)
"""Expat weighs expanded text against the document's own, so a large DTD would pass for a bomb."""


class _Element(NamedTuple):
    model: _Model
    note: int


class _Attribute(NamedTuple):
    fixed: str | None
    required: bool
    note: int


def read_dtd(path: Path, sources: Sources) -> Form:
    scanner = _Scanner(sources)
    scanner.scan_subset(path)
    if not scanner.elements:
        raise sources.warnings[0] if sources.warnings else SchemaError("declares no element", path)
    return _Translator(scanner, None).form()


def read_doctype(document: Path, sources: Sources, head: str | None = None) -> Form | None:
    """The grammar of a document's DOCTYPE, unless that fails to declare its root."""
    scanner = _Scanner(sources)
    scanner.scan_prolog(document, head)
    if scanner.root not in scanner.elements:
        return None
    return _Translator(scanner, scanner.root).form()


class _Scanner:
    """Collects declarations. The first one of a name counts, as in XML."""

    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.writer = FormWriter()
        self.elements: dict[str, _Element] = {}
        self.attributes: defaultdict[str, dict[str, _Attribute]] = defaultdict(dict)
        self.has_external_part = False
        self.root: str | None = None
        self.root_attributes: dict[str, str] = {}
        self._comment = _NO_COMMENT
        """The last comment, and the line where it ends."""
        self._parser = parser = new_parser(namespaces=False)
        self._file = Path()
        self._lines: list[str] = []
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
        parser.ElementDeclHandler = self._on_element
        parser.AttlistDeclHandler = self._on_attribute
        parser.CommentHandler = self._on_comment
        parser.ExternalEntityRefHandler = self._on_external
        parser.StartElementHandler = self._on_root

    def scan_subset(self, path: Path) -> None:
        self._file = path
        self.sources.require(path)
        self._scan_document(iter([f'<!DOCTYPE _ SYSTEM "{path.as_uri()}"><_/>']))

    def scan_prolog(self, document: Path, head: str | None) -> None:
        self._file = document
        self._scan_document(read_chunks(document) if head is None else iter([head]))

    def _scan_document(self, chunks: Iterator[str]) -> None:
        head = without_declaration(next(chunks, ""))
        self._lines = head.splitlines()
        self._parser.SetBase(self._file.as_uri())
        with suppress(EndOfPrologError):
            feed(self._parser, chain([_HEADROOM, head], chunks), self._file)

    def _on_root(self, name: str, attributes: dict[str, str]) -> None:
        self.root, self.root_attributes = name, attributes
        raise EndOfPrologError

    def _on_external(
        self, context: str | None, base: str | None, location: str | None, public_id: str | None
    ) -> int:
        self.has_external_part = True
        outer = self._parser, self._file, self._lines
        declared_in = local_path(base or "") or self._file
        line = self._parser.CurrentLineNumber if declared_in == self._file else None
        path = self.sources.include(location or "", declared_in, line, public_id)
        # A missing file is read as an empty one, or expat would skip every later ATTLIST.
        text = self.sources.text(path) if path else " "
        self._parser = self._parser.ExternalEntityParserCreate(context, "utf-8")
        self._file, self._lines = path or self._file, text.splitlines()
        self._comment = _NO_COMMENT
        self._parser.SetBase(self._file.as_uri())
        feed(self._parser, [text], self._file)
        self._parser, self._file, self._lines = outer
        self._comment = _NO_COMMENT
        return 1

    def _on_comment(self, text: str) -> None:
        self._comment = text, self._parser.CurrentLineNumber + text.count("\n")

    def _on_element(self, name: str, model: _Model) -> None:
        # Expat reports a declaration where it ends.
        last = self._parser.CurrentLineNumber
        above = range(min(last, len(self._lines)), 0, -1)
        line = next((at for at in above if "<!" in self._lines[at - 1]), last)
        comment, end = self._comment
        self._comment = _NO_COMMENT
        note = self.writer.note(comment if line - end <= 1 else "", self._file, line)
        self.elements.setdefault(name, _Element(model, note))

    def _on_attribute(
        self, element: str, name: str, kind: str, default: str | None, insisted: bool
    ) -> None:
        if default is None:
            use = "#REQUIRED" if insisted else "#IMPLIED"
        else:
            use = ("#FIXED " if insisted else "") + _quoted(default)
        values = f"{kind.replace('NOTATION(', 'NOTATION (')} {use}"
        note = self.writer.note("", self._file, self._parser.CurrentLineNumber, values)
        # Not every processor reads the DTD, so an attribute with a default may be absent.
        required = bool(insisted) and default is None
        fixed = default if insisted else None
        self.attributes[element].setdefault(name, _Attribute(fixed, required, note))


def _quoted(value: str) -> str:
    escaped = value.replace("&", "&amp;").replace("<", "&lt;").replace('"', "&quot;")
    return f'"{escaped}"'


def _names_in(model: _Model) -> Iterator[str]:
    _, _, name, parts = model
    if name:
        yield name
    for part in parts:
        yield from _names_in(part)


class _Translator:
    """Writes the rules. A DTD knows no namespaces: they follow from its `xmlns` attributes."""

    def __init__(self, scanner: _Scanner, root: str | None) -> None:
        self._scanner = scanner
        self._writer = scanner.writer
        self._root = root
        self._listed = {
            name: list(dict.fromkeys(_names_in(element.model)))
            for name, element in scanner.elements.items()
        }
        names = dict.fromkeys(chain(self._listed, *self._listed.values()))
        self._indexes = {name: index for index, name in enumerate(names)}
        self._namespaces = cache(self._trace_prefix)

    def form(self) -> Form:
        self._writer.elements += map(self._rule, self._indexes)
        roots = [self._indexes[root] for root in self._roots()]
        return self._writer.finish("dtd", roots, self._scanner.sources.warnings)

    def _rule(self, name: str) -> ElementRule:
        writer = self._writer
        uri, local = self._expand(name, name)
        if name not in self._scanner.elements:
            return ElementRule(uri, local, self._undeclared_content(), writer.no_note, False)
        model, note = self._scanner.elements[name]
        filler = Filler.NOTHING if model[0] == expat.model.XML_CTYPE_EMPTY else Filler.WHITESPACE
        content = ContentRule(self._attributes(name), self._particle(model), filler)
        return ElementRule(uri, local, writer.contents.add(content), note)

    def _undeclared_content(self) -> int:
        """No valid document has an undeclared element, unless part of the DTD is unknown."""
        writer = self._writer
        if self._scanner.sources.warnings or not self._scanner.has_external_part:
            return writer.any_content()
        return writer.contents.add(ContentRule(writer.empty, writer.text, Filler.MARKUP))

    def _attributes(self, element: str) -> int:
        required = {}
        for name, attribute in self._scanner.attributes[element].items():
            if name.partition(":")[0] != "xmlns":
                uri, local = self._expand(name, element) if ":" in name else ("", name)
                required[AttributeRule(uri, local, attribute.note)] = attribute.required
        return self._writer.attribute_list(required)

    def _particle(self, model: _Model) -> int:
        writer = self._writer
        kind, quantifier, name, parts = model
        match kind:
            case expat.model.XML_CTYPE_ANY:
                return self._mixed(self._scanner.elements)
            case expat.model.XML_CTYPE_MIXED:
                return self._mixed(_names_in(model))
            case expat.model.XML_CTYPE_CHOICE:
                body = writer.choice(map(self._particle, parts))
            case _:
                body = self._element(name) if name else writer.sequence(map(self._particle, parts))
        return writer.repeat(body, *_COUNTS[quantifier])

    def _mixed(self, names: Iterable[str]) -> int:
        writer = self._writer
        return writer.repeat(writer.choice([writer.text, *map(self._element, names)]))

    def _element(self, name: str) -> int:
        return self._writer.particle(Op.ELEMENT, self._indexes[name])

    def _expand(self, name: str, element: str) -> NameTest:
        """A name as it stands on an element. Its namespace is None if documents can choose."""
        prefix, _, local = name.rpartition(":")
        uris = self._namespaces(prefix).get(element) or {_USUAL_NAMESPACES.get(prefix)}
        return NameTest(next(iter(uris)) if len(uris) == 1 else None, local)

    def _trace_prefix(self, prefix: str) -> dict[str, set[str | None]]:
        """The namespaces that a prefix can have on each element, passed down from parents."""
        bound = self._bindings(f"xmlns:{prefix}" if prefix else "xmlns")
        if not bound:
            return {}
        pending = list(bound.items())
        if not prefix:
            pending += [(root, "") for root in self._roots() if root not in bound]
        uris: defaultdict[str, set[str | None]] = defaultdict(set)
        while pending:
            element, uri = pending.pop()
            if uri not in uris[element]:
                uris[element].add(uri)
                pending += [(child, uri) for child in self._children(element) if child not in bound]
        return uris

    def _bindings(self, xmlns: str) -> dict[str, str | None]:
        """The elements that may carry this `xmlns` attribute, with its value where known."""
        declared = self._scanner.attributes.items()
        bound = {element: each[xmlns].fixed for element, each in declared if xmlns in each}
        root = self._root
        if root and list(bound) == [root] and root not in chain(*self._listed.values()):
            bound[root] = self._scanner.root_attributes.get(xmlns, "")
        return bound

    def _children(self, name: str) -> Iterable[str]:
        element = self._scanner.elements.get(name)
        holds_any = element is None or element.model[0] == expat.model.XML_CTYPE_ANY
        return self._listed if holds_any else self._listed[name]

    def _roots(self) -> list[str]:
        """That ANY admits an element says nothing about where it belongs, and is not counted."""
        if self._root:
            return [self._root]
        contained = {
            each for name, listed in self._listed.items() for each in listed if each != name
        }
        return [name for name in self._listed if name not in contained] or list(self._listed)
