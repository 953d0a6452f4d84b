"""Calls by name, and references to named functions."""

from xqtype.core import nodes as core
from xqtype.core.catalog.functions import builtin_signature, has_trait, standard_signature
from xqtype.core.declarations import Signature
from xqtype.infer.builtins.table import builtin_result
from xqtype.infer.call_site import CallSite
from xqtype.infer.facts import Requirement, Risk
from xqtype.infer.rules.primaries import context_item
from xqtype.infer.semantics.outcome import Outcome
from xqtype.infer.summaries import user_result
from xqtype.infer.walk import Walk
from xqtype.types.common import ANY_FUNCTION, ANYTHING, BOOLEAN
from xqtype.types.model import NONE, Closure, Function, Type
from xqtype.types.names import QName
from xqtype.types.subtyping import is_subtype

_BODY_WORKS = Requirement("the arguments", "fit for the body", topic="body")


def _signature(walk: Walk, name: QName, arity: int) -> Signature | None:
    declared = walk.task.program.signature((name, arity))
    return declared or builtin_signature(name, arity, walk.context)


def call(walk: Walk, expr: core.Call) -> Type:
    signature = _signature(walk, expr.name, len(expr.arguments))
    is_partial = None in expr.arguments
    if signature is None:
        for argument in filter(None, expr.arguments):
            walk.type_of(argument)
        return ANY_FUNCTION if is_partial else ANYTHING
    site = CallSite(walk, expr, signature)
    if is_partial:
        return _partial(site)
    if not signature.builtin:
        return site.over_all_calls(_user_call(site))
    if signature.uses_focus:
        site.require_focus(context_item(walk, expr))
    if (signature.vendor or expr.keywords) and not _take_as_standard(site):
        site.all_arguments()
        return site.over_all_calls(site.declared)
    return site.over_all_calls(builtin_result(site))


def _take_as_standard(site: CallSite) -> bool:
    """Go by the W3C's signature if the arguments fit it. The sharper rules assume that they do."""
    standard = standard_signature(site.signature.name, site.arity)
    if standard is None or site.expr.keywords:
        return False
    if has_trait(standard.name, "differs", site.walk.context):
        return False
    if not all(_fits(site, index, each.type) for index, each in enumerate(standard.parameters)):
        return False
    site.signature = standard
    return True


def _fits(site: CallSite, index: int, required: Type) -> bool:
    if not isinstance(required, Function) or required.parameters is None:
        return is_subtype(site[index], required)
    # XQuery 4.0 passes a position too, and takes any truth value from a predicate.
    written = site.written(index)
    return (
        isinstance(written, core.InlineFunction)
        and len(written.parameters) == len(required.parameters)
        and required.result is not BOOLEAN
    )


def _user_call(site: CallSite) -> Type:
    """A body that cannot work with these arguments is a fault of the call."""
    arguments = site.by_parameter()
    summary = user_result(site.walk, site.signature, arguments)
    failure = summary.failure if NONE not in arguments else None
    if failure is None:
        return site.walk.check(site.expr, _BODY_WORKS, Outcome(summary.type))
    inner = failure.requirement
    subject = f"in this call of `{site.name}`, {inner.subject}"
    wanted = Requirement(
        subject, inner.required, inner.code, site.signature.symbol, _BODY_WORKS.topic
    )
    return site.walk.check(site.expr, wanted, Outcome(NONE, Risk.CERTAIN), *failure.found)


def _partial(site: CallSite) -> Type:
    site.all_arguments()
    positions = [site.position(at) for at, each in enumerate(site.expr.arguments) if each is None]
    parameters = site.signature.parameters
    missing = tuple(ANYTHING if each is None else parameters[each].type for each in positions)
    return Closure(missing, _general_result(site.walk, site.signature))


def function_reference(walk: Walk, expr: core.FunctionReference) -> Type:
    signature = _signature(walk, expr.name, expr.arity)
    if signature is None:
        return ANY_FUNCTION
    parameters = tuple(parameter.type for parameter in signature.parameters[: expr.arity])
    return Closure(parameters, _general_result(walk, signature))


def _general_result(walk: Walk, signature: Signature) -> Type:
    if signature.builtin:
        return signature.returns or ANYTHING
    return user_result(walk, signature, None).type
