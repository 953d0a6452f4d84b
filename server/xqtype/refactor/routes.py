"""What lies between an expression and one within it: bindings, loops, guards and new focuses."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum

from xqtype.core import nodes as core
from xqtype.core.lowering.branches import ERROR_VARIABLES
from xqtype.core.nodes import Clause, Expr, Variable
from xqtype.types.names import QName


class Runs(IntEnum):
    ONCE = 0
    MAYBE = 1
    REPEATEDLY = 2


@dataclass(frozen=True, slots=True)
class Crossing:
    """One construct on the way inwards, and what it does to the code behind it."""

    owner: Expr | Clause
    runs: Runs = Runs.ONCE
    binds: frozenset[QName] = frozenset()
    refocuses: bool = False

    @property
    def is_plain(self) -> bool:
        return self.runs is Runs.ONCE and not self.binds and not self.refocuses


def crossings(parent: Expr, child: Expr) -> Iterator[Crossing]:
    """From an expression to one of its children. Each earlier clause is a crossing of its own."""
    match parent:
        case (
            core.Flwor(clauses=clauses)
            | core.Quantified(bindings=clauses)
            | core.CopyModify(copies=clauses)
        ):
            yield from _through_clauses(clauses, child)
        case core.Path(left=first) | core.SimpleMap(left=first) | core.Filter(base=first):
            if child is not first:
                yield Crossing(parent, Runs.REPEATEDLY, refocuses=True)
        case core.Step() | core.Opaque():
            yield Crossing(parent, Runs.REPEATEDLY, refocuses=True)
        case core.InlineFunction(parameters=parameters):
            yield Crossing(parent, Runs.REPEATEDLY, _names(parameters), refocuses=True)
        case (
            core.If(condition=first)
            | core.Switch(operand=first)
            | core.Logical(operands=(first, *_))
            | core.Otherwise(left=first)
        ) if child is not first:
            yield Crossing(parent, Runs.MAYBE)
        case core.Lookup(key=key) if child is key:
            yield Crossing(parent, Runs.REPEATEDLY)
        case core.Typeswitch(cases=cases):
            for case in cases:
                if child is case.result:
                    yield Crossing(parent, Runs.MAYBE, _names([case.variable]))
        case core.Try(body=body):
            yield Crossing(parent, Runs.MAYBE, frozenset(() if child is body else ERROR_VARIABLES))


def _through_clauses(clauses: Iterable[Clause], child: Expr) -> Iterator[Crossing]:
    for clause in clauses:
        if child.span.start < clause.span.end:
            if isinstance(clause, core.Window) and child is not clause.source:
                yield _past(clause)
            return
        yield _past(clause)


def _past(clause: Clause) -> Crossing:
    match clause:
        case core.For(variable=variable, position=position):
            return Crossing(clause, Runs.REPEATEDLY, _names([variable, position]))
        case core.Let(variable=variable) | core.Count(variable=variable):
            return Crossing(clause, Runs.ONCE, _names([variable]))
        case core.Window(variable=variable, start=start, end=end):
            edges = filter(None, (start, end))
            more = [v for e in edges for v in (e.current, e.position, e.previous, e.next)]
            return Crossing(clause, Runs.REPEATEDLY, _names([variable, *more]))
    return Crossing(clause, Runs.MAYBE)


def _names(variables: Iterable[Variable | None]) -> frozenset[QName]:
    return frozenset(each.name for each in variables if each)
