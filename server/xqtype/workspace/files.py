"""Text files as people save them, and rewrites that keep their form."""

import codecs
import os
import re
from dataclasses import dataclass
from pathlib import Path

from xqtype.syntax.limits import MAX_MEGABYTES

EXTENSIONS = (".xq", ".xql", ".xqm", ".xqy", ".xquery", ".xqu", ".xqs")
_MAX_BYTES = MAX_MEGABYTES * 1024 * 1024

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_COMMENT_EDGE = re.compile(rb"\(:|:\)")
_SPACE = re.compile(rb"\s*")
_DECLARATION = re.compile(
    rb"""xquery\s+(?:version\s*["'][^"']*["']\s*)?encoding\s*["']([A-Za-z][\w.-]*)["']"""
)
_LINE_END = re.compile(r"\r\n?|\n")


class FileError(Exception):
    """A file cannot be read or written. The message names it and the cause."""


class FileTooLargeError(FileError):
    pass


@dataclass(frozen=True, slots=True)
class TextFile:
    """A file's text, with its line ends as they are, and how it was stored."""

    path: Path
    text: str
    encoding: str = "utf-8"
    mark: bytes = b""
    """The byte-order mark, if there was one."""
    guessed: bool = False
    """The file declares no encoding that fits, and is not UTF-8."""

    def with_line_ends(self, text: str) -> str:
        """A text with the line ends of this file, unless those are mixed."""
        ends = set(_LINE_END.findall(self.text)) if _LINE_END.search(text) else set()
        return _LINE_END.sub(ends.pop(), text) if len(ends) == 1 else text

    def encode(self, text: str) -> bytes:
        """A new text for this file, in the file's encoding and with its line ends."""
        try:
            return self.mark + self.with_line_ends(text).encode(self.encoding)
        except UnicodeEncodeError as error:
            character = error.object[error.start]
            raise FileError(f"{self.path}: {self.encoding} cannot hold {character!r}") from error

    def rewrite(self, text: str) -> None:
        write_atomically(self.path, self.encode(text))


def is_xquery(path: Path) -> bool:
    return path.suffix.lower() in EXTENSIONS


def read_file(path: Path) -> TextFile:
    try:
        with path.open("rb") as stream:
            data = stream.read(_MAX_BYTES + 1)
    except OSError as error:
        raise FileError(f"cannot read {path}: {error.strerror}") from error
    if len(data) > _MAX_BYTES:
        raise FileTooLargeError(f"cannot read {path}: it is larger than {MAX_MEGABYTES} MB")
    return decode(path, data)


def decode(path: Path, data: bytes) -> TextFile:
    """Trust a byte-order mark, then a declared encoding, then UTF-8, then Windows-1252."""
    mark = next((mark for mark in _MARKS if data.startswith(mark)), b"")
    data = data[len(mark) :]
    evident = _MARKS.get(mark) or _unmarked_utf16(data) or _declared_encoding(data)
    for encoding in filter(None, (evident, "utf-8", "cp1252")):
        try:
            text = data.decode(encoding)
        except (UnicodeError, LookupError):
            continue
        return TextFile(path, text, encoding, mark, guessed=encoding not in (evident, "utf-8"))
    # Windows-1252 leaves five bytes undefined. Latin-1 reads every byte and writes it back.
    return TextFile(path, data.decode("latin-1"), "latin-1", mark, guessed=True)


def _unmarked_utf16(data: bytes) -> str | None:
    """A query starts with ASCII, which in UTF-16 has a zero in every other byte."""
    if len(data) < 2 or (data[0] == 0) == (data[1] == 0):
        return None
    return "utf-16-be" if data[0] == 0 else "utf-16-le"


def _declared_encoding(data: bytes) -> str | None:
    declaration = _DECLARATION.match(data, _first_code(data))
    if declaration is None:
        return None
    encoding = declaration[1].decode()
    try:
        # The declaration was just read as ASCII, so one that says UTF-16 is out of date.
        return encoding if declaration[0].decode(encoding) == declaration[0].decode() else None
    except (UnicodeError, LookupError):
        return None


def _first_code(data: bytes) -> int:
    """Where the leading white space and comments end."""
    start = depth = 0
    for edge in _COMMENT_EDGE.finditer(data):
        if depth == 0 and not _SPACE.fullmatch(data, start, edge.start()):
            break
        depth += 1 if edge[0] == b"(:" else -1
        start = edge.end()
    return len(data) - len(data[start:].lstrip())


def write_atomically(path: Path, data: bytes) -> None:
    """Replace a file whole or not at all, keeping its permissions and any link to it."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
    if target.exists() and not os.access(target, os.W_OK):
        raise FileError(f"cannot write {path}: it is read-only")
    try:
        draft.write_bytes(data)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise FileError(f"cannot write {path}: {error.strerror}") from error
