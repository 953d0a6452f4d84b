"""When a loop over children is a path, or needs to visit only some of them."""

from dataclasses import replace

from xqtype.refactor.inlining import steps
from xqtype.refactor.inlining.steps import Route
from xqtype.refactor.inlining.terms import (
    NOTHING,
    Case,
    Dispatch,
    Path,
    Ref,
    Sequence,
    Term,
    Var,
    bare,
)
from xqtype.types.model import Node


def route_from(var: Var, term: Term, sorts: bool) -> Route | None:
    """The route from a node that gives what the term does, in its order unless it gets sorted."""
    match bare(term):
        case Ref(var=used) if used == var:
            return steps.SELF
        case Path(base=Ref(var=used), route=route) if used == var:
            return route
        case Sequence(items=(_, *_) as items):
            routes = [route_from(var, each, sorts) for each in items]
            is_in_order = len(routes) == 2 and routes[0] == steps.SELF and _is_below(routes[1])
            if all(routes) and (sorts or is_in_order):
                return steps.union(filter(None, routes))
    return None


def _is_below(route: Route | None) -> bool:
    if isinstance(route, steps.Chain):
        return any(map(_is_below, route.routes))
    if isinstance(route, steps.Union):
        return all(map(_is_below, route.routes))
    return route is not None


def narrowed(var: Var, source: Path, body: Dispatch) -> tuple[Path, Dispatch] | None:
    """The same loop without the children that no case takes."""
    *above, last = steps.links(source.route)
    taken = _steps_of_cases(var, last, body)
    if taken is None or body.default != NOTHING:
        return None
    cases = tuple(case for case, found in taken if found)
    if not cases:
        return None
    route = steps.chain(*above, steps.union(step for _, found in taken for step in found))
    return Path(source.base, route), replace(body, cases=cases, default=None)


def as_path(var: Var, source: Path, body: Dispatch, sorts: bool) -> Path | None:
    """The path that a loop is, if each of its cases only selects."""
    *above, last = steps.links(source.route)
    taken = _steps_of_cases(var, last, body)
    if taken is None or body.default is not None or not (sorts or source.is_flat):
        return None
    if not steps.are_disjoint([step for _, found in taken for step in found]):
        return None
    branches = []
    for case, found in taken:
        onward = route_from(var, case.result, sorts)
        if onward is None or not found:
            return None
        branches.append(steps.chain(steps.union(found), onward))
    return Path(source.base, steps.chain(*above, steps.union(branches)))


def _steps_of_cases(var: Var, last: Route, body: Dispatch) -> list[tuple[Case, list[Node]]] | None:
    tests = steps.tests_of(last)
    if tests is None or not (isinstance(body.subject, Ref) and body.subject.var == var):
        return None
    if not all(isinstance(test, Node) for case in body.cases for test in case.tests):
        return None
    return [
        (case, steps.passing(tests, [each for each in case.tests if isinstance(each, Node)]))
        for case in body.cases
    ]
