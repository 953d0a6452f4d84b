"""The expressions of the Update Facility."""

from xqtype.core import nodes
from xqtype.core.lowering.flwor import let
from xqtype.core.lowering.names import span_of
from xqtype.core.lowering.scope import Rule, Scope, each_item, hidden
from xqtype.core.nodes import Expr
from xqtype.syntax.tree import Node
from xqtype.types.names import QName


def _insert(scope: Scope, tree: Node) -> Expr:
    source, target = scope.lower(tree.children[2]), scope.last_operand(tree)
    words = [token.kind for token in tree.nodes("insert_position")[0].tokens()]
    return nodes.Insert(span_of(tree), target, source, nodes.Position(" ".join(words)))


def _replace(scope: Scope, tree: Node) -> Expr:
    target, replacement = scope.operands(tree)
    return nodes.Replace(span_of(tree), target, replacement, tree.kind == "replace_value_expr")


def _copy_modify(scope: Scope, tree: Node) -> Expr:
    with scope.nested():
        copies = [let(scope, each, span_of(each)) for each in tree.nodes("copy_binding")]
        modification, result = map(scope.lower, tree.operands[-2:])
    return nodes.CopyModify(span_of(tree), tuple(copies), modification, result)


def _transform_with(scope: Scope, tree: Node) -> Expr:
    source, update = scope.operands(tree)
    return _changed_copy(tree, source, update)


def _update_each(scope: Scope, tree: Node) -> Expr:
    """BaseX's `update` takes any number of nodes."""
    source, update = scope.operands(tree)
    original = hidden(source.span, "original")
    changed = _changed_copy(tree, nodes.Local(source.span, original), update)
    return nodes.Flwor(span_of(tree), (each_item(original, source),), changed)


def _changed_copy(tree: Node, source: Expr, update: Expr) -> Expr:
    """`N transform with {U}` is `copy $v := N modify $v ! (U) return $v`."""
    keyword = span_of(tree.children[1])
    variable = nodes.Variable(keyword, QName("", "copy"), uses=2)
    copy = nodes.Let(source.span, variable, source)
    modification = nodes.SimpleMap(update.span, nodes.Local(keyword, variable), update)
    return nodes.CopyModify(span_of(tree), (copy,), modification, nodes.Local(keyword, variable))


def _noted(rule: Rule) -> Rule:
    def note_and_lower(scope: Scope, tree: Node) -> Expr:
        scope.has_update_syntax = True
        return rule(scope, tree)

    return note_and_lower


_RULES: dict[str, Rule] = {
    "insert_expr": _insert,
    "delete_expr": lambda scope, tree: nodes.Delete(span_of(tree), *scope.operands(tree)),
    "replace_expr": _replace,
    "replace_value_expr": _replace,
    "rename_expr": lambda scope, tree: nodes.Rename(span_of(tree), *scope.operands(tree)),
    "copy_modify_expr": _copy_modify,
    "transform_with_expr": _transform_with,
    "update_expr": _update_each,
}
RULES = {kind: _noted(rule) for kind, rule in _RULES.items()}
