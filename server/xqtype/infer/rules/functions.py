"""Inline functions and dynamic calls."""

from collections.abc import Sequence

from xqtype.core import nodes as core
from xqtype.infer.dialects import conversion
from xqtype.infer.facts import Requirement
from xqtype.infer.rules.maps import literal_key
from xqtype.infer.semantics.containers import get
from xqtype.infer.semantics.outcome import Outcome, risk_of
from xqtype.infer.walk import Walk
from xqtype.types.algebra import map_items
from xqtype.types.common import ANYTHING
from xqtype.types.matching import matching
from xqtype.types.model import Array, Closure, Function, Item, Map, Type
from xqtype.types.regex import star
from xqtype.types.subtyping import as_function


def parameter_types(function: core.InlineFunction) -> tuple[Type, ...]:
    return tuple(each.declared.type if each.declared else ANYTHING for each in function.parameters)


def inline_function(walk: Walk, expr: core.InlineFunction) -> Type:
    parameters = parameter_types(expr)
    return Closure(parameters, inline_result(walk, expr, parameters))


def inline_result(walk: Walk, function: core.InlineFunction, arguments: Sequence[Type]) -> Type:
    """What the body gives for these arguments."""
    types = zip(function.parameters, parameter_types(function), arguments, strict=True)
    for parameter, declared, argument in types:
        walk.bind(parameter, conversion(walk.context, None, argument, declared).type)
    found = walk.type_at(None, function.body)
    subject = "the result of the function"
    return walk.as_declared(function.body, found, function.returns, subject, converts=True)


def callable_with(walk: Walk, expr: core.Expr, arity: int) -> Type:
    """Type an expression that has to give one function of this arity."""
    found = walk.type_of(expr)
    function = Function((ANYTHING,) * arity, ANYTHING)
    # XQuery 4.0 calls each function of a sequence.
    passing = matching(found, star(function) if walk.context.dialect == "basex" else function)
    plural = "" if arity == 1 else "s"
    wanted = Requirement("what is called", f"one function that takes {arity} argument{plural}")
    return walk.check(expr, wanted, Outcome(passing, risk_of(passing, passing is found)), found)


def dynamic_call(walk: Walk, expr: core.DynamicCall) -> Type:
    functions = callable_with(walk, expr.function, len(expr.arguments))
    arguments = [walk.type_of(argument) if argument else None for argument in expr.arguments]
    return map_items(functions, lambda function: _apply(walk, expr, function, arguments))


def _apply(walk: Walk, expr: core.DynamicCall, item: Item, arguments: list[Type | None]) -> Type:
    function = as_function(item)
    missing = []
    listed = zip(expr.arguments, arguments, function.parameters or (), strict=True)
    for number, (written, found, required) in enumerate(listed, 1):
        if written and found:
            wanted = Requirement(f"argument {number} of the function", required)
            walk.converted(written, found, wanted, required)
        else:
            missing.append(required)
    if missing:
        return Closure(tuple(missing), function.result)
    if isinstance(item, Map | Array):
        return get(item, literal_key(expr.arguments[0]))
    return function.result
