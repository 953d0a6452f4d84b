"""Says in words what the parser expected and what it found."""

from xqtype.syntax.driver import MARKUP_TEXTS, Stack, open_element, shared_driver
from xqtype.syntax.lexer import DELIMITED, UNCLOSED
from xqtype.syntax.tree import ParseError, Token

_MOST_LISTED = 6
_LONGEST_QUOTE = 30

_WORDS = {
    "NCNAME": "a name",
    "QNAME": "a name",
    "URI_QUALIFIED_NAME": "a name",
    "STRING": "a string",
    "INTEGER": "a number",
    "DECIMAL": "a number",
    "DOUBLE": "a number",
    "QNAME_LITERAL": "a name",
    "PRAGMA": "a pragma",
    "TAG_NAME": "an element name with no space before it",
    "ATTRIBUTE_NAME": "a space and an attribute",
    "TAG_EQUALS": "'='",
    "TAG_END": "'>'",
    "EMPTY_TAG_END": "'/>'",
    "QUOT": "a quoted value",
    "APOS": "a quoted value",
    "EOF": "the end of the query",
    "$": "a variable",
}
# Where a terminal can come next, so can the rest of its family, which then has one name.
_FAMILIES = {
    "validate": "an expression",
    "MISSING": "a step",
    "item": "a type",
    "boundary-space": "a kind of declaration, such as 'function' or 'variable'",
    ".": "a key: a name, an integer, '*' or an expression in parentheses",
    "array": "a function",
    "true": "a string or a number",
    "LOCAL_WILDCARD": "a name or a node test",
    "QUOT_TEXT": "the closing quote of the attribute",
    "APOS_TEXT": "the closing quote of the attribute",
    "STRING_CONSTRUCTOR_TEXT": "']``'",
    "TEMPLATE_TEXT": "'`'",
}
# What is worth naming after a complete operand, where dozens of operators would fit too.
_AFTER_OPERAND = (
    *(")", "]", "}", "}`", ";", "return", "satisfies", "else", "modify", "with", "into", "case"),
    *("default", "start", ":", ","),
)
_ESCAPES = {"}": "}}", "<": "&lt;"}


def unexpected(stack: Stack, found: Token, last: Token | None) -> ParseError:
    """The error for a token that cannot come next. The end of the text is shown at `last`."""
    if found.kind == UNCLOSED:
        return _unclosed(found)
    message = f"expected {_expected(stack)}, found {_found(found)}"
    row = shared_driver().actions[stack[0]]
    if found.text in _ESCAPES and not row.keys().isdisjoint(MARKUP_TEXTS):
        message += f"; as text it is written '{_ESCAPES[found.text]}'"
    place = last if found.kind == "EOF" and last else found
    return ParseError(place.start, place.end, "XPST0003", message)


def _unclosed(token: Token) -> ParseError:
    if token.text in DELIMITED:
        opener, what = token.text, f"'{DELIMITED[token.text][1]}' to close '{token.text}'"
    elif token.text.startswith("(:"):
        opener, what = "(:", "':)' to close this comment"
    else:
        opener, what = token.text, f"{token.text[0]} to close this string"
    return ParseError(token.start, token.start + len(opener), "XPST0003", f"expected {what}")


def _expected(stack: Stack) -> str:
    driver = shared_driver()
    row = driver.actions[stack[0]]

    def fits(kind: str) -> bool:
        return kind in row and driver.attempt(stack, kind) is not None

    if "ELEMENT_TEXT" in row:
        return f"the end tag </{open_element(stack)}>"
    if fits("or"):
        kinds = (",", "EOF") if fits("EOF") else filter(fits, _AFTER_OPERAND)
        return _either([*map(_word, kinds), "an operator"])
    if family := next(filter(fits, _FAMILIES), None):
        return _FAMILIES[family]
    return _either([_word(kind) for kind in row if fits(kind)])


def _word(kind: str) -> str:
    return _WORDS.get(kind, f"'{kind}'")


def _either(choices: list[str]) -> str:
    *first, last = dict.fromkeys(choices)
    if len(first) >= _MOST_LISTED:
        first, last = first[:_MOST_LISTED], "the like"
    return f"{', '.join(first)} or {last}" if first else last


def _found(token: Token) -> str:
    if token.kind == "EOF":
        return "nothing more"
    text = " ".join(token.text.split()) or token.text
    if not text.isprintable():
        return f"the character U+{ord(next(c for c in text if not c.isprintable())):04X}"
    shown = text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"
    return f"the string {shown}" if token.kind == "STRING" else f"'{shown}'"
