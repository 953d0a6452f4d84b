"""FLWOR and quantified expressions."""

from collections.abc import Iterator

from xqtype.core import nodes
from xqtype.core.collations import unknown_collation
from xqtype.core.directives import INVALID
from xqtype.core.header import uri_value
from xqtype.core.lowering import bindings
from xqtype.core.lowering.names import span_of
from xqtype.core.lowering.primaries import implicit_call
from xqtype.core.lowering.scope import Rule, Scope, expecting
from xqtype.core.lowering.sequence_types import declared_in
from xqtype.core.nodes import Clause, Declared, Expr, Variable
from xqtype.syntax.tree import Node, Span
from xqtype.types.common import BOOLEAN, TRUE

_ACROSS_TUPLES = (nodes.OrderBy, nodes.GroupBy, nodes.Count)


def _flwor(scope: Scope, tree: Node) -> Expr:
    *parts, last = tree.nodes()
    expectations = scope.take_expectations(tree.start)
    clauses: list[Clause] = []
    with scope.nested():
        first_own = len(scope.variables)
        for part in parts:
            clauses += _clauses(scope, part, first_own)
        result = scope.last_operand(last)
    if scope.expectations:
        result = _split_at_expectations(scope, clauses, result, tree.end)
    return expecting(nodes.Flwor(span_of(tree), tuple(clauses), result), expectations)


def _split_at_expectations(scope: Scope, clauses: list[Clause], result: Expr, end: int) -> Expr:
    """Move the clauses from an `expect` onwards into the result, as a FLWOR of their own."""
    for index in range(len(clauses) - 1, 0, -1):
        first = clauses[index]
        if not isinstance(first, nodes.For | nodes.Let | nodes.Window):
            continue
        expectations = scope.take_expectations(first.span.start)
        if expectations and any(isinstance(each, _ACROSS_TUPLES) for each in clauses[index:]):
            _refuse_split(scope, expectations)
        elif expectations:
            tail = nodes.Flwor(Span(first.span.start, end), tuple(clauses[index:]), result)
            result = expecting(tail, expectations)
            del clauses[index:]
    return result


def _refuse_split(scope: Scope, expectations: list[Declared]) -> None:
    message = (
        "A later `order by`, `group by` or `count` works on the whole FLWOR, "
        "so this `expect` must stand before its first clause."
    )
    for expected in expectations:
        scope.error(expected.span, INVALID, message)


def _clauses(scope: Scope, tree: Node, first_own: int) -> Iterator[Clause]:
    span = span_of(tree)
    match tree.kind:
        case "for_clause":
            for binding, extent in _bindings(tree):
                keyword = span_of(tree.children[0])
                if binding.kind == "for_binding":
                    yield _for(scope, binding, extent, keyword)
                    yield from bindings.scores(scope, binding)
                else:
                    yield from bindings.contents(scope, binding, extent)
        case "let_clause":
            for binding, extent in _bindings(tree):
                if binding.kind == "let_binding":
                    yield let(scope, binding, extent)
                else:
                    yield from bindings.parts(scope, binding, extent)
        case "window_clause":
            yield _window(scope, tree)
        case "where_clause":
            yield nodes.Where(span, scope.last_operand(tree))
        case "while_clause":
            # A tuple that meets the condition is still dropped if an earlier one did not.
            yield nodes.Where(span, scope.last_operand(tree))
            yield nodes.Where(span, nodes.Opaque(Span(span.end, span.end), BOOLEAN))
        case "trace_clause":
            yield nodes.Where(span, nodes.Opaque(span, TRUE, (scope.last_operand(tree),)))
        case "count_clause":
            yield nodes.Count(span, scope.bind_in(tree))
        case "order_by_clause":
            yield nodes.OrderBy(span, tuple([_order_key(scope, each) for each in tree.nodes()]))
        case "group_by_clause":
            yield from _group_by(scope, tree, first_own)


def _bindings(clause: Node) -> Iterator[tuple[Node, Span]]:
    """Each binding with its span, which for the first one takes in the keyword."""
    first, *others = [each for each in clause.nodes() if each.kind.endswith("_binding")]
    yield first, Span(clause.start, first.end)
    for binding in others:
        yield binding, span_of(binding)


def _for(scope: Scope, binding: Node, span: Span, keyword: Span) -> nodes.For:
    source = scope.last_operand(binding)
    variable = scope.bind_in(binding)
    position = _optional_variable(scope, binding, "positional_variable")
    if position and position.name == variable.name:
        message = "The positional variable needs another name than the variable that it counts."
        scope.error(position.span, "XQST0089", message)
    return nodes.For(span, keyword, variable, source, position, binding.has("allowing_empty"))


def let(scope: Scope, binding: Node, span: Span) -> nodes.Let:
    value = scope.last_operand(binding)
    return nodes.Let(span, scope.bind_in(binding), value)


def _optional_variable(scope: Scope, owner: Node, kind: str) -> Variable | None:
    holder = owner.node(kind)
    return scope.bind_in(holder) if holder else None


def _window(scope: Scope, tree: Node) -> nodes.Window:
    start_tree = tree.node("window_start", "bare_window_start")
    end_tree = tree.node("window_end", "bare_window_end")
    source = scope.lower(tree.after("in") or tree)
    always = nodes.WindowEdge(None, None, None, None, _always(tree))
    start = _window_edge(scope, start_tree) if start_tree else always
    end = _window_edge(scope, end_tree) if end_tree else None
    variable = scope.bind_in(tree)
    seen = {variable.name}
    for edge in filter(None, (start, end)):
        for each in filter(None, (edge.current, edge.position, edge.previous, edge.next)):
            if each.name in seen:
                message = f"This window clause binds `{scope.source(each.span)}` twice."
                scope.error(each.span, "XQST0103", message)
            seen.add(each.name)
    return nodes.Window(span_of(tree), variable, source, start, end)


def _window_edge(scope: Scope, tree: Node) -> nodes.WindowEdge:
    return nodes.WindowEdge(
        scope.bind_in(tree) if tree.has("variable") else None,
        _optional_variable(scope, tree, "positional_variable"),
        _optional_variable(scope, tree, "previous_variable"),
        _optional_variable(scope, tree, "next_variable"),
        scope.last_operand(tree) if tree.has("when") else _always(tree),
    )


def _always(tree: Node) -> Expr:
    return implicit_call("true", Span(tree.end, tree.end))


def _order_key(scope: Scope, spec: Node) -> Expr:
    _check_collation(scope, spec)
    return scope.lower(spec.children[0])


def _group_by(scope: Scope, tree: Node, first_own: int) -> Iterator[Clause]:
    specs = tree.nodes()
    if scope.context.dialect == "exist" and all(each.has("initializer") for each in specs):
        yield from bindings.groups_by_nodes(scope, tree)
        return
    for spec in specs:
        _check_collation(scope, spec)
        if initializer := spec.node("initializer"):
            key = scope.lower(initializer)
            variable = scope.variable(spec.nodes()[0], declared_in(scope, spec))
            value = implicit_call("data", key.span, key)
            yield nodes.Let(span_of(spec), scope.bind(variable), value)
    own = set(scope.variables[first_own:])
    keys = [_grouping_key(scope, spec.nodes()[0], own) for spec in specs]
    yield nodes.GroupBy(span_of(tree), tuple(filter(None, keys)))


def _grouping_key(scope: Scope, tree: Node, own: set[Variable]) -> nodes.Local | None:
    name = scope.resolve(tree.name)
    variable = name and scope.locals.get(name)
    if variable in own and variable:
        variable.uses += 1
        return nodes.Local(span_of(tree), variable)
    if name:
        message = f"`{scope.source(tree)}` must be bound by an earlier clause of this FLWOR."
        scope.error(tree, "XQST0094", message)
    return None


def _check_collation(scope: Scope, spec: Node) -> None:
    for collation in spec.nodes("collation"):
        literal = collation.tokens()[-1]
        problem = unknown_collation(uri_value(literal), scope.context.base_uri)
        if problem and not literal.missing:
            scope.error(literal, "XQST0076", problem)


def _quantified(scope: Scope, tree: Node) -> Expr:
    keyword = span_of(tree.children[0])
    with scope.nested():
        loops = [_for(scope, each, extent, keyword) for each, extent in _bindings(tree)]
        condition = scope.last_operand(tree)
    return nodes.Quantified(span_of(tree), tree.has("every"), tuple(loops), condition)


RULES: dict[str, Rule] = {"flwor_expr": _flwor, "quantified_expr": _quantified}
