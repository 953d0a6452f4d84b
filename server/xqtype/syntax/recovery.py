"""Parses text that has errors, keeping as much of it in the tree as it can.

At each error it tries repairs, likeliest first, and takes the first after which the next few
tokens parse. If there is none, it takes the one that gets furthest, or else drops the token.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from xqtype.syntax.driver import Stack, shared_driver
from xqtype.syntax.lexer import UNCLOSED, Lexer
from xqtype.syntax.limits import MAX_NESTING, Checkpoint, NestingError, carry_on
from xqtype.syntax.messages import unexpected
from xqtype.syntax.tree import Node, ParseError, Token

_ENOUGH = 4  # tokens that must parse after a repair
_QUIET = 2  # an error within so many tokens of the last is its echo
_MAX_CLOSED = 24  # tokens inserted to close what is open, in the middle of a unit

# What is often left out: closers, operands, the words that continue a construct, names.
_FORGOTTEN = (
    *("}", ")", "]", "}`", "]``", "EMPTY_TAG_END", "TAG_END", "</", "TAG_NAME", "TAG_EQUALS"),
    *("QUOT", "APOS", "MISSING", "return", "satisfies", "then", "else", "in", ":=", "modify"),
    *("with", "into", "default", "when", "end", "start", "by", ":", "!!", "words", "times"),
    *("levels", "NCNAME", "STRING", "$", "case", "catch", "INTEGER", "function"),
)
_OPENERS = ("{", "as", "(", "::", "=")
# Inserting the first of these that fits, again and again, finishes any construct.
_FINISHERS = ("EOF", ";", *_FORGOTTEN, "{", "as", "to", "(", "=")
# Words that half-typed code takes for a name: `$x/ return $y`.
_SWALLOWED = frozenset(
    {"return", "let", "for", "where", "order", "group", "count", "stable", "satisfies", "then"}
    | {"else", "case", "default", "in", "and", "or", "modify", "with", "into", "as"}
)


class _Point(NamedTuple):
    """A place in the parse: the stack, and where the next token is to be read."""

    stack: Stack
    position: int


class Recovery:
    def __init__(self, text: str, checkpoint: Checkpoint = carry_on) -> None:
        self.lexer = Lexer(text)
        self._checkpoint = checkpoint
        self.errors: list[ParseError] = []
        self._scout = Lexer(text)  # reads ahead for repairs, so its comments do not count
        self._driver = shared_driver()
        self._last: Token | None = None
        self._before_keyword: _Point | None = None
        self._since_error = _QUIET

    def parse(self, symbol: str) -> Node:
        point = _Point(self._driver.start(symbol), 0)
        repairs_left = _most_repairs(len(self.lexer.text))
        while (root := self._driver.result(point.stack)) is None:
            self._checkpoint()
            token = self._next_token(point)
            if stack := self._driver.feed(point.stack, token):
                point = self._accept(point, token, stack)
            elif (repairs_left := repairs_left - 1) < 0 or token.kind == "EOF":
                point = self._finish(point, token)
            else:
                point = self._repair(point, token)
        return root

    def _next_token(self, point: _Point) -> Token:
        """Statements are read as one sequence, or each `;` in garbage would start a new unit."""
        token = self.lexer.token(*point)
        if token.kind == ";" and self._driver.attempt(point.stack, "EOF"):
            is_last = self._scout.token(point.stack, token.end).kind == "EOF"
            return token if is_last else Token(",", ";", token.start, token.end)
        return token

    def _accept(self, point: _Point, token: Token, stack: Stack) -> _Point:
        if stack[3] > MAX_NESTING:
            raise NestingError(token)
        if token.text in _SWALLOWED and token.kind in ("NCNAME", "ATTRIBUTE_NAME"):
            self._before_keyword = point
        self._last = token
        self._since_error += 1
        return _Point(stack, token.end)

    def _report(self, stack: Stack, token: Token) -> None:
        if self._since_error >= _QUIET or token.kind == UNCLOSED:
            self.errors.append(unexpected(stack, token, self._last))
        self._since_error = 0
        self._before_keyword = None

    def _finish(self, point: _Point, token: Token) -> _Point:
        if token.kind == "EOF" and (earlier := self._release_keyword(token)):
            return earlier
        self._report(point.stack, token)
        end = len(self.lexer.text)
        *_, stack = closings(point.stack, end)
        return _Point(stack, end)

    def _repair(self, point: _Point, token: Token) -> _Point:
        if earlier := self._release_keyword(token):
            return earlier
        self._report(point.stack, token)
        if token.kind == UNCLOSED:
            return self._pass_unclosed(point, token)
        best, most = _Point(point.stack, token.end), 1
        for candidate in self._candidates(point, token):
            progress = self._progress(candidate, token.start)
            if progress >= _ENOUGH:
                return candidate
            if progress > most:
                best, most = candidate, progress
        return best

    def _release_keyword(self, error: Token) -> _Point | None:
        """Goes back to a keyword that was read as a name, if that gets past the error."""
        if (point := self._before_keyword) is None:
            return None
        keyword = self._scout.token(*point)
        for stack in islice(closings(point.stack, keyword.start), _ENOUGH):
            candidate = _Point(stack, keyword.start)
            is_keyword = self._scout.token(*candidate).kind == keyword.text
            if is_keyword and self._progress(candidate, error.start) >= _ENOUGH:
                self._since_error = _QUIET
                self._report(point.stack, keyword)
                return candidate
        return None

    def _pass_unclosed(self, point: _Point, token: Token) -> _Point:
        """Takes an open string as a string and an open comment as a comment."""
        stack = None
        if token.text.startswith("(:"):
            self.lexer.comments[token.start] = token.end
        elif token.text[0] in "\"'":
            string = Token("STRING", token.text, token.start, token.end)
            stack = self._driver.feed(point.stack, string)
        return _Point(stack or point.stack, token.end)

    def _candidates(self, point: _Point, token: Token) -> Iterator[_Point]:
        place = token.start
        singles = list(_insertions(point.stack, place, (*_FORGOTTEN, ",")))
        for stack in chain(singles, islice(closings(point.stack, place), 1, _MAX_CLOSED)):
            if not self._driver.result(stack):
                yield _Point(stack, place)
        for stack in (point.stack, *singles):  # drop the token, or replace it
            yield _Point(stack, token.end)
        doubles = (s for first in singles for s in _insertions(first, place, _FORGOTTEN + _OPENERS))
        for stack in chain(_insertions(point.stack, place, _OPENERS), doubles):
            yield _Point(stack, place)

    def _progress(self, point: _Point, error_start: int) -> int:
        """How many tokens parse from the error on, up to enough."""
        stack, position = point
        count = 0
        while count < _ENOUGH:
            token = self._scout.token(stack, position)
            if (after := self._driver.feed(stack, token)) is None:
                # Text that simply stops is no fault of the repair, but a better one may exist.
                return min(count + 1, _ENOUGH - 1) if count and token.kind == "EOF" else count
            if self._driver.result(after):
                return _ENOUGH
            stack, position = after, token.end
            count += token.start >= error_start
        return count


def _most_repairs(length: int) -> int:
    """After so many, the rest of the unit is dropped. A repair can cost as much as a parse."""
    return max(20, min(200, 4_000_000 // (length + 1)))


def closings(stack: Stack, place: int) -> Iterator[Stack]:
    """The stack after each token of a short way to finish everything that is open."""
    driver = shared_driver()
    while row := driver.actions[stack[0]]:
        kinds = ("`",) if "TEMPLATE_TEXT" in row else (*_FINISHERS, *row)
        stack = next(_insertions(stack, place, kinds))
        yield stack


def _insertions(stack: Stack, place: int, kinds: Iterable[str]) -> Iterator[Stack]:
    driver = shared_driver()
    row = driver.actions[stack[0]]
    for kind in kinds:
        if kind in row and (after := driver.feed(stack, Token(kind, "", place, place))):
            yield after
