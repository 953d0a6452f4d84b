"""Reads one token at a time. The parser's state says what kind of text comes next.

The lexer keeps no mode of its own, so a token that recovery inserts changes the mode by itself.
"""

import re
from collections.abc import Iterator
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
        self.comments: dict[int, int] = {}
        self._driver = shared_driver()
        self._modes = modes()

    def token(self, stack: Stack, position: int) -> Token:
        mode, base = self._modes[stack[0]], self.base
        if mode == "code":
            match = _CODE.match(self.text, position + base)
            assert match
            if match.lastgroup == "symbol":  # Half of all tokens are, so they take a short cut.
                symbol, end = match["symbol"], match.end() - base
                return Token(symbol, symbol, end - len(symbol), end)
            kind, start, end = self._code(stack, match)
        elif mode == "tag":
            kind, start, end = self._tag(position + base)
        else:
            kind, start, end = self._literal_text(mode, position + base)
        return Token(kind, self.text[start:end], start - base, end - base)

    def _code(self, stack: Stack, match: re.Match[str] | None) -> tuple[str, int, int]:
        while match and match.lastgroup == "comment":
            start = match.start("comment")
            if (end := comment_end(self.text, start)) is None:
                return UNCLOSED, start, len(self.text)
            self.comments[start - self.base] = end - self.base
            match = _CODE.match(self.text, end)
        assert match and match.lastgroup
        kind = match.lastgroup
        start, end = match.span(kind)
        if kind == "operator" or kind == "symbol":
            return match[kind], start, end
        if kind == "NCNAME":
            word = match[kind]
            may_be_keyword = word in self._driver.actions[stack[0]]
            return (
                word if may_be_keyword and self._is_keyword(stack, word, end) else kind,
                start,
                end,
            )
        return self._rarer_token(stack, kind, match)

    def _rarer_token(self, stack: Stack, kind: str, match: re.Match[str]) -> tuple[str, int, int]:
        """Takes the longest token that can come next, which may be a part of the match."""
        row = self._driver.actions[stack[0]]
        start, end = match.span(kind)
        if kind in ("QNAME", "PREFIX_WILDCARD"):
            if kind not in row and "NCNAME" in row:  # map{$m?a:b}
                return "NCNAME", *match.span("NCNAME")
            return kind, match.start("NCNAME"), end
        if kind in _NUMBERS and self.text[end : end + 1].isalpha():  # 10div 3
            return UNKNOWN, start, end + len(next(self._ahead(end))[1])
        if kind == "opener" and DELIMITED[match[kind]][0] in row:
            return self._delimited(match[kind], start)
        if kind == "ambiguous" and self._is_one_symbol(stack, match[kind]):
            return match[kind], start, end
        if kind in ("opener", "ambiguous") or (kind == "LOCAL_WILDCARD" and kind not in row):
            return self.text[start], start, start + 1
        return kind, start, end

    def _is_one_symbol(self, stack: Stack, symbol: str) -> bool:
        after_first = self._driver.attempt(stack, "?") if symbol == "?:" else None
        if after_first and self._driver.attempt(after_first, ":"):  # map{$k cast as T?:1}
            return False
        return self._driver.attempt(stack, symbol) is not None

    def _is_keyword(self, stack: Stack, word: str, end: int) -> bool:
        """A word is a keyword if only that fits here, or if what follows can continue it."""
        row = self._driver.actions[stack[0]]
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
        follows = self._driver.actions[after[0]]
        ahead = self._ahead(end)
        kind, text = next(ahead)
        if text == "(" and "item" not in row and (word == "fn" or word in _UNRESERVED_TESTS):
            return _has_parameters(ahead) if word == "fn" else _has_at_most_a_name(ahead)
        if text in follows and not text.isupper():
            return True
        if kind not in NAME_KINDS:
            return kind in follows
        if kind in follows and next(ahead)[1] == "{":  # `element div {`, but not `element div 2`
            return True
        # Where neither reading works, as in `declare funtion`, the keyword gives the better error.
        as_name = self._driver.attempt(stack, "NCNAME")
        return not as_name or text not in self._driver.actions[as_name[0]]

    def _ahead(self, position: int) -> Iterator[tuple[str, str]]:
        """The rough kind and the text of each token that follows, read as code, without end."""
        while match := _CODE.match(self.text, position):
            position = match.end()
            if match.lastgroup == "comment":
                position = comment_end(self.text, position - 2) or len(self.text)
            else:
                yield match.lastgroup or "", match[0].lstrip()

    def _delimited(self, opener: str, start: int) -> tuple[str, int, int]:
        kind, closer = DELIMITED[opener]
        end = self.text.find(closer, start + len(opener))
        return (
            (kind, start, end + len(closer)) if end >= 0 else (UNCLOSED, start, start + len(opener))
        )

    def _tag(self, position: int) -> tuple[str, int, int]:
        match = _TAG.match(self.text, position)
        assert match
        start, end = match.end(1), match.end()
        if start == end:
            return "EOF", start, end
        if match["name"]:  # a space comes before an attribute, and never before a tag's name
            return "ATTRIBUTE_NAME" if start > position else "TAG_NAME", start, end
        return _TAG_SYMBOLS.get(self.text[start:end], UNKNOWN), start, end

    def _literal_text(self, kind: str, position: int) -> tuple[str, int, int]:
        match = _TEXTS[kind].match(self.text, position)
        if match is None:
            return "EOF", position, position
        if match[1]:
            return kind, *match.span()
        if match[0] in DELIMITED:
            return self._delimited(match[0], position)
        return _TAG_SYMBOLS.get(match[0], match[0]), *match.span()


def _has_parameters(ahead: Iterator[tuple[str, str]]) -> bool:
    """Tells `fn($a) { ... }` from a call of a function that is named `fn`."""
    while (text := next(ahead)[1]) in ("$", ","):
        if text == "$":
            next(ahead)
    return text == "as" or (text == ")" and next(ahead)[1] in ("{", "as"))


def _has_at_most_a_name(ahead: Iterator[tuple[str, str]]) -> bool:
    kind, text = next(ahead)
    return (next(ahead)[1] if kind == "STRING" else text) == ")"


@cache
def modes() -> list[str]:
    """For each state: "code", "tag" or a kind of literal text, told by a terminal it accepts."""
    by_terminal = {kind: kind for kind in _TEXTS}
    by_terminal |= dict.fromkeys(("TAG_NAME", "TAG_EQUALS", "TAG_END", "QUOT"), "tag")
    return [
        next((mode for kind, mode in by_terminal.items() if kind in row), "code")
        for row in shared_driver().actions
    ]
