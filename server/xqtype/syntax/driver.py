"""Runs the LALR table and builds the tree.

The stack is an immutable linked list. Feeding a token returns a new stack and leaves the old one
as it was, so trying a token, or going back to an earlier point, costs nothing extra.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

from xqtype.syntax.table import PASS, SPLICE, load_table
from xqtype.syntax.tree import Node, Token, Tree

# The state, its value, the stack below, and how many brackets and elements are open.
# A value is a tree, or a list of values that the parent will splice in.
Stack = tuple[int, Any, Any, int]

_BRACKETS = frozenset({"(", "[", "{", "`{"})
_TEXT_KINDS = ("ELEMENT_TEXT", "QUOT_TEXT", "APOS_TEXT")


class Driver:
    def __init__(self) -> None:
        table = load_table()
        self.actions = table["actions"]
        self._gotos = table["gotos"]
        self._forced = table["forced"]
        self._rules = table["rules"]
        self._starts = table["starts"]
        self._nests = self._nesting_by_state()
        self._chain_ends: dict[tuple[int, int, str], int] = {}

    def start(self, symbol: str) -> Stack:
        return self._starts[symbol], None, None, 0

    def result(self, stack: Stack) -> Node | None:
        """The start symbol's node, once the stack holds all of it."""
        return None if self.actions[stack[0]] else stack[1]

    def feed(self, stack: Stack, token: Token) -> Stack | None:
        """The stack after a token, or None if the token cannot come next."""
        actions, kind = self.actions, token.kind
        action = actions[stack[0]].get(kind)
        while action is not None and action < 0:
            if self._rules[~action][1] == PASS:
                state, value, below, _ = stack
                key = (below[0], state, kind)
                end = self._chain_ends.get(key) or self._follow_chain(key)
                stack = end, value, below, below[3]
            else:
                stack = self._reduce(stack, ~action)
            action = actions[stack[0]].get(kind) or self._forced[stack[0]] or None
        if action is None:
            return None
        stack = action, token, stack, stack[3] + self._nests[stack[0]].get(kind, 0)
        # Reducing at once where there is no choice leaves a state that tells the lexer its mode.
        while action := self._forced[stack[0]]:
            stack = self._reduce(stack, ~action)
        return stack

    def attempt(self, stack: Stack, kind: str) -> Stack | None:
        """The stack after an imagined token of this kind."""
        return self.feed(stack, Token(kind, "", 0, 0))

    def _reduce(self, stack: Stack, rule: int) -> Stack:
        symbol, builds, length, splices = self._rules[rule]
        value: Any
        if builds == PASS:
            value, stack = stack[1], stack[2]
        else:
            value = [None] * length
            for index in range(length - 1, -1, -1):
                _, value[index], stack, _ = stack
            if builds != SPLICE:
                children = _flatten(value) if splices else tuple(value)
                value = Node(builds, children, children[0].start, children[-1].end)
        return self._gotos[stack[0]][symbol], value, stack, stack[3]

    def _follow_chain(self, key: tuple[int, int, str]) -> int:
        """Where a run of unit reductions ends. They are most of all reductions, and build nothing."""
        below, state, kind = key
        while (action := self._forced[state] or self.actions[state].get(kind, 0)) < 0:
            symbol, builds, _, _ = self._rules[~action]
            if builds != PASS:
                break
            state = self._gotos[below][symbol]
        self._chain_ends[key] = state
        return state

    def _nesting_by_state(self) -> list[dict[str, int]]:
        """Which tokens open a level. An element and the braces of its content are one level."""
        in_code = dict.fromkeys(_BRACKETS | {"TAG_NAME"}, 1)
        in_markup: dict[str, int] = {}
        return [
            in_markup if any(kind in row for kind in _TEXT_KINDS) else in_code
            for row in self.actions
        ]


def _flatten(values: list[Any]) -> tuple[Tree, ...]:
    flat = []
    while values:
        value = values.pop()
        if type(value) is list:
            values.extend(value)
        else:
            flat.append(value)
    flat.reverse()
    return tuple(flat)


def pending_tokens(stack: Stack) -> Iterator[Token]:
    """The tokens of the constructs that are still open, latest first."""
    while stack is not None:
        if type(stack[1]) is Token:
            yield stack[1]
        stack = stack[2]


@cache
def shared_driver() -> Driver:
    return Driver()
