"""One rule for each kind of expression: what it returns, and what it reads on the way.

No branch is ever taken to be dead, so what is found in one document never rests on the schema
of another.
"""

from collections.abc import Iterator
from dataclasses import replace

from xqtype.analysis.footprint import calls, paths
from xqtype.analysis.footprint.builtins import THROWN
from xqtype.analysis.footprint.calls import bind
from xqtype.analysis.footprint.scope import Scope
from xqtype.analysis.footprint.shapes import Label, labels_of
from xqtype.analysis.footprint.updates import copied, update
from xqtype.analysis.footprint.values import (
    ANY_BUILT,
    ATOMIC,
    CONTAINER,
    Built,
    Value,
    as_content,
    union,
)
from xqtype.core import nodes
from xqtype.core.nodes import Expr
from xqtype.core.walk import children
from xqtype.types.model import Kind
from xqtype.types.names import ANY_NAME, QName

_ATOMIZING = (
    nodes.Arithmetic,
    nodes.ValueComparison,
    nodes.GeneralComparison,
    nodes.Range,
    nodes.Signed,
    nodes.Concatenation,
    nodes.Cast,
)


def evaluate(scope: Scope, expr: Expr) -> Value:
    match expr:
        case nodes.Literal():
            return ATOMIC
        case nodes.Local() if expr.variable in scope.variables:
            return scope.variables[expr.variable]
        case nodes.Global():
            return calls.global_variable(scope, expr)
        case nodes.ContextItem():
            return scope.focus
        case nodes.Root():
            return paths.roots(scope, expr, scope.focus)
        case nodes.Step():
            return paths.step(scope, expr)
        case nodes.Path():
            return paths.path(scope, expr)
        case nodes.SimpleMap():
            return scope.focused(scope.evaluate(expr.left)).evaluate(expr.right)
        case nodes.Filter():
            return paths.filtered(scope, scope.evaluate(expr.base), [expr.predicate])
        case nodes.Call() | nodes.DynamicCall():
            return calls.call(scope, expr)
        case nodes.FunctionReference() | nodes.InlineFunction():
            return calls.function_item(scope, expr)
        case nodes.Flwor():
            if not any(isinstance(each, nodes.GroupBy) for each in expr.clauses):
                loops = (each for each in expr.clauses if isinstance(each, nodes.For))
                scope.walk.singles.update(each.variable for each in loops)
            for clause in expr.clauses:
                _clause(scope, clause)
            return scope.evaluate(expr.result)
        case nodes.Constructor():
            return _construct(scope, expr)
        case nodes.Insert() | nodes.Delete() | nodes.Replace() | nodes.Rename():
            return update(scope, expr)
    return _operate(scope, expr)


def _operate(scope: Scope, expr: Expr) -> Value:
    match expr:
        case nodes.Sequence() | nodes.Expect() | nodes.Otherwise():
            return union(map(scope.evaluate, children(expr)))
        case nodes.SetOperation():
            left, right = scope.evaluate(expr.left), scope.evaluate(expr.right)
            return left | right if expr.operator == "union" else left
        case nodes.Logical():
            for operand in expr.operands:
                scope.evaluate(operand)
            return ATOMIC
        case nodes.NodeComparison():
            scope.read_position(expr, union(map(scope.evaluate, children(expr))))
            return ATOMIC
        case _ if isinstance(expr, _ATOMIZING):
            return scope.atomize(children(expr))
        case nodes.InstanceOf():
            paths.match_type(scope, expr, scope.evaluate(expr.operand), expr.tested.type)
            return ATOMIC
        case nodes.Treat():
            value = scope.evaluate(expr.operand)
            paths.match_type(scope, expr, value, expr.asserted.type)
            return paths.narrowed(value, labels_of(expr.asserted.type))
        case nodes.Validate():
            copied(scope, expr.operand)
            return ANY_BUILT
        case nodes.MapConstructor():
            scope.atomize(key for key, _ in expr.entries)
            return CONTAINER | union(scope.evaluate(value) for _, value in expr.entries)
        case nodes.ArrayConstructor():
            return CONTAINER | union(map(scope.evaluate, expr.members))
        case nodes.Lookup():
            return scope.evaluate(expr.base) | scope.atomize([expr.key] if expr.key else [])
        case nodes.CopyModify():
            for copy in expr.copies:
                copied(scope, copy.value)
                scope.variables[copy.variable] = ANY_BUILT
            scope.evaluate(expr.modification)
            return scope.evaluate(expr.result)
    return _branch(scope, expr)


def _branch(scope: Scope, expr: Expr) -> Value:
    match expr:
        case nodes.If():
            scope.evaluate(expr.condition)
            return scope.evaluate(expr.then) | scope.evaluate(expr.otherwise)
        case nodes.Quantified():
            for binding in expr.bindings:
                _clause(scope, binding)
            scope.evaluate(expr.condition)
            return ATOMIC
        case nodes.Switch():
            scope.atomize([expr.operand, *[each for case in expr.cases for each in case.operands]])
            results = [*[case.result for case in expr.cases], expr.default]
            return union(map(scope.evaluate, results))
        case nodes.Typeswitch():
            return union(_typeswitch(scope, expr))
        case nodes.Try():
            return scope.evaluate(expr.body) | union(_catch(scope, each) for each in expr.catches)
    return scope.give_up(expr, "has code whose reach is not known")


def _typeswitch(scope: Scope, expr: nodes.Typeswitch) -> Iterator[Value]:
    operand, value = expr.operand, scope.evaluate(expr.operand)
    is_single = isinstance(operand, nodes.ContextItem) or (
        isinstance(operand, nodes.Local) and operand.variable in scope.walk.singles
    )
    for case in expr.cases:
        yield _type_case(scope, operand, value, case)
        for test in case.tests if is_single else ():
            value = paths.refused(scope, value, test.type)


def _type_case(scope: Scope, operand: Expr, value: Value, case: nodes.TypeCase) -> Value:
    for test in case.tests:
        paths.match_type(scope, operand, value, test.type)
    if case.tests:
        value = union(paths.narrowed(value, labels_of(test.type)) for test in case.tests)
    variables = dict(scope.variables)
    if isinstance(operand, nodes.Local):
        variables[operand.variable] = value
    if case.variable:
        variables[case.variable] = value
    focus = value if isinstance(operand, nodes.ContextItem) else scope.focus
    return replace(scope, focus=focus, variables=variables).evaluate(case.result)


def _catch(scope: Scope, catch: nodes.Catch) -> Value:
    scope.variables.update(dict.fromkeys(catch.variables, ATOMIC | scope.walk.accumulate(THROWN)))
    return scope.evaluate(catch.result)


def _clause(scope: Scope, clause: nodes.Clause) -> None:
    match clause:
        case nodes.For():
            bind(scope, clause.source, clause.variable, scope.evaluate(clause.source))
            bind(scope, clause.source, clause.position, ATOMIC)
        case nodes.Let():
            bind(scope, clause.value, clause.variable, scope.evaluate(clause.value))
        case nodes.Window():
            _window(scope, clause)
        case nodes.Where():
            scope.evaluate(clause.condition)
        case nodes.Count():
            scope.variables[clause.variable] = ATOMIC
        case nodes.OrderBy():
            scope.atomize(clause.keys)
        case nodes.GroupBy():
            keys = [key.variable for key in clause.keys]
            scope.variables.update(dict.fromkeys(keys, scope.atomize(clause.keys)))
        case _:
            scope.give_up(Expr(clause.span), "has a clause whose reach is not known")


def _window(scope: Scope, window: nodes.Window) -> None:
    members = scope.evaluate(window.source)
    for edge in filter(None, (window.start, window.end)):
        for variable in (edge.current, edge.previous, edge.next):
            bind(scope, window.source, variable, members)
        bind(scope, window.source, edge.position, ATOMIC)
        scope.evaluate(edge.condition)
    bind(scope, window.source, window.variable, members)


def _construct(scope: Scope, expr: nodes.Constructor) -> Value:
    if isinstance(expr.name, Expr):
        scope.atomize([expr.name])
    label = Label(expr.kind, expr.name.test if isinstance(expr.name, QName) else ANY_NAME)
    if expr.kind not in (Kind.ELEMENT, Kind.DOCUMENT):
        scope.atomize(expr.content)
        return frozenset({Built(label, frozenset())})
    content = union(copied(scope, part) for part in expr.content)
    outer, inner = as_content(content)
    return frozenset({Built(label, outer | inner)})
