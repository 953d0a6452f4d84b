"""`if`, `typeswitch` and `switch`, without the branches that an instance cannot take."""

from typing import TYPE_CHECKING

from xqtype.core import nodes as core
from xqtype.core.walk import descendants
from xqtype.infer.narrowing import subject_of
from xqtype.refactor.inlining.conditions import verdict
from xqtype.refactor.inlining.constants import constant, truth_of
from xqtype.refactor.inlining.scope import Scope, var_of
from xqtype.refactor.inlining.simplify import dispatch, if_, let, switch_on, text
from xqtype.refactor.inlining.terms import Case, Hole, Ref, Term, Text, Var
from xqtype.refactor.precedence import Precedence
from xqtype.types.matching import failing, matching
from xqtype.types.model import NONE
from xqtype.types.regex import choice

if TYPE_CHECKING:
    from xqtype.refactor.inlining.reader import Reader


def condition(reader: "Reader", expr: core.Expr, scope: Scope) -> Term:
    """A term with the same effective boolean value."""
    if isinstance(expr, core.Logical):
        return _logical(reader, expr, scope)
    truth = verdict(reader.conditions.branches(expr, scope))
    if truth is None or (_holds_logic(expr) and not reader.is_inert(descendants(expr))):
        return reader.term(expr, scope)
    return constant(truth)


def _holds_logic(expr: core.Expr) -> bool:
    """Whether it may be decided by one operand, with others before it that would still run."""
    operands = expr.arguments if isinstance(expr, core.Call) else ()
    return any(each and (isinstance(each, core.Logical) or _holds_logic(each)) for each in operands)


def _logical(reader: "Reader", expr: core.Logical, scope: Scope) -> Term:
    operands = [condition(reader, each, scope) for each in expr.operands]
    neutral = expr.operator == "and"
    needed = [each for each in operands if truth_of(each) is not neutral]
    if len(needed) < 2:
        return needed[0] if needed else constant(neutral)
    level = Precedence.AND if neutral else Precedence.OR
    pieces: list[str | Hole] = []
    for each in needed:
        pieces += [f" {expr.operator} ", Hole(each, level)]
    return text(Text(tuple(pieces[1:]), level, operator=expr.operator))


def if_then_else(reader: "Reader", expr: core.If, scope: Scope) -> Term:
    tested = condition(reader, expr.condition, scope)
    if (truth := truth_of(tested)) is not None:
        return reader.term(expr.then if truth else expr.otherwise, scope)
    true, false = reader.conditions.branches(expr.condition, scope)
    then = reader.branch(expr.then, scope, true)
    return if_(tested, then, reader.term(expr.otherwise, scope.given(false)))


def typeswitch(reader: "Reader", expr: core.Typeswitch, scope: Scope) -> Term:
    operand, subject = reader.term(expr.operand, scope), subject_of(expr.operand)
    remaining = reader.type_of(expr.operand, scope)
    names = [var_of(case.variable) for case in expr.cases if case.variable]
    held = Ref(Var(names[0].name if names else "value", expr), remaining.high <= 1)
    cases: list[Case] = []
    default = None
    for case in expr.cases:
        tests = [each for each in case.tests if matching(remaining, each.type) is not NONE]
        if default or (case.tests and not tests):
            continue
        taken = choice(*[matching(remaining, each.type) for each in tests]) if tests else remaining
        known = {each: taken for each in (subject, case.variable) if each and taken is not NONE}
        result = reader.branch(case.result, scope, known)
        result = let(var_of(case.variable), held, result) if case.variable else result
        for each in tests:
            remaining = failing(remaining, each.type)
        if remaining is NONE or not tests:
            default = result
        else:
            cases.append(Case(tuple(reader.quoter.text(each.span) for each in tests), result))
    return let(held.var, operand, dispatch(held, cases, default))


def switch(reader: "Reader", expr: core.Switch, scope: Scope) -> Term:
    cases = []
    for case in expr.cases:
        branches = reader.conditions.by_name(expr.operand, case.operands, scope)
        if verdict(branches) is False:
            continue
        result = reader.branch(case.result, scope, branches.true)
        if verdict(branches):
            break
        cases.append((tuple(reader.term(each, scope) for each in case.operands), result))
    else:
        result = reader.term(expr.default, scope)
    return switch_on(reader.term(expr.operand, scope), cases, result) if cases else result
