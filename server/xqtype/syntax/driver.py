"""Runs the LALR table and builds the tree.

The stack is an immutable linked list. Feeding a token returns a new stack and leaves the old one
as it was, so trying a token, or going back to an earlier point, costs nothing extra.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

from xqtype.syntax.table import PASS, SPLICE, load_table
from xqtype.syntax.tree import Node, Token, Tree

# The state, its value, the stack below, and how many brackets and elements are open.
# A value is a tree, or a tuple of values that the parent will splice in.
Stack = tuple[int, Any, Any, int]

_NESTING = dict.fromkeys(("(", "[", "{", "`{", "TAG_NAME"), 1) | dict.fromkeys((")", "}", "</"), -1)
_NO_LOOKAHEAD = ""
_FLOOR = (0, None, None, 0)
MARKUP_TEXTS = frozenset({"ELEMENT_TEXT", "QUOT_TEXT", "APOS_TEXT"})


@dataclass(frozen=True, slots=True)
class _Move:
    """All that happens up to the next shift, or the next reduction that gathers children."""

    state: int
    """That of the top of the stack, after the unit reductions. Most reductions are such."""
    shifts_to: int | None = None
    opens: int = 0
    """What the shifted token adds to the nesting."""
    reduces: tuple[str, str, int, bool] | None = None
    """The rule to reduce by. After a shift, one that is due whatever follows."""


class Driver:
    def __init__(self) -> None:
        table = load_table()
        self.actions = table["actions"]
        self._gotos = table["gotos"]
        self._forced = table["forced"]
        self._rules = table["rules"]
        self._starts = table["starts"]
        # By the state below the top, the top state and the next kind. They are found when needed.
        self._moves: list[dict[int, dict[str, _Move]]] = [{} for _ in self.actions]

    def start(self, symbol: str) -> Stack:
        return self._starts[symbol], None, _FLOOR, 0

    def result(self, stack: Stack) -> Node | None:
        """The start symbol's node, once the stack holds all of it."""
        return None if self.actions[stack[0]] else stack[1]

    def feed(self, stack: Stack, token: Token) -> Stack | None:
        """The stack after a token, or None if the token cannot come next.

        It then reduces while there is no choice, to leave a state that tells the lexer its mode.
        """
        state, value, below, nesting = stack
        ahead = token.kind
        while True:
            try:
                move = self._moves[below[0]][state][ahead]
            except KeyError:
                move = self._learn(below[0], state, ahead)
            if move.shifts_to is not None:
                if not move.reduces:
                    below = move.state, value, below, nesting
                    return move.shifts_to, token, below, nesting + move.opens
                below, value, ahead = (move.state, value, below, nesting), token, _NO_LOOKAHEAD
            elif not move.reduces:
                return None if ahead else (move.state, value, below, nesting)
            symbol, builds, length, splices = move.reduces
            value = (value,)
            while length > 1:
                value, below, length = (below[1],) + value, below[2], length - 1  # noqa: RUF005
            if builds != SPLICE:
                children = _flatten(value) if splices else value
                value = Node(builds, children, children[0].start, children[-1].end)
            state, nesting = self._gotos[below[0]][symbol], below[3]

    def attempt(self, stack: Stack, kind: str) -> Stack | None:
        """The stack after an imagined token of this kind."""
        return self.feed(stack, Token(kind, "", 0, 0))

    def _learn(self, below: int, top: int, ahead: str) -> _Move:
        state, action = self._past_unit_reductions(below, top, ahead)
        if action is None or action < 0:
            move = _Move(state, reduces=self._rules[~action] if action else None)
        else:
            target, due = self._past_unit_reductions(state, action, _NO_LOOKAHEAD)
            # An element and the braces in its content are one level.
            is_content = ahead == "{" and not MARKUP_TEXTS.isdisjoint(self.actions[state])
            opens = 0 if is_content else _NESTING.get(ahead, 0)
            move = _Move(state, target, opens, self._rules[~due] if due else None)
        self._moves[below].setdefault(top, {})[ahead] = move
        return move

    def _past_unit_reductions(self, below: int, state: int, ahead: str) -> tuple[int, int | None]:
        """The state that they lead to, and its action."""
        while True:
            action = self._forced[state] or self.actions[state].get(ahead)
            if action is None or action >= 0 or self._rules[~action][1] != PASS:
                return state, action
            state = self._gotos[below][self._rules[~action][0]]


def _flatten(values: tuple[Any, ...]) -> tuple[Tree, ...]:
    backwards = []
    pending = list(values)
    while pending:
        value = pending.pop()
        if type(value) is tuple:
            pending += value
        else:
            backwards.append(value)
    return tuple(backwards[::-1])


def open_element(stack: Stack) -> str:
    """The name of the innermost element constructor, where one is open."""
    while not (type(stack[1]) is Token and stack[1].kind == "TAG_NAME"):
        stack = stack[2]
    return stack[1].text


@cache
def shared_driver() -> Driver:
    return Driver()
