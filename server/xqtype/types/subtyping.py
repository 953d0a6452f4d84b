"""Semantic subtyping (Definition 3.3), with a smallest counterexample where it fails.

The search builds values of the left type, smallest first, and tracks which right-hand types each
one belongs to. Doing that for all the right-hand types at once, level by level, is what makes
`a[b[] | c[]]` a subtype of `a[b[]] | a[c[]]`. Recursive types are solved by repeating the search
until it finds nothing new.
"""

from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from xqtype.types.algebra import derivatives, keep_items, prime
from xqtype.types.attributes import in_name_order, is_attribute
from xqtype.types.budget import Budget
from xqtype.types.common import ANY_ATOMIC, ANY_FUNCTION, INTEGER, ITEM, cases_of
from xqtype.types.declarations import content_of
from xqtype.types.interning import memoised
from xqtype.types.model import (
    NONE,
    Array,
    Atomic,
    Content,
    Function,
    Item,
    Kind,
    Map,
    Node,
    Repeat,
    Type,
)
from xqtype.types.refinements import plain
from xqtype.types.regex import choice, items, opt, seq

_STEP_LIMIT = 60_000
_HASTY_STEP_LIMIT = 4_000
_STEPS_PER_EXPRESSION = 4
"""How many steps of the search take as long as typing one expression, which a budget counts."""


class Verdict(NamedTuple):
    """Unproved and without a witness means that the search ran out of steps."""

    proved: bool
    witness: Type | None = None
    """A value, written as the type of just that value."""
    steps: int = 0


def is_subtype(left: Type, right: Type) -> bool:
    """Whether every value of `left` is provably one of `right`."""
    if left is right:
        return True
    if left.low < right.low or left.high > right.high:
        return left is NONE
    if isinstance(left, Item) and isinstance(right, Item) and not _has_content(right):
        return covers(right, left)
    return _decide(plain(left), plain(right), _STEP_LIMIT, False).proved


def is_readily_subtype(left: Type, right: Type, budget: Budget) -> bool:
    """Like `is_subtype`, for those who ask often: it gives up sooner, and charges the budget."""
    if left.low < right.low or left.high > right.high:
        return left is NONE
    limit = _HASTY_STEP_LIMIT if budget.allows(0) else 0
    verdict = _decide(plain(left), plain(right), limit, False)
    budget.spent += verdict.steps // _STEPS_PER_EXPRESSION
    return verdict.proved


def equivalent(left: Type, right: Type) -> bool:
    return is_subtype(left, right) and is_subtype(right, left)


def counterexample(left: Type, right: Type) -> Type | None:
    """A smallest value of `left` that is not one of `right`, if one can be found."""
    if is_subtype(left, right):
        return None
    left, right = plain(left), plain(right)
    whole = _decide(left, right, _STEP_LIMIT // 6, True).witness
    # Failing a whole value, one that leaves open what the elements of a schema hold.
    return whole or _decide(left, right, _STEP_LIMIT, False).witness


def covers(general: Item, item: Item) -> bool:
    """Whether `item` lies within `general`, leaving the content of nodes aside."""
    match general, item:
        case Node(), Node():
            return (
                general.kind in (Kind.NODE, item.kind)
                and general.name.covers(item.name)
                and (general.nillable or not item.nillable)
                and item.annotation.derives_from(general.annotation)
            )
        case Atomic(), Atomic():
            return item.type.derives_from(general.type)
        case Map(), Map():
            return is_subtype(item.key, general.key) and is_subtype(item.value, general.value)
        case Array(), Array():
            return is_subtype(item.member, general.member)
        case Function(), Function() | Map() | Array():
            return _covers_function(general, as_function(item))
    return general is ITEM


def as_function(item: Item) -> Function:
    """What an item is when it is called."""
    match item:
        case Map(_, value):
            return Function((ANY_ATOMIC,), opt(value))
        case Array(member):
            return Function((INTEGER,), member)
        case Function():
            return item
    return ANY_FUNCTION


def _covers_function(general: Function, function: Function) -> bool:
    if general.parameters is None:
        return True
    return (
        function.parameters is not None
        and len(function.parameters) == len(general.parameters)
        and all(map(is_subtype, general.parameters, function.parameters))
        and is_subtype(function.result, general.result)
    )


def _has_content(item: Item) -> bool:
    return isinstance(item, Node) and item.content is not None


@memoised
def _decide(left: Type, right: Type, limit: int, spells_out: bool) -> Verdict:
    if left is right or _fits_repetition(left, right) or choice(right, left) is right:
        return Verdict(True)
    search = _Search(limit, spells_out)
    try:
        found = search.solve(left, right)
    except _OutOfStepsError:
        return Verdict(False, None, limit)
    return Verdict(found is None, found.type if found else None, search.steps)


def _fits_repetition(left: Type, right: Type) -> bool:
    """The common case, a sequence type on the right, needs no search and no counting."""
    body = right.body if isinstance(right, Repeat) else right
    if body is not prime(body) or left.low < right.low or left.high > right.high:
        return False
    listed = set(items(body))
    general = [each for each in items(body) if not _has_content(each)]
    return all(
        item in listed or any(covers(each, item) for each in general) for item in items(left)
    )


class _OutOfStepsError(Exception):
    pass


class _Value(NamedTuple):
    weight: int
    type: Type


_Outcomes = dict[frozenset[int], _Value]
"""For each set of right-hand types, by index, the smallest value that is in exactly those."""

_Remainders = tuple[frozenset[Type], ...]
"""For each right-hand type, what may still follow."""


class _Search:
    def __init__(self, limit: int, spells_out: bool) -> None:
        self._spells_out = spells_out
        self.steps = 0
        self._limit = limit
        self._known: dict[tuple[Type, tuple[Type, ...]], _Outcomes] = {}
        self._visited: set[tuple[Type, tuple[Type, ...]]] = set()
        self._changed = False

    def solve(self, left: Type, right: Type) -> _Value | None:
        while True:
            self._visited.clear()
            self._changed = False
            outside = self._sequences(left, (right,), stop_outside=True).get(frozenset())
            if not self._changed:
                return outside

    def _contents(self, left: Type, rights: tuple[Type, ...]) -> _Outcomes:
        """Like `_sequences`, but a question that is still open gets the answers so far."""
        key = left, rights
        if key not in self._visited:
            self._visited.add(key)
            known = self._known.setdefault(key, {})
            for members, value in self._sequences(left, rights, stop_outside=not rights).items():
                if members not in known or value.weight < known[members].weight:
                    known[members] = value
                    self._changed = True
        return self._known[key]

    def _sequences(self, left: Type, rights: tuple[Type, ...], stop_outside: bool) -> _Outcomes:
        """Dijkstra's search over what remains of the left type and of each right one."""
        outcomes: _Outcomes = {}
        settled: set[tuple[Type, _Remainders]] = set()
        arrival = count(1)
        start = tuple(frozenset([right]) for right in rights)
        queue: list[tuple[int, int, Type, _Remainders, tuple[Type, ...]]] = [
            (0, 0, left, start, ())
        ]
        while queue:
            weight, _, rest, remainders, value = heappop(queue)
            if (rest, remainders) in settled:
                continue
            settled.add((rest, remainders))
            if rest.low == 0:
                members = _accepting(remainders)
                if members not in outcomes:
                    outcomes[members] = _Value(weight, seq(*value))
                if stop_outside and not members:
                    break
            moves = [[m for each in options for m in derivatives(each)] for options in remainders]
            tests = list(dict.fromkeys([test for pairs in moves for test, _ in pairs]))
            cost = 1 + (sum(map(len, moves)) + len(value)) // 8
            for first, after in derivatives(rest):
                for matched, item in self._items(first, tests):
                    self._spend(cost)
                    following = tuple(
                        frozenset([then for test, then in pairs if test in matched])
                        for pairs in moves
                    )
                    longer = (*value, item.type)
                    heappush(queue, (weight + item.weight, next(arrival), after, following, longer))
        return outcomes

    def _items(self, item: Item, tests: list[Item]) -> list[tuple[set[Item], _Value]]:
        """The smallest values of an item type, each with the tests that it passes."""
        found: list[tuple[set[Item], _Value]] = []
        for case in cases_of(item):
            self._spend(1 + len(tests) // 8)
            fitting = [test for test in tests if covers(test, case)]
            if isinstance(case, Node) and case.kind in (Kind.ELEMENT, Kind.DOCUMENT):
                found += self._trees(case, fitting)
            else:
                found.append((set(fitting), _Value(1, case)))
        return found

    def _trees(self, node: Node, tests: list[Item]) -> list[tuple[set[Item], _Value]]:
        open_ = [t for t in tests if isinstance(t, Node) and t.content not in (None, node.content)]
        sure = set(tests).difference(open_)
        if not (open_ or self._spells_out or isinstance(node.content, Content)):
            # Any value will do, and building one from a large schema is most of the work.
            return [(sure, _Value(1, node))]
        outcomes = self._contents(_inside(node), tuple(map(_inside, open_)))
        return [
            (
                {*sure, *(open_[index] for index in members)},
                _Value(inside.weight + 1, node.holding(_as_content(inside.type))),
            )
            for members, inside in outcomes.items()
        ]

    def _spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > self._limit:
            raise _OutOfStepsError


def _accepting(remainders: _Remainders) -> frozenset[int]:
    return frozenset(
        index for index, options in enumerate(remainders) if any(o.low == 0 for o in options)
    )


@memoised
def _inside(node: Node) -> Type:
    content = content_of(node)
    return plain(seq(in_name_order(content.attributes), content.children))


@memoised
def _as_content(value: Type) -> Content:
    return Content(
        keep_items(value, is_attribute), keep_items(value, lambda item: not is_attribute(item))
    )
