"""Recognises structural recursion: functions whose every round goes further down one argument."""

from collections.abc import Mapping
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from xqtype.core import nodes as core
from xqtype.core.declarations import FunctionDeclaration, Symbol
from xqtype.refactor.action import RefusalError
from xqtype.refactor.code import Code
from xqtype.refactor.effects import called_symbol
from xqtype.refactor.inlining.descent import Depth, Descent
from xqtype.refactor.source import Function, find_function


@dataclass(frozen=True, slots=True, eq=False)
class Member:
    code: Code
    declaration: FunctionDeclaration
    index: int
    """Which is its structural parameter."""

    @property
    def name(self) -> str:
        return self.code.text_of(self.declaration.name_span)

    @property
    def body(self) -> core.Expr:
        assert self.declaration.body
        return self.declaration.body


Family = Mapping[Symbol, Member]
"""A function, those that it recurses with, and the structural ones that it hands nodes to."""


def symbol_of(function: Function) -> Symbol:
    return function.declaration.signature.symbol


class CallGraph:
    def __init__(self) -> None:
        self._reached: dict[Symbol, set[Symbol]] = {}
        self._families: dict[Symbol, Family | RefusalError] = {}

    def leads_to(self, function: Function, symbol: Symbol) -> bool:
        start = symbol_of(function)
        if start not in self._reached:
            seen = self._reached[start] = set()
            pending = [function]
            while pending:
                for callee in _callees(pending.pop()):
                    if symbol_of(callee) not in seen:
                        seen.add(symbol_of(callee))
                        pending.append(callee)
        return symbol in self._reached[start]

    def is_recursive(self, function: Function) -> bool:
        return self.leads_to(function, symbol_of(function))

    def cycle(self, function: Function) -> set[Symbol]:
        """The functions that it leads to and that lead back to it."""
        own = symbol_of(function)
        reached = self._reached[own] if self.is_recursive(function) else set()
        others = (find_function(function.source, symbol) for symbol in reached)
        return {symbol_of(each) for each in others if each and self.leads_to(each, own)}

    def family(self, function: Function) -> Family:
        """Empty for a function that leads to no structural recursion. Refuses any other kind."""
        symbol = symbol_of(function)
        if symbol not in self._families:
            self._families[symbol] = self._best_family(function)
        found = self._families[symbol]
        if isinstance(found, RefusalError):
            raise found
        return found

    def _best_family(self, function: Function) -> Family | RefusalError:
        refusals: list[_NotStructuralError] = []
        for index in range(len(function.declaration.parameters)):
            search = _Search(self)
            try:
                search.add(function, index)
                search.require_progress()
            except _NotStructuralError as refusal:
                refusal.descents = search.descents
                refusals.append(refusal)
            else:
                if search.descents or len(search.members) > 1:
                    return search.members
        if not self.is_recursive(function):
            return {}
        lacking = _NotStructuralError("it has no parameter to go down")
        return max(refusals, key=lambda each: each.descents, default=lacking)


class _NotStructuralError(RefusalError):
    descents = 0
    """How many calls did go down, which tells the parameter that the author meant."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"The recursion is not structural: {cause}.")


class _Search:
    """Follows one parameter through the calls that hand it on."""

    def __init__(self, graph: CallGraph) -> None:
        self._graph = graph
        self.members: dict[Symbol, Member] = {}
        self.descents = 0
        self._level_calls: dict[Symbol, set[Symbol]] = {}

    def add(self, function: Function, index: int) -> None:
        symbol, code = symbol_of(function), Code(function.source, function.unit)
        self.members[symbol] = Member(code, function.declaration, index)
        descent = Descent(code, function.declaration.parameters[index])
        for expr in code.expressions:
            called = called_symbol(expr)
            callee = find_function(function.source, called) if called else None
            if callee is None or callee.declaration.body is None:
                continue
            arguments = plain_arguments(expr, callee)
            depths = [descent.depth(each) for each in arguments or ()]
            if not (self._graph.is_recursive(function) and self._graph.leads_to(callee, symbol)):
                self._add_other(callee, depths)
            elif arguments is None:
                raise _NotStructuralError(f"`{_quoted(code, expr)}` is no plain call")
            elif not self._add_partner(symbol, callee, depths):
                raise _NotStructuralError(f"`{_quoted(code, expr)}` does not go down the tree")

    def require_progress(self) -> None:
        try:
            TopologicalSorter(self._level_calls).prepare()
        except CycleError as error:
            name = self.members[error.args[1][0]].name
            raise _NotStructuralError(f"`{name}` can come back to the same level") from None

    def _add_partner(self, caller: Symbol, callee: Function, depths: list[Depth]) -> bool:
        symbol, known = symbol_of(callee), self.members.get(symbol_of(callee))
        if not any(depths):
            return False
        # Where a node is passed twice, the one that keeps its place is the one that goes on.
        own = self.members[caller].index
        deepest = max(range(len(depths)), key=lambda at: (depths[at], at == own))
        index = known.index if known else deepest
        if depths[index] is Depth.WITHIN:
            self._level_calls.setdefault(caller, set()).add(symbol)
        self.descents += depths[index] is Depth.BELOW
        if not known:
            self.add(callee, index)
        return bool(depths[index])

    def _add_other(self, callee: Function, depths: list[Depth]) -> None:
        try:
            family = self._graph.family(callee) if any(depths) else {}
        except RefusalError:
            return
        if family and depths[family[symbol_of(callee)].index]:
            self.members.update({k: v for k, v in family.items() if k not in self.members})


def plain_arguments(expr: core.Expr, callee: Function) -> list[core.Expr] | None:
    """None unless it is a call that gives every parameter its value, in order."""
    if not isinstance(expr, core.Call):
        return None
    given = [each for each in expr.arguments if each]
    return given if len(given) == len(callee.declaration.parameters) else None


def _callees(function: Function) -> list[Function]:
    references = function.source.lowered(function.unit).references
    symbols = {each.symbol: None for each in references if each.symbol[1] is not None}
    return [each for symbol in symbols if (each := find_function(function.source, symbol))]


def _quoted(code: Code, expr: core.Expr) -> str:
    return " ".join(code.text_of(expr.span).split())
