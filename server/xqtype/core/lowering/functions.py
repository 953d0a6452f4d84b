"""Calls, references to functions and inline functions."""

from typing import TypeGuard

from xqtype.core import nodes
from xqtype.core.catalog.functions import builtin_signature
from xqtype.core.context import StaticContext
from xqtype.core.declarations import Reference
from xqtype.core.lowering import annotations
from xqtype.core.lowering.names import span_of
from xqtype.core.lowering.primaries import integer_value
from xqtype.core.lowering.scope import Rule, Scope, each_item, hidden
from xqtype.core.lowering.sequence_types import declared_in
from xqtype.core.nodes import Expr, Opaque, Span, Variable
from xqtype.syntax.tree import Node, Token, Tree
from xqtype.types import xs
from xqtype.types.common import ANY_FUNCTION, ANYTHING
from xqtype.types.names import FN, QName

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
    written = call.nodes()[-1].operands
    trees = [each.children[-1] if _is_keyword(each) else each for each in written]
    return tuple([None if each.kind == "placeholder" else scope.lower(each) for each in trees])


def _is_keyword(argument: Tree) -> TypeGuard[Node]:
    return argument.kind == "keyword_argument"


def _keywords(scope: Scope, call: Node) -> tuple[str, ...]:
    names: list[str] = []
    for argument in call.nodes()[-1].operands:
        if _is_keyword(argument):
            names.append(argument.tokens()[0].text)
        elif names:
            scope.error(argument, "XPST0003", "Only keyword arguments can follow one.")
            return ()
    return tuple(names)


def _unprefixed(context: StaticContext, local: str, arity: int) -> QName:
    """BaseX and MarkLogic look for such a name in the module as well as among the built-ins."""
    own, standard = QName(context.function_namespace, local), QName(FN, local)
    if (local, arity) in context.unprefixed_functions:
        return own
    if context.dialect == "marklogic":
        return standard if builtin_signature(standard, arity, context) else own
    return QName(context.default_function_namespace, local)


def _refer(scope: Scope, token: Token, arity: int) -> QName | None:
    """Record a use of a function. None if nothing can be known of it."""
    name = scope.resolve(token)
    if name:
        name = _unprefixed(scope.context, name.local, arity) if token.kind == "NCNAME" else name
        scope.references.append(Reference(span_of(token), (name, arity)))
    return name


def _static_call(scope: Scope, tree: Node, token: Token, arguments: Arguments) -> Expr:
    if not arguments and token.text.startswith("xs:") and scope.context.dialect == "basex":
        arguments = (nodes.ContextItem(Span(tree.end, tree.end)),)
    if name := _refer(scope, token, len(arguments)):
        literal_name = _literal_name(scope, arguments) if name == xs.QNAME.name else None
        keywords = _keywords(scope, tree)
        return nodes.Call(span_of(tree), name, span_of(token), arguments, literal_name, keywords)
    return Opaque(span_of(tree), ANYTHING, tuple(filter(None, arguments)))


def _literal_name(scope: Scope, arguments: Arguments) -> QName | None:
    match arguments:
        case [nodes.Literal(value=str() as text)]:
            return scope.expand(text, scope.element_namespace)
    return None


def _call(scope: Scope, tree: Node) -> Expr:
    return _static_call(scope, tree, tree.tokens()[0], _arguments(scope, tree))


def _arrow(scope: Scope, tree: Node) -> Expr:
    return _call_with(scope, tree, scope.lower(tree.children[0]))


def _mapping_arrow(scope: Scope, tree: Node) -> Expr:
    source = scope.lower(tree.children[0])
    item = hidden(source.span, "item")
    call = _call_with(scope, tree, nodes.Local(source.span, item))
    return nodes.Flwor(span_of(tree), (each_item(item, source),), call)


def _method_call(scope: Scope, tree: Node) -> Expr:
    """`$m =?> f(1)` is `$m?f($m, 1)`, for each map."""
    source, token = scope.lower(tree.children[0]), tree.tokens()[-1]
    receiver = nodes.Local(source.span, hidden(source.span, "map"))
    method = nodes.Lookup(span_of(token), receiver, nodes.Literal(span_of(token), token.text))
    call = nodes.DynamicCall(span_of(tree), method, (receiver, *_arguments(scope, tree)))
    return nodes.Flwor(span_of(tree), (each_item(receiver.variable, source),), call)


def _call_with(scope: Scope, tree: Node, first: Expr) -> Expr:
    """The call after an arrow."""
    target = tree.children[2]
    arguments = (first, *_arguments(scope, tree))
    if isinstance(target, Token):
        return _static_call(scope, tree, target, arguments)
    return nodes.DynamicCall(span_of(tree), scope.lower(target), arguments)


def _dynamic_call(scope: Scope, tree: Node) -> Expr:
    function = scope.lower(tree.operands[0])
    updating = tree.has("updating")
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
    for parameter in tree.nodes("param_list")[0].nodes():
        for default in parameter.nodes("default_value"):
            scope.error(default, "XPST0003", "Only a declared function can have default values.")
    with scope.nested():
        parameters = bind_parameters(scope, tree)
        returns = declared_in(scope, tree)
        body = scope.last_operand(tree)
    return nodes.InlineFunction(span_of(tree), parameters, returns, body, updating)


RULES: dict[str, Rule] = {
    "function_call": _call,
    "arrow_expr": _arrow,
    "mapping_arrow_expr": _mapping_arrow,
    "method_call": _method_call,
    "marked_call": _dynamic_call,
    "dynamic_call": _dynamic_call,
    "updating_call": _dynamic_call,
    "named_function_ref": _reference,
    "inline_function": _inline_function,
}
