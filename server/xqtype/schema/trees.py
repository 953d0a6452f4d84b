"""Parses XML into lxml trees, which know their lines."""

import re
from pathlib import Path

from lxml import etree

from xqtype.schema.errors import SchemaError
from xqtype.schema.scanning import ENTITY_BOMB

Element = etree._Element


def parse_tree(text: str, file: Path, *, keep_markup: bool = False) -> Element:
    """The root element, with comments and instructions if kept. Nothing else is loaded."""
    drop = not keep_markup
    parser = etree.XMLParser(
        encoding="utf-8", no_network=True, remove_comments=drop, remove_pis=drop
    )
    try:
        return etree.fromstring(text.encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        cause = re.sub(r", line \d+, column \d+$", "", str(error.msg))
        message = ENTITY_BOMB if "amplification" in cause else f"not well-formed: {cause}"
        raise SchemaError(message, file, error.lineno) from None


def line_of(element: Element) -> int:
    return element.sourceline or 1  # type: ignore[return-value]


def text_of(element: Element) -> str:
    return etree.tostring(element, method="text", encoding="unicode", with_tail=False)
