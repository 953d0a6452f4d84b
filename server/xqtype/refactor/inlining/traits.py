"""What can be told of an expression from its shape."""

from collections.abc import Callable

from xqtype.core import nodes as core
from xqtype.core.nodes import Expr
from xqtype.infer.narrowing import subject_of
from xqtype.infer.walk import Focus
from xqtype.refactor.inlining.constants import OPERATORS, constant
from xqtype.refactor.inlining.scope import anchor_of
from xqtype.refactor.inlining.steps import Route, chain, written_route
from xqtype.refactor.inlining.terms import Constant
from xqtype.types.axis import Axis
from xqtype.types.names import ARRAY, FN, MAP, MATH, XS

_NOTICED = (
    *("error", "trace", "put", "transform", "load-xquery-module"),
    *("for-each", "for-each-pair", "filter", "fold-left", "fold-right", "apply", "sort"),
)
"""Functions that are called for their effect, or that call others."""
_FLAT_AXES = (Axis.CHILD, Axis.ATTRIBUTE, Axis.SELF)
_CANNOT_FAIL = (core.Literal, core.Local, core.ContextItem, core.Sequence, core.Step, core.Path)
_TAKE_THE_FOCUS = ("name", "local-name", "node-name", "namespace-uri", "string", "data")


def is_inert(expr: Expr, errors_count: bool) -> bool:
    """Whether evaluating this one operation does no more than give its value.

    XQuery lets a processor skip what the result does not need, with any error in it. Where a
    `try` would turn that error into a result, errors count too.
    """
    if errors_count:
        return isinstance(expr, _CANNOT_FAIL)
    if isinstance(expr, core.Call):
        return expr.name.uri in (FN, MATH, MAP, ARRAY, XS) and expr.name.local not in _NOTICED
    return not isinstance(expr, core.DynamicCall | core.Opaque | core.Update)


def is_flat(expr: Expr, is_single: Callable[[Expr], bool]) -> bool:
    """Whether its nodes are sure to be in document order, with none inside another."""
    match expr:
        case core.Step(axis=axis) if axis in _FLAT_AXES:
            return True
        case core.Path(left=left, right=core.Step(axis=axis)) if axis in _FLAT_AXES:
            return is_flat(left, is_single) or is_single(expr)
        case core.Filter(base=base):
            return is_flat(base, is_single) or is_single(expr)
    return isinstance(expr, core.ContextItem | core.Root) or is_single(expr)


def operator_of(expr: Expr) -> str | None:
    """The operator or function, if `constants.folded` knows it."""
    match expr:
        case core.Arithmetic() | core.GeneralComparison() | core.ValueComparison() | core.Logical():
            return expr.operator if expr.operator in OPERATORS else None
        case core.Call(name=name, arguments=[Expr()]) if name.uri == FN:
            return name.local if name.local in OPERATORS else None
    return None


def constant_of(expr: Expr, written: str) -> Constant | None:
    match expr:
        case core.Literal(value=int() | str() as value) if not {"\n", "\r"} & set(written):
            return Constant(written, value)
        case core.Call(name=(uri, "true" | "false" as truth), arguments=()) if uri == FN:
            return constant(truth == "true")
    return None


def can_take_variable(reader: Expr) -> bool:
    """Whether what reads the focus can read a variable in its place."""
    if isinstance(reader, core.Call):
        return reader.name.uri == FN and reader.name.local in _TAKE_THE_FOCUS
    return isinstance(reader, core.ContextItem | core.Step)


def is_plain_path(expr: Expr) -> bool:
    """Whether it only steps down from a variable or the focus, with no predicate."""
    match expr:
        case core.Step(axis=axis, predicates=predicates):
            return axis.is_downward and not predicates
        case core.Path(left=left, right=right):
            is_start = isinstance(left, core.Local | core.ContextItem) or is_plain_path(left)
            return is_start and is_plain_path(right) and anchor_of(right) is Focus.ITEM
        case core.SetOperation(operator="union", left=left, right=right):
            return all(
                is_plain_path(each) and anchor_of(each) is Focus.ITEM for each in (left, right)
            )
    return False


def route_from_anchor(expr: Expr) -> Route | None:
    if not isinstance(expr, core.Path):
        return written_route(expr)
    last = written_route(expr.right)
    if last is None or subject_of(expr.left):
        return last
    above = route_from_anchor(expr.left)
    return above and chain(above, last)
