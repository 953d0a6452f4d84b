"""Conditionals, switches and `try`."""

from xqtype.core import nodes
from xqtype.core.dialects import EXIST, MARKLOGIC_ERROR
from xqtype.core.lowering.names import span_of
from xqtype.core.lowering.primaries import implicit_call
from xqtype.core.lowering.scope import Rule, Scope
from xqtype.core.lowering.sequence_types import SEQUENCE_TYPES, declared
from xqtype.core.nodes import Declared, Expr, Opaque, Variable
from xqtype.syntax.tree import Node, Span
from xqtype.types.common import ANY_MAP, ANYTHING, INTEGER, QNAME, STRING, node
from xqtype.types.model import EMPTY, Kind, Type
from xqtype.types.names import ANY_NAME, ERR, QName
from xqtype.types.regex import choice, opt

ERROR_VARIABLES: dict[QName, Type] = {
    QName(ERR, "code"): QNAME,
    QName(ERR, "description"): opt(STRING),
    QName(ERR, "value"): ANYTHING,
    QName(ERR, "module"): opt(STRING),
    QName(ERR, "line-number"): opt(INTEGER),
    QName(ERR, "column-number"): opt(INTEGER),
    QName(ERR, "additional"): ANYTHING,
}
"""What a `catch` clause binds."""

_MORE_ERROR_VARIABLES: dict[str, dict[QName, Type]] = {
    "basex": {QName(ERR, "map"): ANY_MAP, QName(ERR, "stack-trace"): opt(STRING)},
    "exist": {
        QName(EXIST.namespaces["exerr"], local): ANYTHING
        for local in ("java-stack-trace", "xquery-stack-trace")
    },
}
_MARKLOGIC_ERROR = node(Kind.ELEMENT, QName(MARKLOGIC_ERROR, "error").test)


def _if(scope: Scope, tree: Node) -> Expr:
    return nodes.If(span_of(tree), *scope.operands(tree))


def _short_if(scope: Scope, tree: Node) -> Expr:
    condition, then = scope.operands(tree)
    return nodes.If(span_of(tree), condition, then, nodes.Sequence(Span(tree.end, tree.end), ()))


def _braced_if(scope: Scope, tree: Node) -> Expr:
    return (_if if tree.has("else") else _short_if)(scope, tree)


def _switch(scope: Scope, tree: Node) -> Expr:
    if tree.kind == "switch_expr":
        operand = scope.lower(tree.operands[0])
    else:
        operand = implicit_call("true", span_of(tree.children[0]))
    cases = []
    for case in tree.nodes("switch_case"):
        *operands, result = scope.operands(case)
        cases.append(nodes.SwitchCase(span_of(case), tuple(operands), result))
    return nodes.Switch(span_of(tree), operand, tuple(cases), scope.last_operand(tree.nodes()[-1]))


def _typeswitch(scope: Scope, tree: Node) -> Expr:
    operand = scope.lower(tree.operands[0])
    trees = tree.nodes("typeswitch_case", "typeswitch_default")
    before = scope.approximations
    tests = [[declared(scope, test) for test in each.nodes(*SEQUENCE_TYPES)] for each in trees]
    is_known = scope.approximations == before
    cases = [_type_case(scope, each, tested) for each, tested in zip(trees, tests, strict=True)]
    if is_known:
        return nodes.Typeswitch(span_of(tree), operand, tuple(cases))
    return Opaque(span_of(tree), ANYTHING, (operand, *map(_undecided_case, cases)))


def _type_case(scope: Scope, tree: Node, tests: list[Declared]) -> nodes.TypeCase:
    with scope.nested():
        variable = scope.bind_in(tree) if tree.has("variable") else None
        return nodes.TypeCase(span_of(tree), tuple(tests), variable, scope.last_operand(tree))


def _undecided_case(case: nodes.TypeCase) -> Expr:
    """The result of a case, where it is not known which values take it."""
    if case.variable is None:
        return case.result
    tested = choice(*[test.type for test in case.tests]) if case.tests else ANYTHING
    binding = nodes.Let(case.variable.span, case.variable, Opaque(case.variable.span, tested))
    return nodes.Flwor(case.span, (binding,), case.result)


def _try(scope: Scope, tree: Node) -> Expr:
    body = scope.lower(tree.children[1])
    catches = [_catch(scope, each) for each in tree.nodes("catch_clause", "catch_variable_clause")]
    tried = nodes.Try(span_of(tree), body, tuple(catches))
    if last := tree.node("finally_clause"):
        cleanup = Opaque(span_of(last), EMPTY, (scope.last_operand(last),))
        return nodes.Sequence(span_of(tree), (tried, cleanup))
    return tried


def _catch(scope: Scope, tree: Node) -> nodes.Catch:
    codes = [scope.name_test(each, scope.element_namespace) for each in tree.nodes("name_test")]
    keyword = span_of(tree.children[0])
    implicit = ERROR_VARIABLES | _MORE_ERROR_VARIABLES.get(scope.context.dialect, {})
    with scope.nested():
        variables = [
            scope.bind(Variable(keyword, name, Declared(keyword, type_)))
            for name, type_ in implicit.items()
        ]
        written = [
            scope.bind(scope.variable(each, Declared(keyword, type_)))
            for each, type_ in _written_variables(tree)
        ]
        result = scope.last_operand(tree)
    used = [variable for variable in variables if variable.uses]
    return nodes.Catch(span_of(tree), tuple(codes or [ANY_NAME]), (*used, *written), result)


def _written_variables(catch: Node) -> list[tuple[Node, Type]]:
    if parameters := catch.node("catch_parameters"):
        return [(each, ANYTHING) for each in parameters.nodes()]
    return [(each, _MARKLOGIC_ERROR) for each in catch.nodes("variable")]


RULES: dict[str, Rule] = {
    "if_expr": _if,
    "short_if_expr": _short_if,
    "braced_if_expr": _braced_if,
    "ternary_expr": _if,
    "switch_expr": _switch,
    "condition_switch_expr": _switch,
    "typeswitch_expr": _typeswitch,
    "try_expr": _try,
}
