"""Paths, steps and predicates, with their abbreviations spelt out."""

from xqtype.core import nodes
from xqtype.core.catalog.functions import builtin_signature
from xqtype.core.lowering.names import span_of
from xqtype.core.lowering.scope import Rule, Scope
from xqtype.core.lowering.sequence_types import lower_type
from xqtype.core.nodes import Expr, Path, Step
from xqtype.core.walk import children
from xqtype.syntax.tree import Node, Span, Tree
from xqtype.types import common
from xqtype.types.axis import Axis
from xqtype.types.model import Type
from xqtype.types.names import FN, QName
from xqtype.types.regex import choice, star

_READS_POSITION = frozenset(QName(FN, local) for local in ("position", "last", "function-lookup"))
_VENDOR_AXES = ("extended_axis", "property_axis", "namespace_axis")
_NEVER_NUMERIC = (
    nodes.GeneralComparison,
    nodes.ValueComparison,
    nodes.NodeComparison,
    nodes.SetOperation,
    nodes.Logical,
    nodes.Quantified,
    nodes.InstanceOf,
    Step,
)


def _rooted_path(scope: Scope, tree: Node) -> Expr:
    slash = tree.children[0]
    return _join(scope, tree, nodes.Root(span_of(slash)), slash)


def _path(scope: Scope, tree: Node) -> Expr:
    return _join(scope, tree, scope.lower(tree.children[0]), tree.children[1])


def _join(scope: Scope, tree: Node, left: Expr, slash: Tree) -> Expr:
    span, right = span_of(tree), scope.last_operand(tree)
    if slash.kind == "/":
        return Path(span, left, right)
    if (
        isinstance(right, Step)
        and right.axis is Axis.CHILD
        and not any(_may_be_positional(scope, each) for each in right.predicates)
    ):
        deep = Step(right.span, Axis.DESCENDANT, right.test, right.test_span, right.predicates)
        return Path(span, left, deep)
    middle = Step(span_of(slash), Axis.DESCENDANT_OR_SELF, common.NODE, span_of(slash))
    return Path(span, Path(Span(tree.start, slash.end), left, middle), right)


def _may_be_positional(scope: Scope, predicate: Expr) -> bool:
    return _may_be_numeric(scope, predicate) or _reads_position(predicate)


def _may_be_numeric(scope: Scope, expr: Expr) -> bool:
    match expr:
        case Path(right=last) | nodes.SimpleMap(right=last) | nodes.Filter(base=last):
            return _may_be_numeric(scope, last)
        case nodes.Call(name=name, arguments=arguments):
            signature = builtin_signature(name, len(arguments), scope.context)
            return signature is None or signature.returns not in (common.BOOLEAN, common.STRING)
        case nodes.Cast(only_tests=only_tests):
            return not only_tests
    return not isinstance(expr, _NEVER_NUMERIC)


def _reads_position(expr: Expr) -> bool:
    """Whether the expression may read the position or size of its own focus."""
    match expr:
        case nodes.Call(name=name) | nodes.FunctionReference(name=name) if name in _READS_POSITION:
            return True
        case Path(left=outer) | nodes.SimpleMap(left=outer) | nodes.Filter(base=outer):
            return _reads_position(outer)
        case Step():
            return False
    return any(map(_reads_position, children(expr)))


def _step(scope: Scope, tree: Node) -> Expr:
    parts = tree.nodes()
    if tree.children[0].kind == "..":
        predicates = tuple([scope.enclosed(each) for each in parts])
        return Step(span_of(tree), Axis.PARENT, common.NODE, span_of(tree.children[0]), predicates)
    if parts[0].kind in _VENDOR_AXES:
        return _vendor_step(scope, tree)
    if parts[0].kind == "axis":
        axis = Axis(parts.pop(0).children[0].kind)
    else:
        axis = Axis.ATTRIBUTE if tree.children[0].kind == "@" else _default_axis(scope, parts[0])
    test = parts.pop(0)
    before = scope.approximations
    tested = _node_test(scope, test, axis)
    # What a larger test lets through in place of the real one is filtered by an unknown.
    is_exact = scope.approximations == before
    computed = scope.operands(test) if test.kind == "computed_node_test" else ()
    unknown = () if is_exact else (nodes.Opaque(span_of(test), common.BOOLEAN, computed),)
    predicates = (*unknown, *[scope.enclosed(each) for each in parts])
    return Step(span_of(tree), axis, tested, span_of(test), predicates)


def _vendor_step(scope: Scope, tree: Node) -> Expr:
    """A step along an axis that the core lacks gives any nodes that pass the test."""
    axis, test, *predicates = tree.nodes()
    tested = _node_test(scope, test, Axis.CHILD)
    found = star(common.NAMESPACE if axis.kind == "namespace_axis" else tested)
    head = Span(tree.start, test.end)
    step: Expr = nodes.Opaque(head, found, (nodes.ContextItem(span_of(axis)),))
    for predicate in predicates:
        step = nodes.Filter(Span(tree.start, predicate.end), step, scope.enclosed(predicate))
    return step


def _node_test(scope: Scope, test: Node, axis: Axis) -> Type:
    if test.kind == "union_node_test":
        return choice(*[_node_test(scope, each, axis) for each in test.nodes()])
    if test.kind == "computed_node_test":
        scope.approximations += 1
        return common.NODE
    if test.kind != "name_test":
        tested = lower_type(scope, test)
        return common.NODE if tested is common.ITEM else tested
    default_namespace = "" if axis is Axis.ATTRIBUTE else scope.element_namespace
    return common.node(axis.principal_kind, scope.name_test(test, default_namespace))


def _default_axis(scope: Scope, test: Node) -> Axis:
    if test.kind == "namespace_node_test" and scope.context.dialect != "marklogic":
        message = "Without an axis this step takes the namespace axis, which XQuery does not have."
        scope.error(test, "XQST0134", message)
    is_attribute = test.kind in ("attribute_test", "schema_attribute_test")
    return Axis.ATTRIBUTE if is_attribute else Axis.CHILD


def _filter(scope: Scope, tree: Node) -> Expr:
    return nodes.Filter(span_of(tree), *scope.operands(tree))


def _simple_map(scope: Scope, tree: Node) -> Expr:
    return nodes.SimpleMap(span_of(tree), *scope.operands(tree))


RULES: dict[str, Rule] = {
    "root_expr": lambda scope, tree: nodes.Root(span_of(tree)),
    "rooted_path": _rooted_path,
    "path_expr": _path,
    "axis_step": _step,
    "filter_expr": _filter,
    "simple_map_expr": _simple_map,
}
