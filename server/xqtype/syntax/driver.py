"""Runs the LALR table and builds the tree.

The stack is an immutable linked list. Feeding a token returns a new stack and leaves the old one
as it was, so trying a token, or going back to an earlier point, costs nothing extra.
"""

from functools import cache
from typing import Any

from xqtype.syntax.table import PASS, SPLICE, load_table
from xqtype.syntax.tree import Node, Token, Tree

# The state, its value, the stack below, and how many brackets and elements are open.
# A value is a tree, or a tuple of values that the parent will splice in.
Stack = tuple[int, Any, Any, int]

_NESTING = dict.fromkeys(("(", "[", "{", "`{", "TAG_NAME"), 1) | dict.fromkeys((")", "}", "</"), -1)
_NO_LOOKAHEAD = ""
MARKUP_TEXTS = frozenset({"ELEMENT_TEXT", "QUOT_TEXT", "APOS_TEXT"})


class Driver:
    def __init__(self) -> None:
        table = load_table()
        self.actions = table["actions"]
        self._gotos = table["gotos"]
        self._forced = table["forced"]
        self._rules = table["rules"]
        self._starts = table["starts"]
        self._unit_rules = {~n for n, rule in enumerate(self._rules) if rule[1] == PASS}
        self._chain_ends: dict[tuple[int, int, str], int] = {}
        # An element and the braces in its content are one level.
        self._in_markup = [not row.keys().isdisjoint(MARKUP_TEXTS) for row in self.actions]

    def start(self, symbol: str) -> Stack:
        return self._starts[symbol], None, None, 0

    def result(self, stack: Stack) -> Node | None:
        """The start symbol's node, once the stack holds all of it."""
        return None if self.actions[stack[0]] else stack[1]

    def feed(self, stack: Stack, token: Token) -> Stack | None:
        """The stack after a token, or None if the token cannot come next."""
        kind = token.kind
        target = self.actions[stack[0]].get(kind, -1)
        if target < 0:
            stack = self._reduce_before(stack, kind)
            if (target := self.actions[stack[0]].get(kind, -1)) < 0:
                return None
        state, _, _, nesting = stack
        if kind in _NESTING and not (kind == "{" and self._in_markup[state]):
            nesting += _NESTING[kind]
        stack = target, token, stack, nesting
        # Reducing at once where there is no choice leaves a state that tells the lexer its mode.
        return self._reduce_before(stack, _NO_LOOKAHEAD) if self._forced[target] else stack

    def attempt(self, stack: Stack, kind: str) -> Stack | None:
        """The stack after an imagined token of this kind."""
        return self.feed(stack, Token(kind, "", 0, 0))

    def _reduce_before(self, stack: Stack, kind: str) -> Stack:
        """Makes every reduction that is due before a token of this kind."""
        actions, forced, rules = self.actions, self._forced, self._rules
        state, value, below, _ = stack
        while (action := forced[state] or actions[state].get(kind, 0)) < 0:
            symbol, builds, length, splices = rules[~action]
            if builds == PASS:
                key = (below[0], state, kind)
                state = self._chain_ends.get(key) or self._follow_chain(key)
                continue
            value = (value,)
            while length > 1:
                value, below, length = (below[1],) + value, below[2], length - 1  # noqa: RUF005
            if builds != SPLICE:
                children = _flatten(value) if splices else value
                value = Node(builds, children, children[0].start, children[-1].end)
            state = self._gotos[below[0]][symbol]
        return stack if state == stack[0] and below is stack[2] else (state, value, below, below[3])

    def _follow_chain(self, key: tuple[int, int, str]) -> int:
        """Where a run of unit reductions ends. Most reductions are such, and build nothing."""
        below, state, kind = key
        while (
            action := self._forced[state] or self.actions[state].get(kind, 0)
        ) in self._unit_rules:
            state = self._gotos[below][self._rules[~action][0]]
        self._chain_ends[key] = state
        return state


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
