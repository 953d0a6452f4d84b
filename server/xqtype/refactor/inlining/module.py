"""Finds the calls in a module that start a recursion."""

from collections.abc import Iterator

from xqtype.core import nodes as core
from xqtype.infer.name_tests import name_query
from xqtype.refactor.action import RefusalError
from xqtype.refactor.code import Code
from xqtype.refactor.inlining.calls import CallInlining, inlinable_callee, is_within_recursion
from xqtype.refactor.inlining.family import CallGraph
from xqtype.refactor.inlining.site import Site
from xqtype.refactor.inlining.surrogates import is_surrogate
from xqtype.refactor.source import Function, Source
from xqtype.syntax.tree import Span
from xqtype.types.axis import Axis


def starting_calls(source: Source) -> list[Span]:
    """Where their names stand. The last comes first, and each before any call around it."""
    graph, found = CallGraph(), []
    for unit, start in zip(source.parsed.units, source.parsed.starts, strict=True):
        for site, name in () if is_surrogate(unit) else _calls(Code(source, unit)):
            function = inlinable_callee(site, graph)
            if function and _starts_recursion(site, function, graph):
                found.append(Span(start + name.start, start + name.end))
    return found[::-1]


def inlining_at(source: Source, offset: int) -> CallInlining:
    """For the call whose name starts at an offset. Raises `RefusalError`."""
    unit, graph = source.parsed.unit_at(offset), CallGraph()
    relative = offset - source.start_of(unit)
    for site, name in _calls(Code(source, unit)):
        if name.start == relative and (function := inlinable_callee(site, graph)):
            return CallInlining(site, function, graph)
    raise RefusalError("There is no call of a recursive function here.")


def _calls(code: Code) -> Iterator[tuple[Site, Span]]:
    for expr in code.expressions:
        if isinstance(expr, core.Call) and (tree := code.syntax_of(expr)) and tree.name:
            yield Site(code, expr, tree), expr.name_span


def _starts_recursion(site: Site, function: Function, graph: CallGraph) -> bool:
    """A function that only wraps a recursion stays, where the call within it can be inlined."""
    if is_surrogate(function.unit) or is_within_recursion(site, function, graph):
        return False
    if graph.is_recursive(function) or function.source is not site.code.source:
        return True
    return any(map(_tests_a_node, Code(function.source, function.unit).expressions))


def _tests_a_node(expr: core.Expr) -> bool:
    """A function that does is a state of the recursion, as in a regular path."""
    match expr:
        case (
            core.Switch(operand=left)
            | core.GeneralComparison(left=left)
            | core.ValueComparison(left=left)
        ):
            return name_query(left) is not None
        case core.Step(axis=axis):
            return axis is Axis.SELF
    return isinstance(expr, core.Typeswitch | core.InstanceOf)
