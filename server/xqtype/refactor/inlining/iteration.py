"""`for`, `!` and `/`: the three ways in which a function visits children."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from xqtype.core import nodes as core
from xqtype.core.nodes import Clause, Expr
from xqtype.core.walk import descendants
from xqtype.infer.walk import Subject
from xqtype.refactor.effects import focus_readers
from xqtype.refactor.inlining import branches, traits
from xqtype.refactor.inlining.constants import constant, truth_of
from xqtype.refactor.inlining.scope import Scope, var_of
from xqtype.refactor.inlining.simplify import if_, let, loop
from xqtype.refactor.inlining.terms import NOTHING, Ref, Term, Var
from xqtype.types.algebra import prime
from xqtype.types.common import ANY_ATOMIC, INTEGER, NODE
from xqtype.types.matching import surely_matches
from xqtype.types.model import Type
from xqtype.types.regex import star

if TYPE_CHECKING:
    from xqtype.refactor.inlining.reader import Reader


def flwor(reader: "Reader", expr: core.Flwor, scope: Scope) -> Term:
    if all(_nests(each) for each in expr.clauses):
        return _nested(reader, expr.clauses, expr.result, scope)
    is_grouped = any(isinstance(each, core.GroupBy) for each in expr.clauses)
    inner = scope if is_grouped else _past(reader, expr.clauses, scope)
    return reader.quoted(expr, inner, decisive=expr.result) if inner else NOTHING


def quantified(reader: "Reader", expr: core.Quantified, scope: Scope) -> Term:
    inner = _past(reader, expr.bindings, scope)
    return reader.quoted(expr, inner) if inner else constant(expr.every)


def _past(reader: "Reader", clauses: Sequence[Clause], scope: Scope) -> Scope | None:
    """The scope with the variables of the clauses. None if no tuple comes of them."""
    for at, clause in enumerate(clauses):
        if isinstance(clause, core.Let):
            scope = scope.given({clause.variable: reader.type_of(clause.value, scope)})
        elif isinstance(clause, core.For) and not clause.allows_empty:
            source = reader.type_of(clause.source, scope)
            if source.high:
                scope = scope.given({clause.variable: prime(source)})
                scope = scope.given({clause.position: INTEGER} if clause.position else None)
            elif at == 0 and reader.is_inert(descendants(clause.source)):
                return None
    return scope


def deciders(
    reader: "Reader", clauses: Sequence[Clause], result: Expr, scope: Scope
) -> Iterable[Subject | None]:
    for clause in clauses:
        if isinstance(clause, core.Where):
            yield from reader.conditions.tested_by(clause.condition, scope)
        elif isinstance(clause, core.Let):
            yield from reader.deciders(clause.value, scope)
        else:
            return
    yield from reader.deciders(result, scope)


def _nests(clause: Clause) -> bool:
    """Whether the clause is the same as an expression of its own around those that follow."""
    if isinstance(clause, core.For):
        return not (clause.position or clause.allows_empty or clause.variable.declared)
    return isinstance(clause, core.Let | core.Where)


def _nested(reader: "Reader", clauses: Sequence[Clause], result: Expr, scope: Scope) -> Term:
    def rest(inner: Scope) -> Term:
        if len(clauses) == 1:
            return reader.term(result, inner)
        subjects = deciders(reader, clauses[1:], result, inner)
        return reader.by_case(subjects, inner, lambda it: _nested(reader, clauses[1:], result, it))

    match clauses[0]:
        case core.For(variable=variable, source=source):
            found, items = reader.type_of(source, scope), reader.term(source, scope)
            if found.high == 0 and items.is_inert:
                return NOTHING
            body = rest(scope.given({variable: prime(found)} if found.high else None))
            if isinstance(items, Ref) and found.low == found.high == 1:
                return let(var_of(variable), items, body)
            return loop(var_of(variable), items, body)
        case core.Let(variable=variable, value=value):
            body = rest(scope.given({variable: reader.type_of(value, scope)}))
            declared = reader.quoter.text(variable.declared.span) if variable.declared else None
            return let(var_of(variable), reader.term(value, scope), body, declared, is_authors=True)
        case core.Where(condition=condition):
            tested = branches.condition(reader, condition, scope)
            if truth_of(tested) is False:
                return NOTHING
            inner = scope.given(reader.conditions.branches(condition, scope).true)
            return if_(tested, rest(inner), NOTHING)
    raise AssertionError(clauses[0])


def mapping(reader: "Reader", expr: core.Path | core.SimpleMap, scope: Scope) -> Term:
    """A loop whose variable takes the place of the context item."""
    readers = focus_readers(expr.right, reader.member.code.source.context)
    found = reader.type_of(expr.left, scope)
    is_written = reader.member.code.syntax_of(expr.left) and not _skips_levels(reader, expr)
    if not (is_written and all(map(traits.can_take_variable, readers)) and _are(found, NODE)):
        return reader.quoted(expr, scope, decisive=expr.right)
    source = reader.term(expr.left, scope)
    if found.high == 0 and source.is_inert:
        return NOTHING
    var = Var("child", expr)
    inner = scope.refocused(prime(found) if found.high else NODE, var)
    sorts = isinstance(expr, core.Path) and not _are(reader.type_of(expr.right, inner), ANY_ATOMIC)
    return loop(var, source, reader.term(expr.right, inner), sorts)


def _skips_levels(reader: "Reader", expr: core.Path | core.SimpleMap) -> bool:
    tree = reader.member.code.syntax_of(expr)
    return tree is None or tree.has("//")


def _are(found: Type, item: Type) -> bool:
    return surely_matches(found, star(item))
