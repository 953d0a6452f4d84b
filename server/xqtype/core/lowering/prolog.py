"""Declarations of functions, variables and the context item, and the query body."""

from xqtype.core.catalog.functions import builtin_signature
from xqtype.core.declarations import (
    ContextItemDeclaration,
    Declaration,
    FunctionDeclaration,
    Parameter,
    QueryBody,
    Signature,
    VariableDeclaration,
)
from xqtype.core.lowering import annotations
from xqtype.core.lowering.assumptions import Assumptions
from xqtype.core.lowering.functions import bind_parameters
from xqtype.core.lowering.names import span_of
from xqtype.core.lowering.scope import Scope, expecting, hidden
from xqtype.core.lowering.sequence_types import declared_in, lower_field_types, lower_type
from xqtype.core.nodes import Expr, Opaque, Variable
from xqtype.syntax.literals import string_value
from xqtype.syntax.tree import Node, Token, Tree
from xqtype.types.common import ANY_MAP, ANYTHING, ITEM
from xqtype.types.names import FN, LOCAL, QName
from xqtype.types.regex import opt

_INITIALIZERS = ("initializer", "braced_initializer", "sequence_initializer")


def lower_declaration(scope: Scope, tree: Node, assumptions: Assumptions) -> Declaration | None:
    match tree.kind:
        case "function_decl":
            return _function(scope, tree, assumptions)
        case "variable_decl":
            return _variable(scope, tree, assumptions)
        case "record_decl":
            return _record_constructor(scope, tree)
        case "type_decl":
            scope.resolve(tree.name)
            lower_type(scope, tree.nodes()[-1])
        case "context_item_decl" | "context_value_decl":
            return _context_item(scope, tree)
        case "query_body":
            return QueryBody(span_of(tree), _expected(scope, tree, tree.children[0]))
        case "option_decl" | "decimal_format_decl":
            scope.resolve(tree.name)
            for literal in tree.tokens("STRING"):
                scope.note_prefixes_in(string_value(literal.text))
    return None


def _expected(scope: Scope, declaration: Node, value: Tree) -> Expr:
    """The body or value of a declaration, under the `expect` directives before the declaration."""
    expectations = scope.take_expectations(declaration.start)
    return expecting(scope.lower(value), expectations)


def _function(scope: Scope, tree: Node, assumptions: Assumptions) -> FunctionDeclaration:
    found = annotations.read_annotations(scope, tree)
    token = tree.name
    assert token is not None
    defaults = _defaults(scope, tree.nodes("param_list")[0].nodes())
    parameters = bind_parameters(scope, tree)
    returns = declared_in(scope, tree)
    signature = Signature(
        _function_name(scope, token, len(parameters)),
        tuple([_parameter(scope, each) for each in parameters]),
        returns.type if returns else None,
        updating=annotations.is_updating(scope, found, tree),
        private=annotations.is_private(scope, found, "XQST0106"),
        optional=len(defaults),
    )
    braces = tree.node("enclosed_expr")
    return FunctionDeclaration(
        span_of(tree),
        span_of(token),
        signature,
        parameters,
        tuple([assumptions.take(each.name, each.span) for each in parameters]),
        returns,
        _expected(scope, tree, braces) if braces else None,
        tuple([name for name, _ in found]),
        defaults,
    )


def _defaults(scope: Scope, parameters: list[Node]) -> tuple[Expr, ...]:
    defaults: list[Expr] = []
    for parameter in parameters:
        if default := parameter.node("default_value"):
            defaults.append(scope.lower(default))
        elif defaults:
            scope.error(parameter, "XQST0148", "A parameter after an optional one needs a default.")
    return tuple(defaults)


def _record_constructor(scope: Scope, tree: Node) -> FunctionDeclaration:
    """`declare record` also declares a function that takes the fields."""
    found, token = annotations.read_annotations(scope, tree), tree.name
    assert token is not None
    fields = tree.nodes("record_field")
    variables, parameters = [], []
    for field, type_ in zip(fields, lower_field_types(scope, tree), strict=True):
        name = field.tokens()[0].text.strip("'\"")
        variables.append(hidden(span_of(field), name))
        parameters.append(Parameter(name, opt(type_) if field.has("?") else type_))
    defaults = [scope.lower(value) for each in fields for value in each.nodes("default_value")]
    signature = Signature(
        _function_name(scope, token, len(fields)),
        tuple(parameters),
        ANY_MAP,
        private=annotations.is_private(scope, found, "XQST0106"),
        optional=sum(each.has("?", "default_value") for each in fields),
    )
    return FunctionDeclaration(
        span_of(tree),
        span_of(token),
        signature,
        tuple(variables),
        (None,) * len(fields),
        None,
        None,
        tuple([name for name, _ in found]),
        tuple(defaults),
    )


def _parameter(scope: Scope, variable: Variable) -> Parameter:
    name = scope.source(variable.span).removeprefix("$").strip()
    return Parameter(name, variable.declared.type if variable.declared else ANYTHING)


def _function_name(scope: Scope, token: Token, arity: int) -> QName:
    name = scope.resolve(token, scope.context.function_namespace)
    if name is None:
        return QName("", token.text)
    if not name.uri and scope.context.dialect != "basex":
        scope.error(
            token, "XQST0060", f"`{token.text}` is in no namespace, but a function must be."
        )
    elif name.uri in annotations.RESERVED_NAMESPACES:
        advice = " Give it a prefix, such as `local:`." if name.uri == FN else ""
        message = f"No function can be declared in the reserved namespace {name.uri}.{advice}"
        scope.error(token, "XQST0045", message)
    elif name in scope.context.schema_types and builtin_signature(name, arity, scope.context):
        message = f"`{token.text}` is already the constructor function of an imported type."
        scope.error(token, "XQST0034", message)
    _check_in_target_namespace(scope, token, name)
    return name


def _variable(scope: Scope, tree: Node, assumptions: Assumptions) -> VariableDeclaration:
    found = annotations.read_annotations(scope, tree)
    for each in annotations.among(found, annotations.UPDATING, annotations.SIMPLE):
        scope.error(each, "XUST0032", "Only a function can be `%updating` or `%simple`.")
    written, initializer = tree.nodes("variable")[0], tree.node(*_INITIALIZERS)
    name = scope.resolve(written.name)
    if name:
        name = scope.global_name(name)
        _check_in_target_namespace(scope, written, name)
    name = name or QName("", scope.source(written))
    external = tree.has("external")
    assumption = assumptions.take(name, span_of(written)) if external else None
    value = _expected(scope, tree, initializer) if initializer else None
    if value and scope.context.is_script:
        value = Opaque(value.span, ANYTHING, (value,))
    return VariableDeclaration(
        span_of(tree),
        span_of(written),
        name,
        declared_in(scope, tree),
        assumption,
        value,
        external,
        annotations.is_private(scope, found, "XQST0116"),
    )


def _check_in_target_namespace(scope: Scope, written: Tree, name: QName) -> None:
    target = scope.context.target_namespace
    dialect = scope.context.dialect
    is_tolerated = dialect == "exist" or (dialect != "w3c" and name.uri in ("", LOCAL))
    if target and name.uri != target and not is_tolerated:
        message = f"`{scope.source(written)}` must be in this library's namespace, {target}."
        scope.error(written, "XQST0048", message)


def _context_item(scope: Scope, tree: Node) -> ContextItemDeclaration:
    initializer = tree.node(*_INITIALIZERS)
    if initializer and scope.context.target_namespace is not None:
        message = "A library can declare the type of the context item, but not its value."
        scope.error(initializer, "XQST0113", message)
    value = scope.lower(initializer) if initializer else None
    declared = declared_in(scope, tree)
    if tree.kind == "context_value_decl":  # It may be any sequence.
        declared, value = None, value and Opaque(value.span, ITEM, (value,))
    return ContextItemDeclaration(span_of(tree), declared, value, tree.has("external"))
