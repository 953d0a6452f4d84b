"""Reads one token at a time. The parser's state says what kind of text comes next.

The lexer keeps no mode of its own, so a token that recovery inserts changes the mode by itself.
"""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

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
      (?P<symbol>[$,;)\[\]{{@]|\((?![:\#])|\}}(?!`)|:=|//?)
    | (?P<URI_WILDCARD>Q\{{[^{{}}]*+\}}\*)
    | (?P<URI_QUALIFIED_NAME>Q\{{[^{{}}]*+\}}{NCNAME})
    | (?P<NCNAME>{NCNAME})(?:(?P<QNAME>:{NCNAME})|(?P<PREFIX_WILDCARD>:\*))?
    | (?P<STRING>"[^"]*+(?:""[^"]*+)*+"|'[^']*+(?:''[^']*+)*+')
    | (?P<UNCLOSED>["'][^\r\n]*)
    | (?P<comment>\(:)
    | (?P<opener><!--|<\?|\(\#(?![\w.:-]++{SPACE}*+[,)]))
    | (?P<EXTENDED_NUMBER>0x[0-9a-fA-F_]++|0b[01_]++
        | (?=[0-9.]*+_)\.?[0-9][0-9_]*+(?:\.[0-9_]*+)?(?:[eE][-+]?[0-9_]+)?)
    | (?P<DOUBLE>(?:[0-9]++(?:\.[0-9]*+)?|\.[0-9]++)[eE][-+]?[0-9]+)
    | (?P<DECIMAL>[0-9]++\.[0-9]*|\.[0-9]+)
    | (?P<INTEGER>[0-9]+)
    | (?P<LOCAL_WILDCARD>\*:{NCNAME})
    | (?P<QNAME_LITERAL>\#(?:Q\{{[^{{}}]*+\}}|{NCNAME}:)?{NCNAME})
    | (?P<ambiguous>\}}`|\?[:?]|!!|->|\+:=|=[!?]>)
    | (?P<operator>::|\.\.|!=|<=|>=|<<|>>|=>|\|\||``\[|.)
    | (?P<EOF>\Z)
    )""",
    re.VERBOSE | re.DOTALL,
)
_match_code: Callable[[str, int], Any] = _CODE.match
"""It matches anywhere, and always in a named group."""
_LONE_SYMBOLS = frozenset("$,;)[]{@")
"""Those that are a whole token whatever follows. A third of all tokens, they need no search."""
_TAG = re.compile(rf"({SPACE}*+)(?:(?P<name>{NCNAME}(?::{NCNAME})?)|/>|.|\Z)", re.DOTALL)
_TAG_SYMBOLS = {"=": "TAG_EQUALS", ">": "TAG_END", "/>": "EMPTY_TAG_END", '"': "QUOT", "'": "APOS"}

# For each kind of literal text: a run of it, and the marks that can interrupt it.
_TEXTS = {
    "ELEMENT_TEXT": re.compile(r"((?:[^<{}]++|\{\{|\}\})++)|</|<!--|<!\[CDATA\[|<\?|."),
    "QUOT_TEXT": re.compile(r'((?:[^<{}"]++|\{\{|\}\}|"")++)|.'),
    "APOS_TEXT": re.compile(r"((?:[^<{}']++|\{\{|\}\}|'')++)|."),
    "TEMPLATE_TEXT": re.compile(r"((?:[^`{}]++|\{\{|\}\}|``)++)|."),
    "STRING_CONSTRUCTOR_TEXT": re.compile(r"((?:[^`\]]++|`(?!\{)|\](?!``))++)|`\{|\]``"),
}
_NUMBERS = frozenset({"INTEGER", "DECIMAL", "DOUBLE", "EXTENDED_NUMBER"})
# Vendors' kind tests. In standard XQuery these are names that a function may have.
_UNRESERVED_TESTS = frozenset(
    {"object-node", "array-node", "number-node", "boolean-node", "null-node", "binary"}
    | {"gnode", "jnode"}
)


class Lexer:
    """Positions given to it, and those of its tokens, count from `base`."""

    def __init__(self, text: str, base: int = 0) -> None:
        self.text = text
        self.base = base
        self._length = len(text)
        self.comments: dict[int, int] = {}
        self._driver = shared_driver()
        self._actions = self._driver.actions
        self._modes = modes()

    def token(self, stack: Stack, position: int) -> Token:
        at = position + self.base
        if (mode := self._modes[stack[0]]) != "code":
            return self._tag(at) if mode == "tag" else self._literal_text(mode, at)
        if at < self._length and (text := self.text[at]) in _LONE_SYMBOLS:
            return Token(text, text, position, position + 1)
        match = _match_code(self.text, at)
        while (kind := match.lastgroup) == "comment":
            start = match.start(kind)
            if (close := comment_end(self.text, start)) is None:
                return self._token(UNCLOSED, start, self._length)
            self.comments[start - self.base] = close - self.base
            match = _match_code(self.text, close)
        if kind == "NCNAME":
            text, end = match[kind], match.end()
            if text in self._actions[stack[0]] and self._is_keyword(stack, text, end):
                kind = text
        elif kind == "symbol" or kind == "operator":
            kind = text = match[kind]
            end = match.end()
        else:
            return self._rarer_token(stack, kind, match)
        end -= self.base
        return Token(kind, text, end - len(text), end)

    def _token(self, kind: str, start: int, end: int) -> Token:
        return Token(kind, self.text[start:end], start - self.base, end - self.base)

    def _rarer_token(self, stack: Stack, kind: str, match: re.Match[str]) -> Token:
        """Takes the longest token that can come next, which may be a part of the match."""
        row = self._actions[stack[0]]
        start, end = match.span(kind)
        if kind in ("QNAME", "PREFIX_WILDCARD"):
            if kind not in row and "NCNAME" in row:  # map{$m?a:b}
                return self._token("NCNAME", *match.span("NCNAME"))
            return self._token(kind, match.start("NCNAME"), end)
        if kind in _NUMBERS and self.text[end : end + 1].isalpha():  # 10div 3
            return self._token(UNKNOWN, start, end + len(self._peek(end)[1]))
        if kind == "opener" and DELIMITED[match[kind]][0] in row:
            return self._delimited(match[kind], start)
        if kind == "ambiguous" and self._is_one_symbol(stack, match[kind]):
            return self._token(match[kind], start, end)
        if kind in ("opener", "ambiguous") or (kind == "LOCAL_WILDCARD" and kind not in row):
            return self._token(self.text[start], start, start + 1)
        return self._token(kind, start, end)

    def _is_one_symbol(self, stack: Stack, symbol: str) -> bool:
        after_first = self._driver.attempt(stack, "?") if symbol == "?:" else None
        if after_first and self._driver.attempt(after_first, ":"):  # map{$k cast as T?:1}
            return False
        return self._driver.attempt(stack, symbol) is not None

    def _is_keyword(self, stack: Stack, word: str, end: int) -> bool:
        """A word is a keyword if only that fits here, or if what follows can continue it."""
        row = self._actions[stack[0]]
        if word.isupper():
            return False
        if "NCNAME" not in row:
            return True
        if row[word] < 0 <= row["NCNAME"]:  # after a lone slash, `div` is a step
            return False
        if (after := self._driver.attempt(stack, word)) is None:
            return False
        if row["NCNAME"] < 0 and not self._driver.attempt(stack, "NCNAME"):
            return True
        follows = self._actions[after[0]]
        kind, text, end = self._peek(end)
        if text == "(" and "item" not in row and (word == "fn" or word in _UNRESERVED_TESTS):
            return self._has_parameters(end) if word == "fn" else self._has_at_most_a_name(end)
        if text in follows and not text.isupper():
            return True
        if kind not in NAME_KINDS:
            return kind in follows
        if kind in follows and self._peek(end)[1] == "{":  # `element div {`, not `element div 2`
            return True
        # Where neither reading works, as in `declare funtion`, the keyword gives the better error.
        as_name = self._driver.attempt(stack, "NCNAME")
        return not as_name or text not in self._actions[as_name[0]]

    def _has_parameters(self, position: int) -> bool:
        """Tells `fn($a) { ... }` from a call of a function that is named `fn`."""
        _, text, position = self._peek(position)
        while text in ("$", ","):
            if text == "$":
                position = self._peek(position)[2]
            _, text, position = self._peek(position)
        return text == "as" or (text == ")" and self._peek(position)[1] in ("{", "as"))

    def _has_at_most_a_name(self, position: int) -> bool:
        kind, text, end = self._peek(position)
        return (self._peek(end)[1] if kind == "STRING" else text) == ")"

    def _peek(self, position: int) -> tuple[str, str, int]:
        """The rough kind, the text and the end of the next token, read as code."""
        while (match := _match_code(self.text, position)).lastgroup == "comment":
            position = comment_end(self.text, match.start("comment")) or self._length
        return match.lastgroup, match[0].lstrip(), match.end()

    def _delimited(self, opener: str, start: int) -> Token:
        kind, closer = DELIMITED[opener]
        if (end := self.text.find(closer, start + len(opener))) < 0:
            return self._token(UNCLOSED, start, start + len(opener))
        return self._token(kind, start, end + len(closer))

    def _tag(self, position: int) -> Token:
        match = _TAG.match(self.text, position)
        assert match
        start, end = match.end(1), match.end()
        if start == end:
            kind = "EOF"
        elif match["name"]:  # a space comes before an attribute, and never before a tag's name
            kind = "ATTRIBUTE_NAME" if start > position else "TAG_NAME"
        else:
            kind = _TAG_SYMBOLS.get(self.text[start:end], UNKNOWN)
        return self._token(kind, start, end)

    def _literal_text(self, kind: str, position: int) -> Token:
        match = _TEXTS[kind].match(self.text, position)
        if match is None:
            return self._token("EOF", position, position)
        if match[1]:
            return self._token(kind, position, match.end())
        if match[0] in DELIMITED:
            return self._delimited(match[0], position)
        return self._token(_TAG_SYMBOLS.get(match[0], match[0]), position, match.end())


@cache
def modes() -> list[str]:
    """For each state: "code", "tag" or a kind of literal text, told by a terminal it accepts."""
    by_terminal = {kind: kind for kind in _TEXTS}
    by_terminal |= dict.fromkeys(("TAG_NAME", "TAG_EQUALS", "TAG_END", "QUOT"), "tag")
    return [
        next((mode for kind, mode in by_terminal.items() if kind in row), "code")
        for row in shared_driver().actions
    ]
