"""The engines' further ways to bind variables in a FLWOR, spelt out with `for` and `let`."""

from collections.abc import Iterator

from xqtype.core import nodes
from xqtype.core.lowering.names import span_of
from xqtype.core.lowering.primaries import implicit_call
from xqtype.core.lowering.scope import Scope, each_item, hidden
from xqtype.core.lowering.sequence_types import declared_in
from xqtype.core.nodes import Clause, Declared, Expr, Let, Literal, Local
from xqtype.syntax.tree import Node, Span
from xqtype.types.common import ANY_ARRAY, ANY_MAP, DOUBLE
from xqtype.types.names import ARRAY, MAP


def contents(scope: Scope, binding: Node, span: Span) -> Iterator[Clause]:
    """`for member $m` and `for key $k value $v` look up each index or key in turn."""
    source = scope.last_operand(binding)
    container = Local(source.span, hidden(source.span, "container"))
    container.variable.declared = Declared(span, ANY_ARRAY if binding.has("member") else ANY_MAP)
    yield each_item(container.variable, source)
    if binding.kind == "member_binding":
        size = implicit_call("size", source.span, container, uri=ARRAY)
        keys: Expr = nodes.Range(source.span, "to", Literal(source.span, 1), size)
    else:
        keys = implicit_call("keys", source.span, container, uri=MAP)
    named_key = binding.node("key_variable")
    named_value = binding if binding.has("member") else binding.node("value_variable")
    key = scope.bind_in(named_key) if named_key else hidden(span, "key")
    counter = binding.node("positional_variable")
    yield each_item(key, keys, scope.bind_in(counter) if counter else None)
    if named_value:
        nowhere = Span(span.end, span.end)
        value = nodes.Lookup(source.span, container, Local(nowhere, key))
        yield Let(span, scope.bind_in(named_value), value)


def groups_by_nodes(scope: Scope, clause: Node) -> Iterator[Clause]:
    """eXist-db groups by the atomized key, but binds the first key of a group as it was."""
    atomized, named = [], []
    for spec in clause.nodes():
        span, key = span_of(spec), scope.lower(spec.nodes("initializer")[0])
        original, value = hidden(span, "key"), hidden(span, "value")
        yield Let(span, original, key)
        yield Let(span, value, implicit_call("data", key.span, Local(key.span, original)))
        atomized.append(Local(key.span, value))
        variable = scope.bind_in(spec)
        variable.uses += 1
        named.append(
            Let(span, variable, implicit_call("head", span, Local(original.span, original)))
        )
    yield nodes.GroupBy(span_of(clause), tuple(atomized))
    yield from named


def scores(scope: Scope, binding: Node) -> Iterator[Clause]:
    for score in binding.nodes("score_variable"):
        yield Let(span_of(score), scope.bind_in(score), nodes.Opaque(span_of(score), DOUBLE))


def parts(scope: Scope, binding: Node, span: Span) -> Iterator[Clause]:
    """`let score $s`, and `let $($a, $b)` with its kin for arrays and maps."""
    value = scope.last_operand(binding)
    if binding.kind == "score_binding":
        yield Let(span, scope.bind_in(binding), nodes.Opaque(value.span, DOUBLE, (value,)))
        return
    whole = hidden(span, "whole")
    whole.declared = declared_in(scope, binding)
    yield Let(span, whole, value)
    patterns = binding.nodes("pattern_variable")
    for number, pattern in enumerate(patterns, 1):
        variable, at = scope.bind_in(pattern), Span(pattern.end, pattern.end)
        source, index = Local(value.span, whole), Literal(at, number)
        if binding.has("{"):
            part: Expr = nodes.Lookup(value.span, source, Literal(at, variable.name.local))
        elif binding.has("["):
            part = nodes.Lookup(value.span, source, index)
        elif pattern is patterns[-1]:
            part = implicit_call("subsequence", value.span, source, index)
        else:
            part = nodes.Filter(value.span, source, index)
        yield Let(span_of(pattern), variable, part)
