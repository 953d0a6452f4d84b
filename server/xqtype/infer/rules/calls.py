"""Calls by name, and references to named functions."""

from xqtype.core import nodes as core
from xqtype.core.catalog.functions import builtin_signature
from xqtype.core.declarations import Signature
from xqtype.infer.builtins.table import builtin_result
from xqtype.infer.call_site import CallSite
from xqtype.infer.rules.primaries import context_item
from xqtype.infer.summaries import user_result
from xqtype.infer.walk import Walk
from xqtype.types.common import ANY_FUNCTION, ANYTHING
from xqtype.types.model import Closure, Type
from xqtype.types.names import QName


def _signature(walk: Walk, name: QName, arity: int) -> Signature | None:
    declared = walk.task.program.signature((name, arity))
    return declared or builtin_signature(name, arity, walk.context)


def call(walk: Walk, expr: core.Call) -> Type:
    signature = _signature(walk, expr.name, len(expr.arguments))
    given = [argument for argument in expr.arguments if argument]
    is_partial = len(given) < len(expr.arguments)
    if signature is None:
        for argument in given:
            walk.type_of(argument)
        return ANY_FUNCTION if is_partial else ANYTHING
    site = CallSite(walk, expr, signature)
    if is_partial:
        return _partial(site)
    if not signature.builtin:
        return user_result(walk, signature, site.all_arguments())
    if signature.uses_focus:
        site.require_focus(context_item(walk, expr))
    return builtin_result(site)


def _partial(site: CallSite) -> Type:
    site.all_arguments()
    pairs = zip(site.signature.parameters, site.expr.arguments, strict=True)
    missing = tuple(parameter.type for parameter, argument in pairs if argument is None)
    return Closure(missing, _general_result(site.walk, site.signature))


def function_reference(walk: Walk, expr: core.FunctionReference) -> Type:
    signature = _signature(walk, expr.name, expr.arity)
    if signature is None:
        return ANY_FUNCTION
    parameters = tuple(parameter.type for parameter in signature.parameters)
    return Closure(parameters, _general_result(walk, signature))


def _general_result(walk: Walk, signature: Signature) -> Type:
    if signature.builtin:
        return signature.returns or ANYTHING
    return user_result(walk, signature, None)
