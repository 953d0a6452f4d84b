"""Routes down a tree: child steps, one after another or side by side."""

from collections.abc import Iterable
from dataclasses import dataclass

from xqtype.core import nodes as core
from xqtype.types.axes.reach import nodes_in
from xqtype.types.axis import Axis
from xqtype.types.common import COMMENT, ELEMENT, INSTRUCTION, NODE, TEXT, node
from xqtype.types.matching import meet
from xqtype.types.model import NONE, Kind, Node, Type

_CHILD_TESTS = (NODE, ELEMENT, TEXT, COMMENT, INSTRUCTION)


@dataclass(frozen=True, slots=True)
class Chain:
    routes: "tuple[Route, ...]"


@dataclass(frozen=True, slots=True)
class Union:
    routes: "tuple[Route, ...]"


Route = Node | Chain | Union
"""A node test stands for the child step with that test."""

SELF = Chain(())


def chain(*routes: Route) -> Route:
    parts = [part for each in routes for part in links(each)]
    return parts[0] if len(parts) == 1 else Chain(tuple(parts))


def union(routes: Iterable[Route]) -> Route:
    parts = tuple(dict.fromkeys(part for each in routes for part in _alternatives(each)))
    if ELEMENT in parts:
        parts = tuple(each for each in parts if not (isinstance(each, Node) and each.name.name))
    return parts[0] if len(parts) == 1 else Union(parts)


def links(route: Route) -> tuple[Route, ...]:
    return route.routes if isinstance(route, Chain) else (route,)


def _alternatives(route: Route) -> tuple[Route, ...]:
    return route.routes if isinstance(route, Union) else (route,)


def tests_of(route: Route) -> list[Node] | None:
    """The node tests of a route that goes down just one level."""
    alternatives = _alternatives(route)
    tests = [each for each in alternatives if isinstance(each, Node)]
    return tests if len(tests) == len(alternatives) else None


def all_tests(route: Route) -> list[Node]:
    if isinstance(route, Node):
        return [route]
    return [test for each in route.routes for test in all_tests(each)]


def is_flat(route: Route) -> bool:
    """Whether no node that the route selects lies inside another."""
    if isinstance(route, Node):
        return True
    if isinstance(route, Union):
        firsts = [tests_of(links(each)[0]) if links(each) else None for each in route.routes]
        if None in firsts or not are_disjoint([test for each in firsts for test in each or ()]):
            return False
    return all(map(is_flat, route.routes))


def are_disjoint(tests: list[Node]) -> bool:
    return all(meet(one, other) is NONE for at, one in enumerate(tests) for other in tests[:at])


def passing(steps: Iterable[Node], tests: Iterable[Node]) -> list[Node]:
    """The child steps that select what those steps do, as far as it passes one of the tests."""
    both = (meet(step, test) for test in tests for step in steps)
    return [each for each in both if isinstance(each, Node) and _is_child_test(each)]


def fitted(route: Route, found: Type) -> Route:
    """A step without the names that cannot occur, and with a name for `*` if only one can."""
    tests, nodes = tests_of(route), nodes_in(found)
    names = {each.name for each in nodes}
    if route is ELEMENT and len(names) == 1 and (only := names.pop()).name:
        return node(Kind.ELEMENT, only)
    live = [test for test in tests or () if any(meet(each, test) is not NONE for each in nodes)]
    return union(live) if live else route


def written_route(expr: core.Expr) -> Route | None:
    """The route that a relative path spells, if it has only plain child steps."""
    match expr:
        case core.Step(axis=Axis.CHILD, test=Node() as test, predicates=()):
            return test if _is_child_test(test) else None
        case core.Path(left=left, right=right):
            first, second = written_route(left), written_route(right)
            return chain(first, second) if first and second else None
        case core.SetOperation(operator="union", left=left, right=right):
            first, second = written_route(left), written_route(right)
            return union([first, second]) if first and second else None
    return None


def _is_child_test(test: Type) -> bool:
    if isinstance(test, Node) and test.name.name:
        return test is node(Kind.ELEMENT, test.name)
    return test in _CHILD_TESTS
