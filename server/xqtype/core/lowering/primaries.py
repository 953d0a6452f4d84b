"""Literals, variables, sequences, maps, arrays and the expressions that only wrap another."""

import re
from decimal import Decimal

from xqtype.core import nodes
from xqtype.core.lowering.names import span_of
from xqtype.core.lowering.scope import Rule, Scope
from xqtype.core.nodes import Expr, Literal
from xqtype.syntax.literals import normalize_line_ends, string_value
from xqtype.syntax.tree import Node, Span, Token, Tree
from xqtype.types.common import ANY_MAP, ANYTHING
from xqtype.types.names import FN, QName

_PRAGMA_NAME = re.compile(r"\(#\s*(Q\{[^}]*\}[^\s#]+|[^\s#]+)")


def integer_value(digits: str) -> int:
    # `int` refuses a string of more than a few thousand digits.
    return int(Decimal(digits or "0"))


def implicit_call(local: str, span: Span, *arguments: Expr, uri: str = FN) -> Expr:
    """A call of a standard function that the author did not write, so its name has no width."""
    return nodes.Call(span, QName(uri, local), Span(span.start, span.start), arguments)


def _literal(scope: Scope, tree: Node) -> Expr:
    return _token_value(scope, tree.token_at(0))


def _token_value(scope: Scope, token: Token) -> Expr:
    span = span_of(token)
    match token.kind:
        case _ if token.missing:
            return nodes.Opaque(span, ANYTHING)
        case "STRING":
            value = string_value(token.text)
            scope.note_prefixes_in(value)
            return Literal(span, value)
        case "INTEGER":
            return Literal(span, integer_value(token.text))
        case "DECIMAL":
            return Literal(span, Decimal(token.text))
        case "DOUBLE":
            return Literal(span, float(token.text))
    return Literal(span, token.text)


def _sequence(scope: Scope, tree: Node) -> Expr:
    return nodes.Sequence(span_of(tree), scope.operands(tree))


def _ordered(scope: Scope, tree: Node) -> Expr:
    operand = scope.last_operand(tree)
    return implicit_call("unordered", span_of(tree), operand) if tree.has("unordered") else operand


def _extension(scope: Scope, tree: Node) -> Expr:
    for pragma in tree.tokens("PRAGMA"):
        if name := _PRAGMA_NAME.match(pragma.text):
            start = pragma.start + name.start(1)
            scope.resolve(Token("QNAME", name[1], start, start + len(name[1])))
            scope.note_prefixes_in(pragma.text[name.end() :])
    braces = tree.nodes()[-1]
    if braces.operands:
        return scope.enclosed(braces)
    message = "A processor that does not know these pragmas needs an expression in the braces."
    scope.error(braces, "XQST0079", message)
    return nodes.Opaque(span_of(tree), ANYTHING)


def _map(scope: Scope, tree: Node) -> Expr:
    if tree.has("merged_map_entry"):
        parts = [part for entry in tree.nodes() for part in scope.operands(entry)]
        return nodes.Opaque(span_of(tree), ANY_MAP, tuple(parts))
    entries = [(scope.lower(each.children[0]), scope.last_operand(each)) for each in tree.nodes()]
    return nodes.MapConstructor(span_of(tree), tuple(entries))


def _square_array(scope: Scope, tree: Node) -> Expr:
    return nodes.ArrayConstructor(span_of(tree), scope.operands(tree), curly=False)


def _curly_array(scope: Scope, tree: Node) -> Expr:
    return nodes.ArrayConstructor(span_of(tree), scope.operands(tree), curly=True)


def _lookup(scope: Scope, tree: Node) -> Expr:
    base = scope.lower(tree.children[0])
    return nodes.Lookup(span_of(tree), base, _key(scope, tree.children[-1]))


def _unary_lookup(scope: Scope, tree: Node) -> Expr:
    base = nodes.ContextItem(span_of(tree.children[0]))
    return nodes.Lookup(span_of(tree), base, _key(scope, tree.children[-1]))


def _key(scope: Scope, key: Tree) -> Expr | None:
    if isinstance(key, Node):
        return scope.lower(key)
    return None if key.text == "*" else _token_value(scope, key)


def _string_constructor(scope: Scope, tree: Node) -> Expr:
    parts = [
        scope.enclosed(part)
        if isinstance(part, Node)
        else Literal(span_of(part), normalize_line_ends(part.text))
        for part in tree.children[1:-1]
    ]
    return nodes.Concatenation(span_of(tree), tuple(parts), joins_sequences=True)


RULES: dict[str, Rule] = {
    "literal": _literal,
    "var_ref": Scope.refer,
    "context_item": lambda scope, tree: nodes.ContextItem(span_of(tree)),
    "sequence_expr": _sequence,
    "sequence_initializer": _sequence,
    "parenthesized_expr": Scope.enclosed,
    "enclosed_expr": Scope.enclosed,
    "predicate": Scope.enclosed,
    "computed_name": Scope.enclosed,
    "initializer": Scope.last_operand,
    "ordered_expr": _ordered,
    "extension_expr": _extension,
    "map_constructor": _map,
    "bare_map_constructor": _map,
    "expression_key": Scope.last_operand,
    "default_value": Scope.last_operand,
    "braced_initializer": Scope.last_operand,
    "square_array": _square_array,
    "curly_array": _curly_array,
    "lookup_expr": _lookup,
    "unary_lookup": _unary_lookup,
    "string_constructor": _string_constructor,
}
