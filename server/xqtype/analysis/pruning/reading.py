"""Reads a document as UTF-8, whatever its encoding and whether or not it is compressed."""

import codecs
import gzip
import re
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from io import BufferedReader
from itertools import chain
from pathlib import Path
from xml.parsers import expat

from xqtype.schema.decoding import encoding_of
from xqtype.schema.errors import SchemaError
from xqtype.schema.scanning import ENTITY_BOMB

_CHUNK = 1 << 18
_GZIP = b"\x1f"
"""The first byte of its signature, with which no XML can start."""
_EBCDIC = "<?xm".encode("cp037")
_DECLARED = re.compile(r"""<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_AS_NUL = "xqtype.nul"

# XML forbids this character, so the parser reports the line of a byte that cannot be decoded.
codecs.register_error(_AS_NUL, lambda error: ("\0", getattr(error, "end", 0)))


class DocumentError(SchemaError):
    """A fault in the document itself."""


def ill_formed(error: expat.ExpatError, file: Path) -> DocumentError:
    cause = expat.ErrorString(error.code)
    if "amplification" in cause:
        return DocumentError(ENTITY_BOMB, file, error.lineno)
    if "invalid token" in cause:
        cause = "a character that cannot stand here, or is not in the declared encoding"
    return DocumentError(f"not well-formed: {cause}", file, error.lineno)


def utf8_chunks(
    stream: BufferedReader, file: Path, on_chunk: Callable[[int], None]
) -> Iterator[bytes]:
    """`on_chunk` is told the size of each, as it was before decoding."""
    chunks = _plain_chunks(stream, file, on_chunk)
    head = next(chunks, b"")
    encoding = _encoding(head, file)
    if encoding.startswith("utf-8"):
        return chain([head.removeprefix(codecs.BOM_UTF8)], chunks)
    texts = codecs.iterdecode(chain([head], chunks), encoding, _AS_NUL)
    return (text.encode(errors="surrogatepass") for text in texts)


def _plain_chunks(
    stream: BufferedReader, file: Path, on_chunk: Callable[[int], None]
) -> Iterator[bytes]:
    try:
        plain = gzip.GzipFile(fileobj=stream) if stream.peek(1).startswith(_GZIP) else stream
        for chunk in iter(partial(plain.read, _CHUNK), b""):
            on_chunk(len(chunk))
            yield chunk
    except (OSError, EOFError, zlib.error) as error:
        raise DocumentError(f"cannot be read: {error}", file) from None


def _encoding(head: bytes, file: Path) -> str:
    try:
        if head.startswith(_EBCDIC):
            declared = _DECLARED.match(head[:200].decode("cp037"))
            name = declared[1] if declared else "cp037"
        else:
            name = encoding_of(head)
        "<".encode(name)
    except (LookupError, UnicodeError) as error:
        raise DocumentError(f"cannot be decoded: {error}", file, 1) from None
    return codecs.lookup(name).name
