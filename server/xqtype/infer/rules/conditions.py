"""Expressions that are tested for truth."""

from xqtype.core import nodes as core
from xqtype.infer.facts import Requirement
from xqtype.infer.narrowing import Branches, Narrower
from xqtype.infer.semantics.truth import boolean, effective_boolean_value, may_be
from xqtype.infer.walk import Subject, Walk
from xqtype.types.matching import failing, matching
from xqtype.types.model import NONE, Type

_TESTABLE = Requirement(
    "a condition", "nodes, or a single boolean, string or number", code="FORG0006"
)


def truth_of(walk: Walk, expr: core.Expr, found: Type) -> Type:
    return walk.check(expr, _TESTABLE, effective_boolean_value(found), found)


def branches_of(walk: Walk, expr: core.Expr, found: Type) -> Branches:
    """What is known on each side of a condition of this type."""
    truth = truth_of(walk, expr, found)
    true, false = Narrower(walk.bound.get).truth(expr)
    return Branches(true if may_be(truth, True) else None, false if may_be(truth, False) else None)


def condition(walk: Walk, expr: core.Expr) -> Branches:
    return branches_of(walk, expr, walk.type_of(expr))


def logical(walk: Walk, expr: core.Logical) -> Type:
    """Each operand is typed knowing that those before it did not decide the result."""
    is_and = expr.operator == "and"
    undo: dict[Subject, Type | None] = {}
    may_stop, goes_on = False, True
    for operand in expr.operands:
        if not goes_on:
            walk.skip(operand)
            continue
        branches = condition(walk, operand)
        onward, stopping = branches if is_and else branches.negated
        may_stop, goes_on = may_stop or stopping is not None, onward is not None
        undo = {**walk.assume(onward or {}), **undo}
    walk.assume(undo)
    return boolean(goes_on, may_stop) if is_and else boolean(may_stop, goes_on)


def instance_of(walk: Walk, expr: core.InstanceOf) -> Type:
    found, test = walk.type_of(expr.operand), expr.tested.type
    return boolean(matching(found, test) is not NONE, failing(found, test) is not NONE)
