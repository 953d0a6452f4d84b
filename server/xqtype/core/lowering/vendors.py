"""The engines' expressions that extend no standard one."""

from collections.abc import Iterator

from xqtype.core import nodes
from xqtype.core.lowering.names import literal_qname, span_of
from xqtype.core.lowering.primaries import integer_value
from xqtype.core.lowering.scope import Rule, Scope, hidden
from xqtype.core.lowering.sequence_types import declared
from xqtype.core.nodes import Expr, Literal, Opaque
from xqtype.syntax.literals import normalize_line_ends
from xqtype.syntax.tree import Node, Span, Tree
from xqtype.types import xs
from xqtype.types.common import ANY_MAP, ANYTHING, BOOLEAN, NODE, QNAME, atomic
from xqtype.types.model import EMPTY, Type
from xqtype.types.regex import opt

_BASES = {"0x": 16, "0b": 2}


def _giving(type_: Type) -> Rule:
    """The rule for a construct of which only the type is known."""

    def rule(scope: Scope, tree: Node) -> Expr:
        return Opaque(span_of(tree), type_, tuple(map(scope.lower, _expressions(scope, tree))))

    return rule


unknown = _giving(ANYTHING)
"""What recovery leaves where an expression should be. What it holds is still checked."""


def _expressions(scope: Scope, tree: Node) -> Iterator[Tree]:
    """The outermost expressions within a node."""
    for child in tree.nodes():
        if child.kind in scope.rules:
            yield child
        else:
            yield from _expressions(scope, child)


def _number(scope: Scope, tree: Node) -> Expr:
    span, digits = span_of(tree), scope.source(tree).replace("_", "").lower()
    if base := _BASES.get(digits[:2]):
        return Literal(span, int(digits, base))
    if digits.isdecimal():
        return Literal(span, integer_value(digits))
    return Opaque(span, atomic(xs.DOUBLE if "e" in digits else xs.DECIMAL))


def _qname(scope: Scope, tree: Node) -> Expr:
    span, name = span_of(tree), literal_qname(scope, tree)
    if name is None or xs.QNAME.name is None:
        return Opaque(span, QNAME)
    text = Literal(span, scope.source(tree)[1:])
    return nodes.Call(span, xs.QNAME.name, Span(span.start, span.start), (text,), name)


def _template(scope: Scope, tree: Node) -> Expr:
    parts = [
        scope.enclosed(part)
        if isinstance(part, Node)
        else Literal(span_of(part), _template_text(part.text))
        for part in tree.children[1:-1]
    ]
    return nodes.Concatenation(span_of(tree), tuple(parts), joins_sequences=True)


def _template_text(text: str) -> str:
    return normalize_line_ends(text).replace("{{", "{").replace("}}", "}").replace("``", "`")


def _coerce(scope: Scope, tree: Node) -> Expr:
    """A binding coerces its value to the declared type."""
    value = scope.lower(tree.children[0])
    variable = hidden(value.span, "value")
    variable.declared = declared(scope, tree.nodes()[-1])
    binding = nodes.Let(value.span, variable, value)
    return nodes.Flwor(span_of(tree), (binding,), nodes.Local(variable.span, variable))


def _exist_update(scope: Scope, tree: Node) -> Expr:
    """It changes the database at once, wherever it stands, so it is no `Update`."""
    scope.has_update_syntax = True
    return _giving(EMPTY)(scope, tree)


RULES: dict[str, Rule] = {
    "extended_number": _number,
    "qname_literal": _qname,
    "string_template": _template,
    "coerce_expr": _coerce,
    "record_put_expr": _giving(ANY_MAP),
    "contains_expr": _giving(BOOLEAN),
    "exist_update": _exist_update,
    # The types have no kinds for MarkLogic's JSON and binary nodes.
    "json_object_constructor": _giving(NODE),
    "json_constructor": _giving(NODE),
    "binary_constructor": _giving(opt(NODE)),
}
