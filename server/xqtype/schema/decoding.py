"""Reads XML and its relatives in whatever encoding they were saved."""

import codecs
import re
from collections.abc import Iterator
from functools import partial
from io import BufferedIOBase
from itertools import chain
from typing import IO

_CHUNK = 1 << 16
_SIGNATURES = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"<\0\0\0", "utf-32-le"),
    (b"\0\0\0<", "utf-32-be"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
_DECLARED = re.compile(rb"""<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_DECLARATION = re.compile(r"\A<\?xml\s[^>]*>")
_FALLBACK = "xqtype.windows-1252"


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_FALLBACK, _as_windows_1252)


def encoding_of(head: bytes) -> str:
    """The encoding that a file's first bytes announce. Raises LookupError for an unknown one."""
    for signature, encoding in _SIGNATURES:
        if head.startswith(signature):
            return encoding
    declared = _DECLARED.match(head)
    if not declared:
        return "utf-8"
    encoding = declared[1].decode()
    # A declaration that could be read as ASCII is wrong if it claims UTF-16.
    return "utf-8" if "<".encode(encoding) != b"<" else encoding


def decoded_chunks(stream: IO[bytes] | BufferedIOBase) -> Iterator[str]:
    """The stream's text. Bytes that are not UTF-8 where that is expected are Windows-1252."""
    head = stream.read(_CHUNK)
    encoding = encoding_of(head)
    is_utf8 = codecs.lookup(encoding).name.startswith("utf-8")
    chunks = chain([head], iter(partial(stream.read, _CHUNK), b""))
    return codecs.iterdecode(chunks, encoding, _FALLBACK if is_utf8 else "strict")


def without_declaration(text: str) -> str:
    """Decoded XML without the declaration that names its old encoding. Lines keep their numbers."""
    return _DECLARATION.sub(lambda found: re.sub(r"[^\r\n]", "", found[0]), text)
