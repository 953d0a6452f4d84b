"""Output in the making.

Text is collected as the parser gives it, with no Python code run for each piece. Markup is
written with control characters, which XML cannot contain, in place of `<`, `>` and `&`. So whole
blocks can be escaped at once.
"""

from xqtype.analysis.footprint.shapes import Label
from xqtype.types.model import Kind
from xqtype.types.names import NameTest

SEPARATOR = "\x1f"
"""Between the namespace, the local name and the prefix, in a name from the parser."""

_LESS, _GREATER, _AMPERSAND = "\x01", "\x02", "\x03"
TENTATIVE = "\x04"
"""The `>` of a start tag that is taken back if nothing in the element is kept."""
FIRM = "\x05"
"""The `>` of any other start tag."""
SELF_CLOSING = f"/{_GREATER}"

_STAND_INS = str.maketrans("<>&", _LESS + _GREATER + _AMPERSAND)
_REAL = bytes.maketrans(f"{_LESS}{_GREATER}{_AMPERSAND}{TENTATIVE}{FIRM}".encode(), b"<>&>>")
_ESCAPES = ((b"&", b"&amp;"), (b"<", b"&lt;"), (b">", b"&gt;"), (b"\r", b"&#13;"))
_IN_VALUES = str.maketrans({each: f"{_AMPERSAND}#{ord(each)};" for each in '"\t\n'})


def label(kind: Kind, name: str) -> Label:
    uri, local, *_ = name.split(SEPARATOR) if SEPARATOR in name else ("", name)
    return Label(kind, NameTest(uri, local))


def qualified_name(name: str) -> str:
    """The local name, after its prefix if it has one."""
    return ":".join(reversed(name.split(SEPARATOR)[1:])) or name


def start_tag(name: str, is_firm: bool) -> str:
    return f"{_LESS}{name}{FIRM if is_firm else TENTATIVE}"


def end_tag(name: str) -> str:
    return f"{_LESS}/{name}{_GREATER}"


def attribute(name: str, value: str) -> str:
    if '"' in value or not value.isprintable():
        value = value.translate(_IN_VALUES)
    return f' {name}="{value}"'


def verbatim(text: str) -> str:
    return text.translate(_STAND_INS)


def encoded(pieces: list[str]) -> bytes:
    block = "".join(pieces).encode()
    for character, reference in _ESCAPES:
        block = block.replace(character, reference)
    return block.translate(_REAL)
