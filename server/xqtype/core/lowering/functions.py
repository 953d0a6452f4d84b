"""Calls, references to functions and inline functions."""

from xqtype.core import nodes
from xqtype.core.declarations import Reference
from xqtype.core.lowering import annotations
from xqtype.core.lowering.names import span_of
from xqtype.core.lowering.primaries import integer_value
from xqtype.core.lowering.scope import Rule, Scope
from xqtype.core.lowering.sequence_types import declared_in
from xqtype.core.nodes import Expr, Opaque, Variable
from xqtype.syntax.tree import Node, Token
from xqtype.types import xs
from xqtype.types.common import ANY_FUNCTION, ANYTHING
from xqtype.types.names import QName

Arguments = tuple[Expr | None, ...]

_LARGEST_TYPED_ARITY = 1000
"""A reference such as `concat#1000000` is only known to be some function."""


def bind_parameters(scope: Scope, function: Node) -> tuple[Variable, ...]:
    parameters = [scope.bind_in(each) for each in function.nodes("param_list")[0].nodes()]
    seen: set[QName] = set()
    for parameter in parameters:
        if parameter.name in seen:
            message = f"This function already has a parameter `{scope.source(parameter.span)}`."
            scope.error(parameter.span, "XQST0039", message)
        seen.add(parameter.name)
    return tuple(parameters)


def _arguments(scope: Scope, call: Node) -> Arguments:
    trees = call.nodes()[-1].operands
    return tuple([None if each.kind == "placeholder" else scope.lower(each) for each in trees])


def _refer(scope: Scope, token: Token, arity: int) -> QName | None:
    """Record a use of a function. None if nothing can be known of it."""
    name = scope.resolve(token, scope.context.default_function_namespace)
    if name:
        scope.references.append(Reference(span_of(token), (name, arity)))
    return name


def _static_call(scope: Scope, tree: Node, token: Token, arguments: Arguments) -> Expr:
    if name := _refer(scope, token, len(arguments)):
        literal_name = _literal_name(scope, arguments) if name == xs.QNAME.name else None
        return nodes.Call(span_of(tree), name, span_of(token), arguments, literal_name)
    return Opaque(span_of(tree), ANYTHING, tuple(filter(None, arguments)))


def _literal_name(scope: Scope, arguments: Arguments) -> QName | None:
    match arguments:
        case [nodes.Literal(value=str() as text)]:
            return scope.expand(text, scope.element_namespace)
    return None


def _call(scope: Scope, tree: Node) -> Expr:
    return _static_call(scope, tree, tree.tokens()[0], _arguments(scope, tree))


def _arrow(scope: Scope, tree: Node) -> Expr:
    first, _, target, _ = tree.children
    arguments = (scope.lower(first), *_arguments(scope, tree))
    if isinstance(target, Token):
        return _static_call(scope, tree, target, arguments)
    return nodes.DynamicCall(span_of(tree), scope.lower(target), arguments)


def _dynamic_call(scope: Scope, tree: Node) -> Expr:
    function = scope.lower(tree.operands[0])
    updating = tree.kind == "updating_call"
    scope.has_update_syntax |= updating
    return nodes.DynamicCall(span_of(tree), function, _arguments(scope, tree), updating)


def _reference(scope: Scope, tree: Node) -> Expr:
    token, _, digits = tree.tokens()
    arity = min(integer_value(digits.text), _LARGEST_TYPED_ARITY + 1)
    name = None if digits.missing else _refer(scope, token, arity)
    if name is None or arity > _LARGEST_TYPED_ARITY:
        return Opaque(span_of(tree), ANY_FUNCTION)
    return nodes.FunctionReference(span_of(tree), name, arity)


def _inline_function(scope: Scope, tree: Node) -> Expr:
    found = annotations.read_annotations(scope, tree)
    for each in annotations.among(found, annotations.PUBLIC, annotations.PRIVATE):
        scope.error(each, "XQST0125", "An inline function cannot be `%public` or `%private`.")
    updating = annotations.is_updating(scope, found, tree)
    with scope.nested():
        parameters = bind_parameters(scope, tree)
        returns = declared_in(scope, tree)
        body = scope.last_operand(tree)
    return nodes.InlineFunction(span_of(tree), parameters, returns, body, updating)


RULES: dict[str, Rule] = {
    "function_call": _call,
    "arrow_expr": _arrow,
    "dynamic_call": _dynamic_call,
    "updating_call": _dynamic_call,
    "named_function_ref": _reference,
    "inline_function": _inline_function,
}
