"""What the start of a document says about its schema."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from xqtype.schema.scanning import EndOfPrologError, feed, new_parser
from xqtype.schema.sources import read_chunks
from xqtype.types.names import XSI, QName

_HREF = re.compile(r"""\bhref\s*=\s*(["'])(.*?)\1""")


@dataclass
class Hints:
    root: QName = field(default=QName("", ""))
    has_doctype: bool = False
    schema_locations: list[tuple[str, str]] = field(default_factory=list)
    """Namespaces and their locations, from the root's `xsi:` attributes."""
    models: list[str] = field(default_factory=list)
    """The locations in `xml-model` instructions."""


def read_hints(document: Path, head: str | None = None) -> Hints:
    hints = Hints()

    def on_doctype(*_: object) -> None:
        hints.has_doctype = True

    def on_instruction(target: str, data: str) -> None:
        if target == "xml-model" and (href := _HREF.search(data)):
            hints.models.append(href[2])

    def on_root(name: str, attributes: dict[str, str]) -> None:
        hints.root = _expand(name, attributes)
        values = {_expand(key, attributes): value for key, value in attributes.items()}
        words = values.get(QName(XSI, "schemaLocation"), "").split()
        hints.schema_locations += zip(words[::2], words[1::2], strict=False)
        if location := values.get(QName(XSI, "noNamespaceSchemaLocation")):
            hints.schema_locations.append(("", location.strip()))
        raise EndOfPrologError

    # Without namespace processing, since a prefix may be bound by a DTD that is not read here.
    parser = new_parser(namespaces=False)
    parser.StartDoctypeDeclHandler = on_doctype
    parser.ProcessingInstructionHandler = on_instruction
    parser.StartElementHandler = on_root
    with suppress(EndOfPrologError):
        feed(parser, read_chunks(document) if head is None else [head], document)
    return hints


def _expand(name: str, attributes: dict[str, str]) -> QName:
    prefix, _, local = name.rpartition(":")
    return QName(attributes.get(f"xmlns:{prefix}" if prefix else "xmlns", ""), local)
