"""Operators on values, and those that take a type."""

from xqtype.core import nodes
from xqtype.core.lowering.names import span_of
from xqtype.core.lowering.scope import Rule, Scope
from xqtype.core.lowering.sequence_types import declared, lower_type, named_type, schema_type
from xqtype.core.nodes import Expr
from xqtype.syntax.tree import Node, Tree
from xqtype.types import xs
from xqtype.types.common import ANY_ATOMIC, ANYTHING, BOOLEAN
from xqtype.types.hierarchy import SchemaType, Variety
from xqtype.types.regex import star

_SPELLINGS = {"|": "union", "×": "*", "÷": "div", "?:": "otherwise"}


def _binary(kind: type[nodes.Binary]) -> Rule:
    def rule(scope: Scope, tree: Node) -> Expr:
        left, operator, right = tree.children
        name = _SPELLINGS.get(operator.kind, operator.kind)
        return kind(span_of(tree), name, scope.lower(left), scope.lower(right))

    return rule


def _chain(scope: Scope, tree: Node) -> tuple[Expr, ...]:
    """The operands of a run of one operator, which the syntax tree nests to the left."""
    rights: list[Tree] = []
    left: Tree = tree
    while isinstance(left, Node) and left.kind == tree.kind:
        rights.append(left.children[-1])
        left = left.children[0]
    return tuple([scope.lower(each) for each in (left, *reversed(rights))])


def _concatenation(scope: Scope, tree: Node) -> Expr:
    takes_sequences = scope.context.dialect in ("basex", "marklogic")
    return nodes.Concatenation(span_of(tree), _chain(scope, tree), takes_sequences)


def _signed(scope: Scope, tree: Node) -> Expr:
    return nodes.Signed(span_of(tree), "-" if tree.has("-") else "+", scope.last_operand(tree))


def _instance_of(scope: Scope, tree: Node) -> Expr:
    operand = scope.lower(tree.children[0])
    before = scope.approximations
    tested = declared(scope, tree.nodes()[-1])
    if scope.approximations > before:
        return nodes.Opaque(span_of(tree), BOOLEAN, (operand,))
    return nodes.InstanceOf(span_of(tree), operand, tested)


def _treat(scope: Scope, tree: Node) -> Expr:
    operand = scope.lower(tree.children[0])
    return nodes.Treat(span_of(tree), operand, declared(scope, tree.nodes()[-1]))


def _cast(scope: Scope, tree: Node) -> Expr:
    operand = scope.lower(tree.children[0])
    single_type = tree.nodes()[-1]
    only_tests = tree.kind == "castable_expr"
    target = _cast_target(scope, single_type)
    if target is None:
        unknown = ANYTHING if scope.context.type_declarations else star(ANY_ATOMIC)
        return nodes.Opaque(span_of(tree), BOOLEAN if only_tests else unknown, (operand,))
    return nodes.Cast(span_of(tree), operand, target, single_type.has("?"), only_tests)


def _cast_target(scope: Scope, tree: Node) -> SchemaType | None:
    if tree.kind != "single_type":
        lower_type(scope, tree.nodes()[0])
        return None
    if named_type(scope, tree):
        return None
    target = schema_type(scope, tree.name, "XQST0052")
    if target in (xs.NOTATION, xs.ANY_SIMPLE, xs.ANY_ATOMIC):
        message = f"`{scope.source(tree)}` is abstract, so no value can be cast to it."
        scope.error(tree, "XPST0080", message)
    elif target and target.variety is Variety.COMPLEX:
        message = f"`{scope.source(tree)}` is a complex type, but a cast needs a simple one."
        scope.error(tree, "XQST0052", message)
    else:
        return target
    return None


def _validate(scope: Scope, tree: Node) -> Expr:
    annotation = schema_type(scope, tree.name, "XQST0104") if tree.has("type") else None
    lax = tree.has("lax", "as") or (tree.has("type") and annotation is None)
    return nodes.Validate(span_of(tree), scope.lower(tree.children[-2]), lax, annotation)


RULES: dict[str, Rule] = {
    "or_expr": lambda scope, tree: nodes.Logical(span_of(tree), "or", _chain(scope, tree)),
    "and_expr": lambda scope, tree: nodes.Logical(span_of(tree), "and", _chain(scope, tree)),
    "concat_expr": _concatenation,
    "general_comparison": _binary(nodes.GeneralComparison),
    "value_comparison": _binary(nodes.ValueComparison),
    "node_comparison": _binary(nodes.NodeComparison),
    "extended_node_comparison": _binary(nodes.NodeComparison),
    "otherwise_expr": _binary(nodes.Otherwise),
    "elvis_expr": _binary(nodes.Otherwise),
    "symbol_multiplicative_expr": _binary(nodes.Arithmetic),
    "range_expr": _binary(nodes.Range),
    "additive_expr": _binary(nodes.Arithmetic),
    "multiplicative_expr": _binary(nodes.Arithmetic),
    "union_expr": _binary(nodes.SetOperation),
    "intersect_except_expr": _binary(nodes.SetOperation),
    "unary_expr": _signed,
    "instance_of_expr": _instance_of,
    "treat_expr": _treat,
    "castable_expr": _cast,
    "cast_expr": _cast,
    "validate_expr": _validate,
}
