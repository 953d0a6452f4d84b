"""Functions that call one another: a least fixed point over calls and their arguments.

A call on a child's type is another call than the one on its parent's, so structural recursion
over a type that is not recursive simply ends. Where a call leads back to itself, it is given the
result so far, and the whole is repeated until no result grows.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

from xqtype.core.declarations import FunctionDeclaration
from xqtype.core.walk import descendants
from xqtype.infer.extrapolation import folded, linear_solution
from xqtype.infer.program import Request, Summary
from xqtype.infer.walk import Task
from xqtype.infer.widening import shallow, truncated
from xqtype.types.algebra import factor, map_items
from xqtype.types.axes.chains import loosened
from xqtype.types.axes.reach import nodes_in, reach
from xqtype.types.budget import Budget
from xqtype.types.common import ANYTHING
from xqtype.types.declarations import Declaration
from xqtype.types.model import NONE, Item, Node, Type
from xqtype.types.refinements import plain
from xqtype.types.regex import choice, items
from xqtype.types.simplifying import sequence_type
from xqtype.types.subtyping import is_readily_subtype

Arguments = tuple[Type, ...] | None
_Call = tuple[FunctionDeclaration, Arguments]

_EXACT_ROUNDS = 2
_GUESSING_ROUNDS = 2
_DEEPEST = 48
_LARGEST_GENERAL_ARGUMENT = 8
_LARGEST_FOLLOWED_BODY = 300
_LARGEST_FOLLOWED_GRAMMAR = 48
"""Where more elements than this hold one another, as in TEI, no budget would cover them."""
_WIDENINGS: tuple[Callable[[Type], Type], ...] = (
    lambda type_: truncated(type_, 1),
    lambda type_: factor(truncated(type_, 1)),
    lambda type_: factor(shallow(type_, 0)),
    sequence_type,
    sequence_type,
)
"""What a result gives up each time that it outgrows the guesses. The last resort is `item()*`."""
_FIRST_WIDENING_ROUND = _EXACT_ROUNDS + _GUESSING_ROUNDS
_FIRST_ROUND_WITHOUT_CONTENT = _FIRST_WIDENING_ROUND + 2


@dataclass(slots=True)
class _Growth:
    """How the result of one call has grown."""

    round: int = 0
    exact: list[Type] = field(default_factory=list)
    """The results of the exact rounds, from which the guesses are made."""


@dataclass(slots=True)
class Solver:
    body_type: Callable[[Task, FunctionDeclaration, Arguments], Type]
    is_general: bool
    """Whether the question is the result for any arguments. Other solvers share that answer."""
    _sizes: dict[FunctionDeclaration, int] = field(default_factory=dict)
    _final: dict[_Call, Type] = field(default_factory=dict)
    _so_far: dict[_Call, Type] = field(default_factory=dict)
    _growths: dict[_Call, _Growth] = field(default_factory=dict)
    _visited: set[_Call] = field(default_factory=set)
    _stack: list[_Call] = field(default_factory=list)
    _provisional_reads: int = 0
    _grew: bool = False

    def result(self, task: Task, function: FunctionDeclaration, arguments: Arguments) -> Type:
        arguments = self._settled(task, function, arguments)
        if arguments is None and not self.is_general:
            shared = _general_summary(task, function)
            task.budget.widened |= shared.widened
            return shared.type
        if self._stack:
            return self._visit(task, (function, arguments))
        while True:
            self._visited.clear()
            self._grew = False
            found = self._visit(task, (function, arguments))
            if not self._grew:
                break
        self._final.update(
            {call: self._so_far[call] for call in self._visited & self._so_far.keys()}
        )
        return found

    def _visit(self, task: Task, call: _Call) -> Type:
        if call in self._final:
            return self._final[call]
        if call in self._visited:
            self._provisional_reads += 1
            return self._so_far.get(call, NONE)
        self._visited.add(call)
        self._stack.append(call)
        reads, is_repeat = self._provisional_reads, len(self._stack) > 1 or call in self._growths
        task.repeating += is_repeat
        found = self.body_type(task, *call)
        task.repeating -= is_repeat
        self._stack.pop()
        if self._provisional_reads == reads:
            self._so_far.pop(call, None)
            self._final[call] = found
            return found
        # Subtyping ignores refinements, so it could not tell when they have stopped changing.
        return self._grow(task, call, plain(found))

    def _grow(self, task: Task, call: _Call, found: Type) -> Type:
        old, budget = self._so_far.setdefault(call, NONE), task.budget
        if is_readily_subtype(found, old, budget):
            return old
        growth = self._growths.setdefault(call, _Growth())
        new = found if is_readily_subtype(old, found, budget) else choice(old, found)
        if not budget.allows(0):
            growth.round = max(growth.round, _FIRST_ROUND_WITHOUT_CONTENT)
        if (widening := growth.round - _FIRST_WIDENING_ROUND) >= 0:
            new = _WIDENINGS[widening](new) if widening < len(_WIDENINGS) else ANYTHING
            budget.widened = True
        elif growth.round >= _EXACT_ROUNDS:
            new = _guess(new, growth.exact, budget)
            task.extrapolated = True
        else:
            growth.exact.append(new)
        growth.round += 1
        self._so_far[call], self._grew = new, True
        return new

    def _settled(self, task: Task, function: FunctionDeclaration, given: Arguments) -> Arguments:
        """Arguments of which there are only so many, however long the recursion goes on."""
        if given is None or not task.budget.allows(1):
            return None
        if self._is_too_costly(task, function):
            task.budget.widened = True
            return None
        earlier = [arguments for each, arguments in self._stack if each is function]
        if not earlier:
            return given
        previous = earlier[-1] or tuple(each.type for each in function.signature.parameters)
        settled = tuple(map(_settled, previous, given))
        if (function, settled) in self._so_far or (function, settled) in self._final:
            return settled
        if len(self._stack) >= _DEEPEST:
            task.budget.widened = True
            return None
        return settled

    def _is_too_costly(self, task: Task, function: FunctionDeclaration) -> bool:
        """Whether solving a recursive function anew for each kind of argument would not pay."""
        symbol = function.signature.symbol
        if function.body is None or not task.program.on_cycle(symbol, symbol):
            return False
        if not self.is_general and _general_summary(task, function).cost > task.budget.limit:
            return True
        if function not in self._sizes:
            self._sizes[function] = sum(1 for _ in descendants(function.body))
        return self._sizes[function] > _LARGEST_FOLLOWED_BODY


def _general_summary(task: Task, function: FunctionDeclaration) -> Summary:
    return task.program.summary(Request(function.signature.symbol, task.strategy.system))


def _guess(grown: Type, exact: list[Type], budget: Budget) -> Type:
    """A result that is likely to grow no further."""
    linear = linear_solution(exact[0], exact[1], budget)
    if linear and is_readily_subtype(grown, linear, budget):
        return linear
    recursive = folded(grown)
    return factor(grown) if recursive is grown else recursive


def _settled(previous: Type, argument: Type) -> Type:
    """Keep an argument that goes down a tree. Generalise one that may grow for ever."""
    if argument is previous:
        return argument
    if not all(_is_part_of(previous, item) for item in items(argument)):
        general = sequence_type(choice(previous, argument))
        return general if general.size <= _LARGEST_GENERAL_ARGUMENT else ANYTHING
    loose = map_items(argument, lambda item: loosened(item) if isinstance(item, Node) else item)
    accumulates = loose.high > previous.high and set(items(loose)) <= set(items(previous))
    return factor(loose) if accumulates else loose


def _is_part_of(previous: Type, item: Item) -> bool:
    if not isinstance(item, Node):
        return item in items(previous)
    if isinstance(item.content, Declaration):
        below = reach(item.at(None))
        return not below.recursive or len(below.members) <= _LARGEST_FOLLOWED_GRAMMAR
    if item.content is None:
        return True
    bare, above = item.at(None), [node.at(None) for node in nodes_in(previous)]
    return bare in above or any(bare in reach(node).members for node in above)
