"""Streams XML through expat, which also reads DTDs and stops entity bombs."""

from collections.abc import Iterable
from pathlib import Path
from xml.parsers import expat
from xml.parsers.expat import XMLParserType

from xqtype.schema.errors import SchemaError
from xqtype.types.names import QName

_SEPARATOR = "\x1f"
ENTITY_BOMB = "refused, because its entities expand to far more text than the file holds"


class EndOfPrologError(Exception):
    """A handler raises this to stop at the root element."""


def new_parser(*, namespaces: bool) -> XMLParserType:
    """A parser for text that `decoding` has decoded, whatever encoding it declares."""
    return expat.ParserCreate("utf-8", _SEPARATOR if namespaces else None)


def expanded_name(name: str) -> QName:
    """A name as a parser with namespaces reports it."""
    uri, _, local = name.rpartition(_SEPARATOR)
    return QName(uri, local)


def feed(parser: XMLParserType, chunks: Iterable[str], file: Path) -> None:
    try:
        for chunk in chunks:
            parser.Parse(chunk.encode(errors="replace"))
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        message = ENTITY_BOMB if "amplification" in cause else f"not well-formed: {cause}"
        raise SchemaError(message, file, error.lineno) from None
