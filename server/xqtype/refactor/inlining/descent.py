"""How far below a function's argument the nodes of an expression lie."""

from collections.abc import Iterable
from enum import IntEnum

from xqtype.core import nodes as core
from xqtype.core.nodes import Expr, Variable
from xqtype.refactor.code import Code
from xqtype.types.axis import Axis
from xqtype.types.names import FN

_DOWN = (Axis.CHILD, Axis.ATTRIBUTE, Axis.DESCENDANT)
_SELECTORS = (
    *("head", "tail", "reverse", "subsequence", "remove", "unordered"),
    *("exactly-one", "one-or-more", "zero-or-one", "innermost", "outermost"),
)
"""Functions that give some of the items of their first argument."""


class Depth(IntEnum):
    ELSEWHERE = 0
    WITHIN = 1
    """The argument's own nodes, or nodes below them."""
    BELOW = 2


class Descent:
    def __init__(self, code: Code, parameter: Variable) -> None:
        self._code = code
        self._parameter = parameter
        self._sources = {
            variable: source for each in code.expressions for variable, source in _bindings(each)
        }

    def depth(self, expr: Expr) -> Depth:
        match expr:
            case core.Local(variable=variable) if variable in self._sources:
                return self.depth(self._sources[variable])
            case core.Local(variable=variable) if variable is self._parameter:
                return Depth.WITHIN
            case core.ContextItem() | core.Step():
                return self._from_focus(expr)
            case core.Call(name=name, arguments=(Expr() as first, *_)) if (
                name.uri == FN and name.local in _SELECTORS
            ):
                return self.depth(first)
        parts = _results(expr)
        return (
            Depth.ELSEWHERE if parts is None else min(map(self.depth, parts), default=Depth.BELOW)
        )

    def _from_focus(self, expr: Expr) -> Depth:
        owners = [each.owner for each in self._code.route(expr) if each.refocuses]
        match owners[-1:]:
            case [core.Path(left=focus) | core.SimpleMap(left=focus) | core.Filter(base=focus)]:
                depth = self.depth(focus)
            case _:
                return Depth.ELSEWHERE
        if not isinstance(expr, core.Step) or not depth:
            return depth
        if expr.axis in _DOWN:
            return Depth.BELOW
        return depth if expr.axis.is_downward else Depth.ELSEWHERE


def _results(expr: Expr) -> Iterable[Expr] | None:
    """The parts that all of an expression's items come from."""
    match expr:
        case core.Path(right=only) | core.SimpleMap(right=only) | core.Filter(base=only):
            return [only]
        case core.Treat(operand=only) | core.Expect(operand=only) | core.Flwor(result=only):
            return [only]
        case core.SetOperation(operator=operator, left=left, right=right):
            return [left, right] if operator == "union" else [left]
        case core.Sequence(items=items):
            return items
        case core.If(then=then, otherwise=otherwise):
            return [then, otherwise]
    return None


def _bindings(expr: Expr) -> Iterable[tuple[Variable, Expr]]:
    match expr:
        case core.Typeswitch(operand=operand, cases=cases):
            yield from [(case.variable, operand) for case in cases if case.variable]
        case core.Flwor(clauses=clauses) | core.Quantified(bindings=clauses):
            for clause in clauses:
                if isinstance(clause, core.For | core.Window):
                    yield clause.variable, clause.source
                elif isinstance(clause, core.Let):
                    yield clause.variable, clause.value
