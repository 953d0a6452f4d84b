"""The footprint of a module, or of one of its functions."""

from collections.abc import Sequence

from xqtype.analysis.footprint.calls import call_declared, variable_value
from xqtype.analysis.footprint.documents import CONTEXT
from xqtype.analysis.footprint.expressions import evaluate
from xqtype.analysis.footprint.inputs import external, supplied
from xqtype.analysis.footprint.model import Aspect, Doubt, Footprint, Site, Source
from xqtype.analysis.footprint.places import Forest
from xqtype.analysis.footprint.scope import DoubtError, Scope, Walk
from xqtype.analysis.footprint.shapes import labels_of
from xqtype.analysis.footprint.values import NOTHING, FunctionItem, Value
from xqtype.core.declarations import (
    ContextItemDeclaration,
    FunctionDeclaration,
    QueryBody,
    VariableDeclaration,
)
from xqtype.core.nodes import Expr, Flwor
from xqtype.syntax.unit import Unit


def module_footprint(source: Source, forest: Forest) -> Footprint:
    """That of a library covers any use of its public functions and variables."""
    is_library = source.context.target_namespace is not None
    entries = []
    for unit in source.parsed.units:
        if unit.errors:
            site = Site(source, unit, unit.errors[0].start)
            return Footprint(doubt=Doubt(site, "has a syntax error"))
        match source.lowered(unit).declaration:
            case QueryBody() | VariableDeclaration():
                entries.append(unit)
            case FunctionDeclaration(signature=signature) if is_library and not signature.private:
                entries.append(unit)
    return footprint_of(source, entries, forest)


def footprint_of(source: Source, entries: Sequence[Unit], forest: Forest) -> Footprint:
    """A function among the entries is called with any arguments that it admits."""
    walk = Walk(source, forest, evaluate)
    try:
        while walk.unsettled:
            walk.begin_round()
            walk.context_item = _context_item(walk)
            for unit in entries:
                _enter(Scope(walk, source, unit, walk.context_item))
    except DoubtError as error:
        return Footprint(doubt=error.doubt)
    return walk.footprint


def _context_item(walk: Walk) -> Value:
    source = walk.main
    top = walk.forest.top(CONTEXT, source.trusted_program.document(None))
    type_, value = source.context.context_type, NOTHING
    for unit in source.parsed.units:
        declaration = source.lowered(unit).declaration
        if isinstance(declaration, ContextItemDeclaration):
            if declaration.declared:
                type_ = type_ or declaration.declared.type
            if declaration.value:
                own = Scope(walk, source, unit).evaluate(declaration.value)
                value = walk.accumulate(declaration, own)
            if not declaration.external:
                return value
    if type_ is None or labels_of(type_) == {top.label}:
        return value | {top}
    return value | supplied(top, type_)


def _enter(scope: Scope) -> None:
    match scope.source.lowered(scope.unit).declaration:
        case QueryBody(body=body):
            _return(scope, body, scope.evaluate(body))
        case VariableDeclaration() as variable:
            value = variable_value(scope, variable)
            if scope.source.context.target_namespace is not None and not variable.private:
                _return(scope, Expr(variable.name_span), value)
        case FunctionDeclaration(body=Expr() as body) as function:
            arguments = tuple(
                external(scope, each.name, each.declared or assumption)
                for each, assumption in zip(function.parameters, function.assumptions, strict=True)
            )
            _return(scope, body, call_declared(scope, function, arguments))
        case FunctionDeclaration(name_span=span):
            scope.give_up(Expr(span), "declares an external function")


def _return(scope: Scope, expr: Expr, value: Value) -> None:
    while isinstance(expr, Flwor):
        expr = expr.result
    scope.read(expr, value, Aspect.WHOLE)
    is_library = scope.source.context.target_namespace is not None
    if is_library and any(isinstance(each, FunctionItem) for each in value):
        scope.give_up(expr, "hands out a function")
