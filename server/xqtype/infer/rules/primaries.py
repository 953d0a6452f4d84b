"""Literals, variables, the focus and sequences."""

from decimal import Decimal

from xqtype.core import nodes as core
from xqtype.core.declarations import VariableDeclaration
from xqtype.infer.facts import Requirement, Risk
from xqtype.infer.program import Request
from xqtype.infer.semantics.outcome import Outcome
from xqtype.infer.walk import Walk
from xqtype.types import xs
from xqtype.types.common import ANYTHING, ITEM, exactly
from xqtype.types.model import Type
from xqtype.types.regex import seq

_LITERAL_TYPES = {
    str: exactly(xs.STRING),
    int: exactly(xs.INTEGER),
    Decimal: exactly(xs.DECIMAL),
    float: exactly(xs.DOUBLE),
}
_NEEDS_FOCUS = Requirement(
    "the context item", "defined, but a function body has none. Pass it as an argument", "XPDY0002"
)


def literal(walk: Walk, expr: core.Literal) -> Type:
    return _LITERAL_TYPES[type(expr.value)]


def local(walk: Walk, expr: core.Local) -> Type:
    return walk.bound.get(expr.variable) or ANYTHING


def global_(walk: Walk, expr: core.Global) -> Type:
    if known := walk.bound.get(expr.name):
        return known
    task, symbol = walk.task, (expr.name, None)
    if task.origin and (declaration := task.program.on_cycle(task.origin, symbol)):
        assert isinstance(declaration, VariableDeclaration)
        return declaration.declared.type if declaration.declared else ANYTHING
    summary = task.program.summary(Request(symbol, task.strategy.system))
    task.budget.widened |= summary.widened
    walk.bound[expr.name] = summary.type
    return summary.type


def context_item(walk: Walk, expr: core.Expr) -> Type:
    """The focus, as `expr` sees it."""
    if walk.focus is None:
        return walk.check(expr, _NEEDS_FOCUS, Outcome(ITEM, Risk.CERTAIN))
    return walk.focus


def sequence(walk: Walk, expr: core.Sequence) -> Type:
    """TYPEEMPTY and TYPEFOREST."""
    return seq(*[walk.type_of(item) for item in expr.items])


def opaque(walk: Walk, expr: core.Opaque) -> Type:
    if walk.recorder and walk.focus:
        walk.recorder.focus.add(expr, walk.focus)
    for operand in expr.operands:
        walk.type_of(operand)
    return expr.type


def expect(walk: Walk, expr: core.Expect) -> Type:
    if walk.recorder:
        walk.recorder.expectations[expr] = None
    return walk.type_of(expr.operand)
