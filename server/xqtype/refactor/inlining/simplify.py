"""Builds terms, and simplifies them on the way. No rule here needs a type."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import count

from xqtype.refactor.inlining import constants, loops, steps
from xqtype.refactor.inlining.terms import (
    NOTHING,
    PLAIN,
    Case,
    Constant,
    Dispatch,
    Hole,
    If,
    Invoke,
    Let,
    Loop,
    Noted,
    Path,
    Ref,
    Sequence,
    Slot,
    Split,
    Switch,
    Term,
    Text,
    Var,
    bare,
    notes_on,
)


def noted(notes: Iterable[str], term: Term) -> Term:
    """A comment on code that gives nothing goes with that code."""
    every = tuple(dict.fromkeys([*notes, *notes_on(term)]))
    return Noted(every, bare(term)) if every and term != NOTHING else term


def sequence(items: Iterable[Term]) -> Term:
    flat = [
        part for each in items for part in (each.items if isinstance(each, Sequence) else [each])
    ]
    return flat[0] if len(flat) == 1 else Sequence(tuple(flat))


def path(base: Term, route: steps.Route) -> Term:
    if route == steps.SELF:
        return base
    notes, base = notes_on(base), bare(base)
    if isinstance(base, Path):
        return noted(notes, Path(base.base, steps.chain(base.route, route)))
    return NOTHING if base == NOTHING else noted(notes, Path(base, route))


def loop(var: Var, source: Term, body: Term, sorts: bool = False) -> Term:
    if source == NOTHING or (body == NOTHING and source.is_inert):
        return NOTHING
    if isinstance(source, Noted):
        return noted(source.notes, loop(var, source.term, body, sorts))
    inner, notes = bare(body), notes_on(body)
    route = loops.route_from(var, body, sorts)
    if route == steps.SELF and (isinstance(source, Path) or not sorts):
        return noted(notes, source)
    if route and route != steps.SELF and (sorts or source.is_flat):
        return noted(notes + notes_on(*inner.children), path(source, route))
    if isinstance(inner, Loop) and not (sorts or inner.sorts) and source.is_flat:
        onward = loops.route_from(var, inner.source, sorts=False)
        if onward and (var == inner.var or var not in inner.body.free):
            return noted(notes, loop(inner.var, path(source, onward), inner.body))
    if isinstance(source, Path) and isinstance(inner, Dispatch):
        if fewer := loops.narrowed(var, source, inner):
            source, inner = fewer
            return loop(var, source, noted(notes, rebuilt(inner, inner.children)), sorts)
        if whole := loops.as_path(var, source, inner, sorts):
            return noted(notes + notes_on(*inner.children), whole)
    return Loop(var, source, body, sorts)


def let(
    var: Var, value: Term, body: Term, declared: str | None = None, is_authors: bool = False
) -> Term:
    """The author's own variables stay, unless they have lost their point."""
    if isinstance(value, Noted):
        return noted(value.notes, let(var, value.term, body, declared, is_authors))
    if declared is None and isinstance(body, Ref) and body.var == var:
        return value
    if declared is None and value.is_inert:
        uses = list(uses_of(var, body))
        is_wanted = is_authors and uses and value != NOTHING
        if not is_wanted and _can_stand_at(value, uses):
            return substituted(body, var, value)
    return Let(var, value, body, declared, is_authors)


def _can_stand_at(value: Term, uses: list[Slot]) -> bool:
    if value.reads_focus and any(use.refocuses or use.catches for use in uses):
        return False
    if isinstance(value, Ref | Constant) or value == NOTHING:
        return True
    if isinstance(value, Text) and value.trivial:
        return True
    return len(uses) <= 1 and not any(use.repeats or use.catches or use.namespaces for use in uses)


def if_(condition: Term, then: Term, otherwise: Term) -> Term:
    if isinstance(condition, Noted):
        return noted(condition.notes, if_(condition.term, then, otherwise))
    truth = constants.truth_of(condition)
    if truth is not None:
        return then if truth else otherwise
    return then if then == otherwise and condition.is_inert else If(condition, then, otherwise)


def dispatch(subject: Term, cases: list[Case], default: Term | None) -> Term:
    joined: list[Case] = []
    for case in cases:
        earlier = joined.pop().tests if joined and joined[-1].result == case.result else ()
        joined.append(Case(earlier + case.tests, case.result))
    if joined and joined[-1].result == default:
        joined.pop()
    results = [*(case.result for case in joined), *filter(None, [default])]
    if len(results) == 1 and subject.is_inert:
        return results[0]
    return Dispatch(subject, tuple(joined or cases), default)


def switch_on(operand: Term, cases: list[tuple[tuple[Term, ...], Term]], default: Term) -> Term:
    def matches(value: Term) -> bool | None:
        equal = constants.folded("eq", [operand, value])
        return None if equal is None else constants.truth_of(equal)

    open_cases = [case for case in cases if any(matches(each) is not False for each in case[0])]
    if open_cases and {matches(each) for each in open_cases[0][0]} - {False} == {True}:
        return open_cases[0][1]
    whole = Switch(operand, tuple(open_cases), default)
    tested = [operand, *(each for values, _ in open_cases for each in values)]
    is_idle = all(result == default for _, result in open_cases)
    return default if is_idle and all(each.is_inert for each in tested) else whole


def text(term: Text) -> Term:
    operands = [bare(each) for each in term.children]
    if term.operator and (value := constants.folded(term.operator, operands)):
        return value
    holes = [each for each in term.pieces if isinstance(each, Hole)]
    if any(each.is_decisive and each.term == NOTHING for each in holes) and term.is_inert:
        return NOTHING
    return term


def rebuilt(term: Term, children: Iterable[Term]) -> Term:
    """The term with other children, in the order of its slots."""
    given = iter(children)
    match term:
        case Sequence():
            return sequence(given)
        case Path(route=route):
            return path(next(given), route)
        case Loop(var=var, sorts=sorts):
            return loop(var, next(given), next(given), sorts)
        case Let(var=var, declared=declared, is_authors=is_authors):
            return let(var, next(given), next(given), declared, is_authors)
        case If():
            return if_(*given)
        case Dispatch(cases=cases):
            subject = next(given)
            return dispatch(subject, [Case(c.tests, next(given)) for c in cases], next(given, None))
        case Switch(cases=choices):
            operand = next(given)
            changed = [(tuple(next(given) for _ in values), next(given)) for values, _ in choices]
            return switch_on(operand, changed, next(given))
        case Split(keys=keys):
            return Split(next(given), keys, tuple(given))
        case Invoke():
            return replace(term, arguments=tuple(given))
        case Text(pieces=pieces):
            filled = [replace(p, term=next(given)) if isinstance(p, Hole) else p for p in pieces]
            return text(replace(term, pieces=tuple(filled)))
        case Noted(notes=notes):
            return noted(notes, next(given))
    return term


def transformed(term: Term, change: Callable[[Term], Term]) -> Term:
    """Apply a change to every term, the innermost first."""
    return change(rebuilt(term, [transformed(child, change) for child in term.children]))


def uses_of(var: Var, term: Term, around: Slot = PLAIN) -> Iterator[Slot]:
    """For each use of a variable, all that lies between the term and it."""
    if isinstance(term, Ref) and term.var == var:
        yield around
    for child, slot in term.slots():
        if var in child.free and var not in slot.binds:
            both = Slot(
                repeats=around.repeats or slot.repeats,
                refocuses=around.refocuses or slot.refocuses,
                catches=around.catches or slot.catches,
                namespaces=around.namespaces + slot.namespaces,
            )
            yield from uses_of(var, child, both)


def substituted(term: Term, var: Var, value: Term) -> Term:
    """Put a value in the place of a variable, and capture none of its own."""
    if var not in term.free:
        return term
    if isinstance(term, Ref):
        return value
    for bound in {each for _, slot in term.slots() for each in slot.binds & value.free}:
        term = _rebound(term, bound, value.free)
    changed = [
        child if var in slot.binds else substituted(child, var, value)
        for child, slot in term.slots()
    ]
    return rebuilt(term, changed)


def fresh(var: Var, *terms: Term, besides: frozenset[Var] = frozenset()) -> Var:
    """The variable, or a copy of it, that is free in none of the terms."""
    copies = (replace(var, copy=number) for number in count(var.copy))
    return next(v for v in copies if v not in besides and all(v not in t.free for t in terms))


def renamed(term: Term, old: Var, new: Var) -> Term:
    is_single = all(each.is_single for each in _references(old, term))
    return substituted(term, old, Ref(new, is_single))


def _references(var: Var, term: Term) -> list[Ref]:
    if isinstance(term, Ref):
        return [term] if term.var == var else []
    inside = [child for child, slot in term.slots() if var in child.free - slot.binds]
    return [each for child in inside for each in _references(var, child)]


def _rebound(term: Term, old: Var, avoided: frozenset[Var]) -> Term:
    """The term with another variable in the place of one that it binds."""
    own = frozenset().union(*[slot.binds for _, slot in term.slots()])
    new = fresh(old, *term.children, besides=avoided | own)
    if isinstance(term, Loop | Let):
        return replace(term, var=new, body=renamed(term.body, old, new))
    assert isinstance(term, Text)
    binds = own - {old} | {new}

    def piece(part: str | Var | Hole) -> str | Var | Hole:
        if isinstance(part, Hole):
            slot = replace(part.slot, binds=binds)
            return replace(part, term=renamed(part.term, old, new), slot=slot)
        return new if part == old else part

    return replace(term, pieces=tuple(map(piece, term.pieces)))
