"""The built-in functions.

By default a function atomizes the arguments that it declares atomic, and may return any part of
the others. Those that do more with nodes or functions have a rule of their own.
"""

from dataclasses import replace

from xqtype.analysis.footprint.builtin_call import BuiltinCall, Rule
from xqtype.analysis.footprint.model import Aspect
from xqtype.analysis.footprint.node_functions import NODE_RULES
from xqtype.analysis.footprint.scope import Scope
from xqtype.analysis.footprint.values import (
    ANY_BUILT,
    ATOMIC,
    CONTAINER,
    NOTHING,
    Marker,
    Value,
    union,
)
from xqtype.core.catalog.functions import builtin_signature
from xqtype.core.context import StaticContext
from xqtype.core.declarations import Signature
from xqtype.core.header import Header
from xqtype.core.nodes import Call, FunctionReference
from xqtype.types.common import ANYTHING
from xqtype.types.model import Array, Atomic, Map, Type
from xqtype.types.names import ARRAY, FN, MAP, QName
from xqtype.types.regex import items

THROWN = "thrown"
"""The key under which the values given to `fn:error` accumulate."""

_STANDARD = StaticContext(Header())


def standard_signature(scope: Scope, name: QName, arity: int) -> Signature | None:
    """Never an engine's own, even in the W3C's namespaces: nothing tells what those may reach."""
    context = scope.source.context
    return builtin_signature(name, arity, context if name in context.schema_types else _STANDARD)


def call_builtin(call: BuiltinCall) -> Value:
    signature, name = call.signature, call.signature.name
    kept = []
    for value, parameter in zip(call.arguments, signature.parameters, strict=True):
        if _is_atomic(parameter.type):
            call.read(value, Aspect.VALUE)
        elif parameter.name in ("options", "params"):
            call.read(value | call.invoke(value, (ATOMIC,)), Aspect.WHOLE)
        else:
            kept.append(value)
    if signature.uses_focus:
        call = replace(call, arguments=(*call.arguments, call.scope.focus))
    returns = signature.returns or ANYTHING
    if rule := _RULES.get(name):
        result = rule(call)
    else:
        result = ATOMIC if _is_atomic(returns) else union(kept)
    makes_container = any(isinstance(each, Map | Array) for each in items(returns))
    return result | CONTAINER if makes_container else result


def _is_atomic(type_: Type) -> bool:
    return all(isinstance(each, Atomic) for each in items(type_))


def call_unknown(scope: Scope, expr: Call | FunctionReference) -> Value:
    prefixes = {uri: f"{prefix}:" for prefix, uri in scope.source.context.namespaces.items()}
    name = prefixes.get(expr.name.uri, "") + expr.name.local
    return scope.give_up(expr, f"calls {name}(), whose reach is not known")


def _unknowable(call: BuiltinCall) -> Value:
    return call_unknown(call.scope, call.expr)


def _error(call: BuiltinCall) -> Value:
    thrown = union(call.arguments[2:])
    call.scope.walk.accumulate(THROWN, thrown)
    call.read(thrown, Aspect.WHOLE)
    return NOTHING


def _for_each(call: BuiltinCall) -> Value:
    return call.invoke(call.arguments[-1], call.arguments[:-1])


def _for_each_entry(call: BuiltinCall) -> Value:
    return call.invoke(call.arguments[1], (ATOMIC, call.arguments[0]))


def _filter(call: BuiltinCall) -> Value:
    call.read(_for_each(call), Aspect.VALUE)
    return call.arguments[0]


def _sort(call: BuiltinCall) -> Value:
    members, *rest = call.arguments
    call.read(call.invoke(rest[1], (members,)) if rest[1:] else members, Aspect.VALUE)
    return members


def _fold(call: BuiltinCall) -> Value:
    members, zero, function = call.arguments
    walk = call.scope.walk
    total = walk.accumulate((call.expr, "total"), zero)
    is_left = call.signature.name.local == "fold-left"
    result = call.invoke(function, (total, members) if is_left else (members, total))
    return walk.accumulate((call.expr, "total"), result)


_RULES: dict[QName, Rule] = {
    QName(uri, local): rule
    for uris, locals_, rule in (
        *[([FN], names, rule) for names, rule in NODE_RULES.items()],
        ([FN], "parse-xml parse-xml-fragment json-to-xml analyze-string", lambda _: ANY_BUILT),
        ([FN], "parse-json json-doc", lambda _: CONTAINER),
        ([FN], "random-number-generator", lambda _: frozenset({Marker.FOREIGN_FUNCTION})),
        ([FN], "function-lookup load-xquery-module transform put", _unknowable),
        ([FN], "error", _error),
        ([FN], "apply", lambda call: call.invoke(*call.arguments)),
        ([FN, ARRAY], "for-each for-each-pair", _for_each),
        ([MAP], "for-each", _for_each_entry),
        ([FN, ARRAY], "filter", _filter),
        ([FN, ARRAY], "sort", _sort),
        ([FN, ARRAY], "fold-left fold-right", _fold),
    )
    for uri in uris
    for local in locals_.split()
}
