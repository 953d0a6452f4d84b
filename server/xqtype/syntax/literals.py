"""The values of literal text. A reference that is not well formed stands for itself."""

import re

XML_ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}
REFERENCE = r"&(?:(?P<entity>[A-Za-z][A-Za-z0-9]*)|#(?P<decimal>[0-9]+)|#x(?P<hex>[0-9a-fA-F]+));"
_ESCAPE = re.compile(REFERENCE + r"""|(?P<doubled>[{}"'])(?P=doubled)""")
_SPACES = str.maketrans("\t\n", "  ")


def normalize_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def string_value(literal: str) -> str:
    """The value of a STRING token, which recovery may have left without its closing quote."""
    quote = literal[:1]
    return _unescape(normalize_line_ends(literal[1:].removesuffix(quote)), quote)


def element_text(text: str) -> str:
    """The value of an ELEMENT_TEXT token."""
    return _unescape(normalize_line_ends(text), "{}")


def attribute_text(text: str, quote: str) -> str:
    """The value of a QUOT_TEXT or APOS_TEXT token, between quotes of this character."""
    return _unescape(normalize_line_ends(text).translate(_SPACES), "{}" + quote)


def template_text(text: str) -> str:
    """The value of a TEMPLATE_TEXT token, in which an ampersand is plain text."""
    return re.sub(r"([{}`])\1", r"\1", normalize_line_ends(text))


def referenced_character(reference: re.Match[str]) -> str | None:
    """What a match of REFERENCE stands for, or None if there is no such character."""
    if name := reference["entity"]:
        return XML_ENTITIES.get(name) or _html_entity(name)
    digits = (reference["decimal"] or reference["hex"]).lstrip("0")[:9] or "0"
    code = int(digits, 10 if reference["decimal"] else 16)
    allowed = (
        code in (0x9, 0xA, 0xD)
        or 0x20 <= code <= 0xD7FF
        or 0xE000 <= code <= 0xFFFD
        or 0x10000 <= code <= 0x10FFFF
    )
    return chr(code) if allowed else None


def _html_entity(name: str) -> str | None:
    """MarkLogic knows the entities of HTML."""
    from html.entities import html5

    return html5.get(name + ";")


def _unescape(text: str, doubled: str) -> str:
    def value(escape: re.Match[str]) -> str:
        if character := escape["doubled"]:
            return character if character in doubled else escape[0]
        return referenced_character(escape) or escape[0]

    return _ESCAPE.sub(value, text)
