"""`fn { }` and `->`, in which the focus is a whole sequence.

The core's focus is one item, so the sequence goes into a variable, and what reads the focus reads
that variable instead.
"""

from collections.abc import Callable, Iterator

from xqtype.core import nodes
from xqtype.core.catalog.functions import builtin_signature
from xqtype.core.lowering import annotations
from xqtype.core.lowering.names import span_of
from xqtype.core.lowering.scope import Rule, Scope, hidden
from xqtype.core.nodes import Expr, Local, Variable
from xqtype.syntax.tree import Node, Span, Tree

_READERS = (
    "context_item",
    "unary_lookup",
    "axis_step",
    "root_expr",
    "rooted_path",
    "function_call",
)
_FOCUS_FOR_THE_REST = (
    *("path_expr", "simple_map_expr", "filter_expr", "pipeline_expr"),
    *("transform_with_expr", "update_expr"),
)
_OWN_FOCUS = ("axis_step", "rooted_path", "inline_function", "focus_function")


def _focus_function(scope: Scope, tree: Node) -> Expr:
    updating = annotations.is_updating(scope, annotations.read_annotations(scope, tree), tree)
    value = hidden(span_of(tree), "value")
    body = _lower_with(scope, value, tree.children[-1])
    return nodes.InlineFunction(span_of(tree), (value,), None, body, updating)


def _pipeline(scope: Scope, tree: Node) -> Expr:
    left = scope.lower(tree.children[0])
    value = hidden(left.span, "value")
    right = _lower_with(scope, value, tree.children[-1])
    return nodes.Flwor(span_of(tree), (nodes.Let(left.span, value, left),), right)


def _lower_with(scope: Scope, value: Variable, tree: Tree) -> Expr:
    readers, outer = set(_readers(tree)), scope.rules

    def redirected(rule: Rule) -> Callable[[Scope, Node], Expr]:
        def lower(scope: Scope, tree: Node) -> Expr:
            expr = rule(scope, tree)
            return _reading(scope, value, expr) if tree in readers else expr

        return lower

    scope.rules = {**outer, **{kind: redirected(outer[kind]) for kind in _READERS}}
    lowered = scope.lower(tree)
    scope.rules = outer
    return lowered


def _readers(tree: Tree) -> Iterator[Node]:
    """What may read the focus that `tree` itself is given."""
    pending = [tree]
    while pending:
        current = pending.pop()
        if isinstance(current, Node):
            if current.kind in _READERS:
                yield current
            if current.kind in _FOCUS_FOR_THE_REST:
                pending.append(current.children[0])
            elif current.kind not in _OWN_FOCUS:
                pending += current.children


def _reading(scope: Scope, value: Variable, expr: Expr) -> Expr:
    source = Local(Span(expr.span.start, expr.span.start), value)
    match expr:
        case nodes.ContextItem():
            return Local(expr.span, value)
        case nodes.Lookup(key=key):
            return nodes.Lookup(expr.span, source, key)
        case nodes.Call(arguments=[nodes.ContextItem()]):  # `xs:date()`
            return nodes.SimpleMap(expr.span, source, expr)
        case nodes.Call(name=name, arguments=arguments):
            signature = builtin_signature(name, len(arguments), scope.context)
            uses_focus = signature and signature.uses_focus
            return nodes.SimpleMap(expr.span, source, expr) if uses_focus else expr
        case nodes.Opaque():
            return expr
    return nodes.Path(expr.span, source, expr)


RULES: dict[str, Rule] = {"focus_function": _focus_function, "pipeline_expr": _pipeline}
