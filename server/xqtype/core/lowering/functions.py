"""Calls, references to functions and inline functions."""

from xqtype.core import nodes
from xqtype.core.catalog.functions import builtin_signature
from xqtype.core.context import StaticContext
from xqtype.core.declarations import Reference
from xqtype.core.lowering import annotations
from xqtype.core.lowering.names import span_of
from xqtype.core.lowering.primaries import integer_value
from xqtype.core.lowering.scope import Rule, Scope, each_item, hidden
from xqtype.core.lowering.sequence_types import declared_in
from xqtype.core.nodes import Expr, Opaque, Variable
from xqtype.syntax.tree import Node, Span, Token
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


def _arguments(scope: Scope, call: Node) -> tuple[Arguments, tuple[str, ...]]:
    """The arguments, and the keywords of the last of them."""
    arguments: list[Expr | None] = []
    keywords: list[str] = []
    misplaced = None
    for written in call.node_at(-1).children[1:-1:2]:
        if written.kind == "keyword_argument" and isinstance(written, Node):
            keywords.append(written.token_at(0).text)
            written = written.children[-1]
        elif keywords:
            misplaced = misplaced or written
        arguments.append(None if written.kind == "placeholder" else scope.lower(written))
    if misplaced:
        scope.error(misplaced, "XPST0003", "Only keyword arguments can follow one.")
    return tuple(arguments), () if misplaced else tuple(keywords)


def _unprefixed(context: StaticContext, local: str, arity: int) -> QName:
    """BaseX and MarkLogic look for such a name in the module as well as among the built-ins."""
    if (local, arity) in context.unprefixed_functions:
        return QName(context.function_namespace, local)
    if context.dialect == "marklogic":
        is_standard = builtin_signature(QName(FN, local), arity, context)
        return QName(FN if is_standard else context.function_namespace, local)
    return QName(context.default_function_namespace, local)


def _refer(scope: Scope, token: Token, arity: int) -> Reference | None:
    """Record a use of a function. None if nothing can be known of it."""
    is_plain = token.kind == "NCNAME" and token.text
    name = _unprefixed(scope.context, token.text, arity) if is_plain else scope.resolve(token)
    if name is None:
        return None
    scope.references.append(reference := Reference(span_of(token), (name, arity)))
    return reference


def _static_call(
    scope: Scope, tree: Node, token: Token, arguments: Arguments, keywords: tuple[str, ...]
) -> Expr:
    if not arguments and token.text.startswith("xs:") and scope.context.dialect == "basex":
        arguments = (nodes.ContextItem(Span(tree.end, tree.end)),)
    if reference := _refer(scope, token, len(arguments)):
        name = reference.symbol[0]
        literal_name = _literal_name(scope, arguments) if name == xs.QNAME.name else None
        return nodes.Call(span_of(tree), name, reference.span, arguments, literal_name, keywords)
    return Opaque(span_of(tree), ANYTHING, tuple(filter(None, arguments)))


def _literal_name(scope: Scope, arguments: Arguments) -> QName | None:
    match arguments:
        case [nodes.Literal(value=str() as text)]:
            return scope.expand(text, scope.element_namespace)
    return None


def _call(scope: Scope, tree: Node) -> Expr:
    return _static_call(scope, tree, tree.token_at(0), *_arguments(scope, tree))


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
    call = nodes.DynamicCall(span_of(tree), method, (receiver, *_arguments(scope, tree)[0]))
    return nodes.Flwor(span_of(tree), (each_item(receiver.variable, source),), call)


def _call_with(scope: Scope, tree: Node, first: Expr) -> Expr:
    """The call after an arrow."""
    target = tree.children[2]
    others, keywords = _arguments(scope, tree)
    if isinstance(target, Token):
        return _static_call(scope, tree, target, (first, *others), keywords)
    return nodes.DynamicCall(span_of(tree), scope.lower(target), (first, *others))


def _dynamic_call(scope: Scope, tree: Node) -> Expr:
    function = scope.lower(tree.operands[0])
    updating = tree.has("updating")
    scope.has_update_syntax |= updating
    return nodes.DynamicCall(span_of(tree), function, _arguments(scope, tree)[0], updating)


def _reference(scope: Scope, tree: Node) -> Expr:
    token, _, digits = tree.tokens()
    arity = min(integer_value(digits.text), _LARGEST_TYPED_ARITY + 1)
    reference = None if digits.missing else _refer(scope, token, arity)
    if reference is None or arity > _LARGEST_TYPED_ARITY:
        return Opaque(span_of(tree), ANY_FUNCTION)
    return nodes.FunctionReference(span_of(tree), reference.symbol[0], arity)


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
