"""Reads one token at a time. The parser's state says what kind of text comes next.

The lexer keeps no mode of its own, so a token that recovery inserts changes the mode by itself.
"""

import re
from collections.abc import Callable
from functools import cache

from xqtype.syntax.characters import NCNAME, SPACE, comment_end
from xqtype.syntax.driver import Stack, shared_driver
from xqtype.syntax.tree import NAME_KINDS, Token

# Two kinds of token that no rule accepts.
UNKNOWN = "UNKNOWN"
UNCLOSED = "UNCLOSED"

# Tokens that run to a closing mark: opener -> kind, closer.
DELIMITED = {
    "<!--": ("DIRECT_COMMENT", "-->"),
    "<?": ("DIRECT_PI", "?>"),
    "<![CDATA[": ("CDATA", "]]>"),
    "(#": ("PRAGMA", "#)"),
}

_CODE = re.compile(
    rf"""[ \t\r\n\ufeff]*+(?:
      (?P<comment>\(:)
    | (?P<opener><!--|<\?|\(\#)
    | (?P<DOUBLE>(?:[0-9]++(?:\.[0-9]*+)?|\.[0-9]++)[eE][-+]?[0-9]+)
    | (?P<DECIMAL>[0-9]++\.[0-9]*|\.[0-9]+)
    | (?P<INTEGER>[0-9]+)
    | (?P<URI_WILDCARD>Q\{{[^{{}}]*+\}}\*)
    | (?P<URI_QUALIFIED_NAME>Q\{{[^{{}}]*+\}}{NCNAME})
    | (?P<NCNAME>{NCNAME})(?:(?P<QNAME>:{NCNAME})|(?P<PREFIX_WILDCARD>:\*))?
    | (?P<LOCAL_WILDCARD>\*:{NCNAME})
    | (?P<STRING>"[^"]*+(?:""[^"]*+)*+"|'[^']*+(?:''[^']*+)*+')
    | (?P<UNCLOSED>["'][^\r\n]*)
    | (?P<symbol>:=|::|//|\.\.|!=|<=|>=|<<|>>|=>|\|\||``\[|\}}`|.)
    | (?P<EOF>\Z)
    )""",
    re.VERBOSE | re.DOTALL,
)
_TAG = re.compile(rf"({SPACE}*+)(?:(?P<name>{NCNAME}(?::{NCNAME})?)|/>|.|\Z)", re.DOTALL)
_TAG_SYMBOLS = {"=": "TAG_EQUALS", ">": "TAG_END", "/>": "EMPTY_TAG_END", '"': "QUOT", "'": "APOS"}

# For each kind of literal text: a run of it, and the marks that can interrupt it.
_TEXTS = {
    "ELEMENT_TEXT": re.compile(r"((?:[^<{}]++|\{\{|\}\})++)|</|<!--|<!\[CDATA\[|<\?|."),
    "QUOT_TEXT": re.compile(r'((?:[^<{}"]++|\{\{|\}\}|"")++)|.'),
    "APOS_TEXT": re.compile(r"((?:[^<{}']++|\{\{|\}\}|'')++)|."),
    "STRING_CONSTRUCTOR_TEXT": re.compile(r"((?:[^`\]]++|`(?!\{)|\](?!``))++)|`\{|\]``"),
}
_NUMBERS = frozenset({"INTEGER", "DECIMAL", "DOUBLE"})


class Lexer:
    """Positions given to it, and those of its tokens, count from `base`."""

    def __init__(self, text: str, base: int = 0) -> None:
        self.text = text
        self.base = base
        self.comments: dict[int, int] = {}
        self._driver = shared_driver()
        self._modes = _modes()

    def token(self, stack: Stack, position: int) -> Token:
        return self._modes[stack[0]](self, stack, position + self.base)

    def _make(self, kind: str, start: int, end: int) -> Token:
        return Token(kind, self.text[start:end], start - self.base, end - self.base)

    def _code(self, stack: Stack, position: int) -> Token:
        match = _match(_CODE, self.text, position)
        while (kind := match.lastgroup) == "comment":
            start = match.start("comment")
            if (end := comment_end(self.text, start)) is None:
                return self._make(UNCLOSED, start, len(self.text))
            self.comments[start - self.base] = end - self.base
            match = _match(_CODE, self.text, end)
        assert kind is not None
        start, end = match.span(kind)
        row = self._driver.actions[stack[0]]
        if kind == "symbol":
            kind = match[kind]
            if len(kind) > 1 and (kind not in row or kind == "}`") and not self._fits(stack, kind):
                kind, end = self._shortened(row, kind, start)
        elif kind == "NCNAME":
            word = match[kind]
            if word in row and word not in _KINDS and self._is_keyword(stack, word, end):
                kind = word
        elif kind in ("QNAME", "PREFIX_WILDCARD"):
            start = match.start("NCNAME")
            if kind not in row and "NCNAME" in row:  # as in map{$m?a:b}
                kind, end = "NCNAME", match.end("NCNAME")
        elif kind == "LOCAL_WILDCARD":
            if kind not in row and "*" in row:
                kind, end = "*", start + 1
        elif kind in _NUMBERS:
            if self.text[end : end + 1].isalpha():  # 10div 3
                kind, end = UNKNOWN, _match(_TAG, self.text, end).end()
        elif kind == "opener":
            if DELIMITED[match[kind]][0] in row:
                return self._delimited(match[kind], start)
            kind, end = self.text[start], start + 1
        return Token(kind, self.text[start:end], start - self.base, end - self.base)

    def _fits(self, stack: Stack, kind: str) -> bool:
        return self._driver.attempt(stack, kind) is not None

    @staticmethod
    def _shortened(row: dict[str, int], symbol: str, start: int) -> tuple[str, int]:
        """A symbol that cannot come next may be a brace with something else right behind it."""
        kind = "}" if symbol[0] == "}" and "}" in row else symbol
        return kind, start + len(kind)

    def _is_keyword(self, stack: Stack, word: str, end: int) -> bool:
        """Whether a word that the state knows as a keyword is one here, rather than a name."""
        row = self._driver.actions[stack[0]]
        if "NCNAME" not in row:
            return True
        if row[word] < 0 <= row["NCNAME"]:  # after a lone slash, `div` is a step
            return False
        if (after := self._driver.attempt(stack, word)) is None:
            return False
        if row["NCNAME"] < 0 and not self._fits(stack, "NCNAME"):
            return True
        follows = self._driver.actions[after[0]]
        kind, text, end = self._peek(end)
        if text in follows and text not in _KINDS:
            return True
        if kind in NAME_KINDS:  # `element div {` against `element div 2`
            return kind in follows and self._peek(end)[1] == "{"
        return kind in follows

    def _peek(self, position: int) -> tuple[str, str, int]:
        """The rough kind, the text and the end of the next token of code."""
        match = _match(_CODE, self.text, position)
        while match.lastgroup == "comment":
            end = comment_end(self.text, match.start("comment"))
            match = _match(_CODE, self.text, end or len(self.text))
        return match.lastgroup or "", match[0].lstrip(), match.end()

    def _delimited(self, opener: str, start: int) -> Token:
        kind, closer = DELIMITED[opener]
        end = self.text.find(closer, start + len(opener))
        if end < 0:
            return self._make(UNCLOSED, start, start + len(opener))
        return self._make(kind, start, end + len(closer))

    def _tag(self, stack: Stack, position: int) -> Token:
        match = _match(_TAG, self.text, position)
        start, end = match.end(1), match.end()
        if start == end:
            kind = "EOF"
        elif match["name"]:  # a space comes before an attribute, and never before a tag's name
            kind = "ATTRIBUTE_NAME" if start > position else "TAG_NAME"
        else:
            kind = _TAG_SYMBOLS.get(self.text[start:end], UNKNOWN)
        return self._make(kind, start, end)

    def _literal_text(self, kind: str, position: int) -> Token:
        match = _TEXTS[kind].match(self.text, position)
        if match is None:
            return self._make("EOF", position, position)
        if not match[1]:
            if match[0] in DELIMITED:
                return self._delimited(match[0], position)
            kind = _TAG_SYMBOLS.get(match[0], match[0])
        return self._make(kind, position, match.end())


_Mode = Callable[[Lexer, Stack, int], Token]

# A word that is spelt like the kind of a token is still only a name.
_KINDS = frozenset(
    {"NCNAME", "QNAME", "URI_QUALIFIED_NAME", "PREFIX_WILDCARD", "LOCAL_WILDCARD", "URI_WILDCARD"}
    | {"STRING", "PRAGMA", "DIRECT_COMMENT", "DIRECT_PI", "MISSING", "EOF", *_NUMBERS}
)


def _match(pattern: re.Pattern[str], text: str, position: int) -> re.Match[str]:
    match = pattern.match(text, position)
    assert match, "these patterns match everywhere"
    return match


def _text_mode(kind: str) -> _Mode:
    return lambda lexer, _, position: lexer._literal_text(kind, position)


@cache
def _modes() -> list[_Mode]:
    """How to read the next token in each state, told by a terminal that only that mode has."""
    by_terminal: dict[str, _Mode] = {kind: _text_mode(kind) for kind in _TEXTS}
    by_terminal |= dict.fromkeys(("TAG_NAME", "TAG_EQUALS", "TAG_END", "QUOT"), Lexer._tag)
    return [
        next((mode for kind, mode in by_terminal.items() if kind in row), Lexer._code)
        for row in shared_driver().actions
    ]
