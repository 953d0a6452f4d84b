"""A declaration up to the cursor, parsed as far as it goes.

What follows the cursor cannot change what may stand there, and is often broken for the moment. So
it is left out: the parser's own state says what fits, and closes whatever is still open.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from xqtype.core.lowering.unit import lower_unit
from xqtype.ide.cursor import Cursor, tokens_of
from xqtype.infer.entry import infer_declaration
from xqtype.infer.facts import Inference
from xqtype.infer.program import System
from xqtype.syntax.driver import Stack, shared_driver
from xqtype.syntax.lexer import UNCLOSED, Lexer
from xqtype.syntax.limits import MAX_NESTING
from xqtype.syntax.recovery import closings
from xqtype.syntax.tree import Node, ParseError, Span, Token, Tree
from xqtype.syntax.unit import Unit
from xqtype.workspace.module import Module

_ANY_NAME = "xqtypeCursor"
"""It stands at the cursor, so that the lexer finds where the word that is being typed starts."""

_READ_AGAIN = 4
"""How many tokens before the cursor a repair of later text may have dropped or misread."""

_NEAR = 100
"""So many characters before the cursor or an error, the unit's own tree may be a repair."""

_TOKENS_BETWEEN_CHECKPOINTS = 1_000


class Read(NamedTuple):
    before: Stack
    token: Token


@dataclass(frozen=True, slots=True)
class Unfinished:
    cursor: Cursor
    history: list[Read]
    """The tokens before the word."""
    stack: Stack
    word: Token
    """The token that the cursor is in or would begin, as far as it is typed."""
    comments: tuple[Span, ...]

    @classmethod
    def at(cls, module: Module, offset: int) -> "Unfinished | None":
        """None where the code before the cursor makes no sense."""
        cursor = _in_unit_being_typed(module, offset)
        text = cursor.unit.text[: cursor.offset].ljust(cursor.offset)
        if found := cls._read(cursor, text, (), dict(_finished_siblings(cursor))):
            return found
        repaired = [each for each in tokens_of(cursor.unit.tree) if each.end < cursor.offset]
        written = [index for index, each in enumerate(repaired) if not each.missing]
        attempts = (cls._read(cursor, text, repaired[: i + 1], {}) for i in written[-_READ_AGAIN:])
        return next(filter(None, attempts), None)

    @classmethod
    def _read(
        cls, cursor: Cursor, text: str, repaired: Iterable[Token], skips: Mapping[int, int]
    ) -> "Unfinished | None":
        driver, lexer, pending = shared_driver(), Lexer(text + _ANY_NAME), iter(repaired)
        stack, position, history = driver.start("unit"), 0, []
        while (token := next(pending, None) or lexer.token(stack, position)).end <= len(text):
            if token.kind == UNCLOSED:  # A string that goes on past its line.
                break
            if token.start in skips:
                position = skips[token.start]
                continue
            after = driver.feed(stack, token)
            if after is None or after[3] > MAX_NESTING:
                return None
            history.append(Read(stack, token))
            if len(history) % _TOKENS_BETWEEN_CHECKPOINTS == 0:
                cursor.module.program.checkpoint()
            stack, position = after, token.end
            if driver.result(stack):
                stack, history = driver.start("unit"), []
        word = Token(token.kind, text[token.start :], token.start, len(text))
        comments = [Span(*each) for each in sorted(lexer.comments.items()) if each[1] <= len(text)]
        return cls(cursor, history, stack, word, tuple(comments))

    @property
    def module(self) -> Module:
        return self.cursor.module

    @property
    def following(self) -> str:
        """The character after the cursor."""
        offset = self.cursor.unit_start + self.cursor.offset
        return self.module.text[offset : offset + 1]

    def kind_before(self, distance: int = 1) -> str | None:
        """The kind of an earlier token. The nearest is at distance 1."""
        return self.history[-distance].token.kind if distance <= len(self.history) else None

    def accepts(self, kinds: Iterable[str], stack: Stack | None = None) -> bool:
        """Whether tokens of these kinds can come next."""
        driver, stack = shared_driver(), stack or self.stack
        return all((stack := stack and driver.attempt(stack, kind)) for kind in kinds)

    def path_to_word(self, kind: str) -> list[Tree]:
        """The trees that would be around the word, were it a token of this kind. None may be."""
        start = self.word.start
        stack = shared_driver().feed(self.stack, Token(kind, _ANY_NAME, start, start + 1))
        return _closed(stack, start + 1).path_to(start) if stack else []

    def closed(self) -> Node:
        """The declaration without the word. All that is open ends in tokens that are `missing`."""
        return _closed(self.stack, self.word.start)

    def infer(self, back: int, code: str) -> Inference | None:
        """Type the declaration with other code in place of the word and `back` tokens before it."""
        stack, token = self.history[-back] if back else (self.stack, self.word)
        text = self.cursor.unit.text[: token.start].ljust(token.start) + code
        driver, lexer, position = shared_driver(), Lexer(text), token.start
        while (token := lexer.token(stack, position)).kind != "EOF":
            if (after := driver.feed(stack, token)) is None:
                return None
            stack, position = after, token.end
        unfinished = ParseError(len(text), len(text), "XPST0003", "the text stops here")
        unit = Unit(text, _closed(stack, len(text)), (unfinished,), self.comments)
        declaration = lower_unit(unit, self.module.context).declaration
        if declaration is None:
            return None
        return infer_declaration(declaration, self.module.program, System.MUXQ)


def _in_unit_being_typed(module: Module, offset: int) -> Cursor:
    """The white space after a declaration that lacks its end still belongs to it."""
    parsed = module.parsed
    index = parsed.index_at(offset - 1)
    if index and not parsed.text[parsed.starts[index] : offset].strip():
        earlier = parsed.units[index - 1]
        index -= bool(earlier.errors) and not earlier.text[: earlier.tree.end].endswith(";")
    return Cursor(module, parsed.units[index], parsed.starts[index], offset - parsed.starts[index])


def _finished_siblings(cursor: Cursor) -> Iterator[tuple[int, int]]:
    """The earlier items of each sequence and element around the cursor, which bind nothing for it.

    Passing over them keeps the work small in a query body of many pages.
    """
    unit = cursor.unit
    sound_until = min([cursor.offset, *[each.start for each in unit.errors]]) - _NEAR
    for tree in unit.tree.path_to(sound_until):
        if isinstance(tree, Node) and tree.kind == "sequence_expr":
            if commas := [each for each in tree.tokens(",") if each.end <= sound_until]:
                yield tree.start, commas[-1].end
        elif isinstance(tree, Node) and (opening := tree.token("TAG_END")):
            ends = [each.end for each in tree.nodes() if opening.end < each.end <= sound_until]
            if ends:
                yield opening.end, ends[-1]


def _closed(stack: Stack, place: int) -> Node:
    *_, stack = stack, *closings(stack, place)
    root = shared_driver().result(stack)
    assert root is not None
    return next(iter(root.nodes()), Node("blank", (), place, place))
