"""`if`, `switch`, `typeswitch` and `try`: the union of the branches that can be reached."""

from xqtype.core import nodes as core
from xqtype.infer.name_tests import name_query
from xqtype.infer.narrowing import UNKNOWN, Facts, Narrower, subject_of
from xqtype.infer.rules.conditions import condition
from xqtype.infer.rules.operators import ONE_VALUE, VALUES
from xqtype.infer.rules.order import order_of
from xqtype.infer.walk import Walk
from xqtype.types.common import ANYTHING
from xqtype.types.matching import failing, matching
from xqtype.types.model import NONE, Type
from xqtype.types.regex import choice

_LINKS_TYPED_APART = 100


def _branch(walk: Walk, facts: Facts | None, expr: core.Expr) -> Type:
    if facts is None:
        walk.skip(expr)
        return NONE
    return walk.type_under(facts, expr)


def if_(walk: Walk, expr: core.If) -> Type:
    """A run of `else if` is one union. A union for each link would take quadratic time."""
    links, results, assumed = [expr], [], []
    while True:
        true, false = condition(walk, links[-1].condition)
        results.append(_branch(walk, true, links[-1].then))
        rest = links[-1].otherwise
        if false is None or not isinstance(rest, core.If):
            break
        assumed.append(walk.assume(false))
        links.append(rest)
    results.append(_branch(walk, false, rest))
    for before in reversed(assumed):
        walk.assume(before)
    whole = choice(*results)
    for at in range(1, len(links)) if walk.recorder else ():
        is_short = len(links) - at <= _LINKS_TYPED_APART
        walk.note(links[at], walk.bounded(choice(*results[at:]) if is_short else whole))
    return whole


def switch(walk: Walk, expr: core.Switch) -> Type:
    walk.operand(expr.operand, "the operand of `switch`", ONE_VALUE)
    case_values = VALUES if walk.context.dialect == "basex" else ONE_VALUE
    query = name_query(expr.operand)
    remaining: Facts | None = {}
    results = []
    for case in expr.cases:
        for operand in case.operands:
            walk.operand(operand, "the value of a `case`", case_values)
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
