"""`if`, `switch`, `typeswitch` and `try`: the union of the branches that can be reached."""

from xqtype.core import nodes as core
from xqtype.infer.name_tests import name_query
from xqtype.infer.narrowing import UNKNOWN, Facts, Narrower, subject_of
from xqtype.infer.rules.conditions import condition
from xqtype.infer.rules.operators import ONE_VALUE
from xqtype.infer.rules.order import order_of
from xqtype.infer.walk import Walk
from xqtype.types.common import ANYTHING
from xqtype.types.matching import failing, matching
from xqtype.types.model import NONE, Type
from xqtype.types.regex import choice


def _branch(walk: Walk, facts: Facts | None, expr: core.Expr) -> Type:
    if facts is None:
        walk.skip(expr)
        return NONE
    return walk.type_under(facts, expr)


def if_(walk: Walk, expr: core.If) -> Type:
    true, false = condition(walk, expr.condition)
    return choice(_branch(walk, true, expr.then), _branch(walk, false, expr.otherwise))


def switch(walk: Walk, expr: core.Switch) -> Type:
    walk.operand(expr.operand, "the operand of `switch`", ONE_VALUE)
    query = name_query(expr.operand)
    remaining: Facts | None = {}
    results = []
    for case in expr.cases:
        for operand in case.operands:
            walk.operand(operand, "the value of a `case`", ONE_VALUE)
        if remaining is None:
            walk.skip(case.result)
            continue
        narrower = Narrower(walk.bound.get).given(remaining)
        true, false = narrower.name_among(query, case.operands) if query else UNKNOWN
        results.append(_branch(walk, None if true is None else {**remaining, **true}, case.result))
        remaining = None if false is None else {**remaining, **false}
    return choice(*results, _branch(walk, remaining, expr.default))


def typeswitch(walk: Walk, expr: core.Typeswitch) -> Type:
    operand = remaining = walk.type_of(expr.operand)
    subject, order = subject_of(expr.operand), order_of(walk, expr.operand, operand)
    results = []
    for case in expr.cases:
        tests = [each.type for each in case.tests] or [ANYTHING]
        taken = choice(*[matching(remaining, test) for test in tests]) if case.tests else remaining
        for test in tests:
            remaining = failing(remaining, test)
        if walk.recorder and case.tests and operand is not NONE:
            walk.recorder.case(case, operand, reached=taken is not NONE)
        if taken is NONE:
            walk.skip(case.result)
            continue
        if case.variable:
            walk.bind(case.variable, taken)
            walk.orders[case.variable] = order
        results.append(walk.type_under({subject: taken} if subject else {}, case.result))
    return choice(*results)


def try_(walk: Walk, expr: core.Try) -> Type:
    outside = walk.caught
    walk.caught += tuple(code for catch in expr.catches for code in catch.codes)
    results = [walk.type_of(expr.body)]
    walk.caught = outside
    for catch in expr.catches:
        for variable in catch.variables:
            walk.bind(variable, variable.declared.type if variable.declared else ANYTHING)
        results.append(walk.type_of(catch.result))
    return choice(*results)
