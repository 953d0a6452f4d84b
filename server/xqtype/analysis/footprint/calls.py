"""Calls, function items and global variables."""

from collections.abc import Iterator
from dataclasses import replace

from xqtype.analysis.footprint.builtin_call import BuiltinCall
from xqtype.analysis.footprint.builtins import (
    call_builtin,
    call_unknown,
    standard_signature,
)
from xqtype.analysis.footprint.inputs import external
from xqtype.analysis.footprint.model import Aspect
from xqtype.analysis.footprint.paths import match_type
from xqtype.analysis.footprint.scope import Arguments, Scope
from xqtype.analysis.footprint.values import ATOMIC, NOTHING, FunctionItem, Marker, Value, union
from xqtype.core.declarations import (
    Declaration,
    FunctionDeclaration,
    Symbol,
    VariableDeclaration,
)
from xqtype.core.nodes import (
    Call,
    Declared,
    DynamicCall,
    Expr,
    FunctionReference,
    Global,
    InlineFunction,
    Variable,
)
from xqtype.types.model import Atomic, Function, Type
from xqtype.types.regex import items


def convert(scope: Scope, expr: Expr, value: Value, type_: Type) -> Value:
    """The function conversion rules."""
    wanted = items(type_)
    if all(isinstance(each, Atomic) for each in wanted):
        scope.read(expr, value, Aspect.VALUE)
        return ATOMIC
    if any(isinstance(each, Atomic) for each in wanted):  # An engine's own choice of types.
        scope.read(expr, value, Aspect.VALUE)
        value |= ATOMIC
    match_type(scope, expr, value, type_)
    signatures = {each for each in wanted if isinstance(each, Function)}
    for signature in signatures if Marker.CONTAINER in value else ():
        convert(scope, expr, value, signature.result)
    for item in value if signatures else ():
        if isinstance(item, FunctionItem) and not signatures <= scope.walk.coercions[item]:
            scope.walk.coercions[item] |= signatures
            scope.walk.unsettled = True
    return value


def as_declared(scope: Scope, expr: Expr, value: Value, declared: Declared | None) -> Value:
    return convert(scope, expr, value, declared.type) if declared else value


def bind(scope: Scope, expr: Expr, variable: Variable | None, value: Value) -> None:
    if variable:
        scope.variables[variable] = as_declared(scope, expr, value, variable.declared)


def global_variable(scope: Scope, expr: Global) -> Value:
    match _find(scope, (expr.name, None)):
        case home, VariableDeclaration() as declaration:
            return variable_value(home, declaration)
    return scope.give_up(expr, f"uses the unknown variable ${expr.name.local}")


def variable_value(home: Scope, declaration: VariableDeclaration) -> Value:
    def body(_: Arguments) -> Value:
        value = NOTHING
        if declaration.external:
            value = external(home, declaration.name, declaration.declared or declaration.assumption)
        if expr := declaration.value:
            value |= as_declared(home, expr, home.evaluate(expr), declaration.declared)
        return value

    return home.walk.activate(declaration, (), body)


def _find(scope: Scope, symbol: Symbol) -> tuple[Scope, Declaration | None]:
    owner = scope.source.owner(symbol)
    unit = owner.declaring_unit(symbol) if owner else None
    if owner is None or unit is None or unit.errors:
        return scope, None
    # The W3C gives a function's body no focus, but there are engines that do.
    home = Scope(scope.walk, owner, unit, scope.walk.context_item)
    return home, owner.lowered(unit).declaration


def call(scope: Scope, expr: Call | DynamicCall, holes: Iterator[Value] | None = None) -> Value:
    """`holes` fills the placeholders. Without it, a call that has some gives a function item."""
    given = [scope.evaluate(each) if each else None for each in expr.arguments]
    function = scope.evaluate(expr.function) if isinstance(expr, DynamicCall) else NOTHING
    if holes is None and None in given:
        return function_item(scope, expr)
    arguments = tuple(next(holes or iter(())) if each is None else each for each in given)
    if isinstance(expr, DynamicCall):
        return invoke(scope, expr, function, arguments)
    return _call_named(scope, expr, arguments)


def _call_named(scope: Scope, expr: Call | FunctionReference, arguments: Arguments) -> Value:
    if isinstance(expr, Call) and expr.keywords:
        return scope.give_up(expr, "has keyword arguments, which are not followed")
    match _find(scope, (expr.name, len(arguments))):
        case home, FunctionDeclaration(body=Expr()) as declaration:
            caller = home.focused(scope.focus | home.focus)
            missing = len(declaration.parameters) - len(arguments)
            defaults = declaration.defaults[len(declaration.defaults) - missing :]
            return call_declared(home, declaration, (*arguments, *map(caller.evaluate, defaults)))
    if signature := standard_signature(scope, expr.name, len(arguments)):
        return call_builtin(BuiltinCall(scope, expr, signature, arguments, invoke))
    return call_unknown(scope, expr)


def call_declared(home: Scope, function: FunctionDeclaration, arguments: Arguments) -> Value:
    return home.walk.activate(function, arguments, lambda given: _enter(home, function, given))


def _enter(
    outer: Scope, function: FunctionDeclaration | InlineFunction, arguments: Arguments
) -> Value:
    assert function.body
    scope = replace(outer, variables=dict(outer.variables))
    for parameter, value in zip(function.parameters, arguments, strict=True):
        bind(scope, Expr(parameter.span), parameter, value)
        if parameter.declared and parameter.declared.type.high <= 1:
            scope.walk.singles.add(parameter)
    return as_declared(scope, function.body, scope.evaluate(function.body), function.returns)


def function_item(scope: Scope, expr: FunctionItem) -> Value:
    """All the items that one expression makes share one closure."""
    walk = scope.walk
    captured = {
        variable: walk.accumulate((expr, variable), value)
        for variable, value in scope.variables.items()
    }
    focus = walk.accumulate((expr, "focus"), scope.focus) | walk.context_item
    walk.closures[expr] = replace(scope, focus=focus, variables=captured)
    return frozenset({expr})


def invoke(scope: Scope, expr: Expr, function: Value, arguments: Arguments | Value) -> Value:
    """Call whatever can be called. One value in place of the arguments stands for all of them."""
    results = []
    for item in sorted((each for each in function if isinstance(each, FunctionItem)), key=_start):
        given = arguments if isinstance(arguments, tuple) else (arguments,) * _arity(item)
        if len(given) == _arity(item):
            results.append(_invoke_item(scope, expr, item, given))
    if Marker.CONTAINER in function:
        keys = union(arguments) if isinstance(arguments, tuple) else arguments
        scope.read(expr, keys, Aspect.VALUE)
        results.append(function)
    if Marker.FOREIGN_FUNCTION in function:
        scope.give_up(expr, "calls a function that comes from outside")
    return union(results)


def _invoke_item(scope: Scope, expr: Expr, item: FunctionItem, arguments: Arguments) -> Value:
    def body(given: Arguments) -> Value:
        closure = scope.walk.closures[item]
        match item:
            case InlineFunction():
                return _enter(closure, item, given)
            case FunctionReference():
                return _call_named(closure, item, given)
        return call(closure, item, iter(given))

    signatures = list(scope.walk.coercions[item])
    for signature in signatures:
        if signature.parameters and len(signature.parameters) == len(arguments):
            pairs = zip(arguments, signature.parameters, strict=True)
            arguments = tuple(value | convert(scope, expr, value, type_) for value, type_ in pairs)
    result = scope.walk.activate(item, arguments, body)
    return result.union(*[convert(scope, expr, result, each.result) for each in signatures])


def _arity(item: FunctionItem) -> int:
    match item:
        case InlineFunction():
            return len(item.parameters)
        case FunctionReference():
            return item.arity
    return item.arguments.count(None)


def _start(item: FunctionItem) -> int:
    return item.span.start
