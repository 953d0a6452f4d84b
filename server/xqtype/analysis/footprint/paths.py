"""Steps, paths and predicates.

Every node that a step selects counts as read, so that counts, positions and tests for emptiness
need no rule of their own. Only a step that a path passes through on its way down is spared:
its nodes are kept anyway if anything is found inside them.
"""

from collections.abc import Iterable

from xqtype.analysis.footprint import axes
from xqtype.analysis.footprint.model import Aspect
from xqtype.analysis.footprint.places import Place, Top
from xqtype.analysis.footprint.scope import Scope, tests_names
from xqtype.analysis.footprint.shapes import ANY_CHILD, ANY_NODE, ELEMENT, Labels, labels_of
from xqtype.analysis.footprint.values import Built, Marker, Value, places_in
from xqtype.core.nodes import Expr, Logical, Path, SetOperation, Step
from xqtype.types import xs
from xqtype.types.axis import Axis
from xqtype.types.common import NODE
from xqtype.types.model import Array, Kind, Map, Node, Type
from xqtype.types.regex import items

_MOST_TO_SIFT = 150


def path(scope: Scope, expr: Path, passing: bool = False) -> Value:
    match expr:
        case Path(
            left=Path(left=start, right=Step(axis=Axis.DESCENDANT_OR_SELF, predicates=()) as gap),
            right=Step(axis=Axis.CHILD | Axis.ATTRIBUTE) as last,
        ) if gap.test is NODE:
            # `//x[1]` and `//@x` search for x alone, and not for every node on the way.
            return step(scope.focused(_passed_through(scope, start)), last, passing, deep=True)
        case Path(right=Step() as last):
            is_down = last.axis.is_downward
            start_value = (
                _passed_through(scope, expr.left) if is_down else scope.evaluate(expr.left)
            )
            return step(scope.focused(start_value), last, passing)
    return scope.focused(scope.evaluate(expr.left)).evaluate(expr.right)


def _passed_through(scope: Scope, expr: Expr) -> Value:
    match expr:
        case Path():
            return scope.charged(expr, path(scope, expr, passing=True))
        case Step():
            return scope.charged(expr, step(scope, expr, passing=True))
    return scope.evaluate(expr)


def step(scope: Scope, expr: Step, passing: bool = False, deep: bool = False) -> Value:
    test = labels_of(expr.test)
    if deep:
        found = search_deep(scope, expr, scope.focus, expr.axis, test)
    else:
        found = navigate(scope, expr, scope.focus, expr.axis, test)
    if expr.predicates or not passing:
        scope.read(expr, found, Aspect.NODE)
    _test_beyond_name(scope, expr, found, expr.test)
    return filtered(scope, found, expr.predicates)


def navigate(scope: Scope, expr: Expr, start: Value, axis: Axis, test: Labels) -> Value:
    """The nodes on an axis. It is for the caller to record what it reads of them."""
    places = places_in(start)
    if axis is Axis.CHILD:
        places |= _with_another_root(scope, places, test)
    if not axis.is_downward:
        scope.read(expr, start, Aspect.NODE)
        scope.climb(expr, lambda: axes.candidates_around(places, axis))
    if tests_names(test):
        scope.read(expr, frozenset(axes.candidates_around(places, axis)), Aspect.NAME_TEST)
    area, deep = axes.search_area(places, axis)
    scope.search(expr, area, _on_axis(test, axis), deep)
    return _built_from(start, test).union(axes.follow(places, axis, test))


def _with_another_root(scope: Scope, places: set[Place], test: Labels) -> set[Place]:
    """Whoever names a root that the schema lacks has a document in mind that it does not fit."""
    tops = [each for each in places if isinstance(each, Top)]
    if len(tops) < len(places) or any(label.kind is not Kind.ELEMENT for label in test):
        return set()
    return {scope.walk.forest.undescribed(top) for top in tops if not axes.children([top], test)}


def roots(scope: Scope, expr: Expr, nodes: Value) -> Value:
    scope.read_position(expr, nodes)
    return _built_from(nodes, ANY_NODE).union(place.top for place in places_in(nodes))


def search_deep(scope: Scope, expr: Expr, start: Value, axis: Axis, test: Labels) -> Value:
    """The children or the attributes of the start nodes and of all their descendants."""
    places = places_in(start)
    scope.search(expr, places, _on_axis(test, axis), deep=True)
    if axis is Axis.ATTRIBUTE:
        owners = places | axes.descendants(places, frozenset({ELEMENT}))
        return _built_from(start, test).union(axes.attributes(owners, test))
    return _built_from(start, test).union(axes.descendants(places, test))


def _on_axis(test: Labels, axis: Axis) -> Labels:
    wants_attributes = axis is Axis.ATTRIBUTE
    return frozenset(each for each in test if (each.kind is Kind.ATTRIBUTE) == wants_attributes)


def _built_from(start: Value, test: Labels) -> Value:
    return frozenset(map(Built, test) if any(isinstance(each, Built) for each in start) else ())


def filtered(scope: Scope, value: Value, predicates: Iterable[Expr]) -> Value:
    for predicate in predicates:
        scope.focused(value).evaluate(predicate)
        places = places_in(value)
        if len(places) <= _MOST_TO_SIFT and Marker.CONTAINER not in value:
            value -= {place for place in places if not _may_hold(predicate, place)}
    return value


def _may_hold(predicate: Expr, place: Place) -> bool:
    match predicate:
        case Logical(operator="and"):
            return all(_may_hold(each, place) for each in predicate.operands)
        case Logical():
            return any(_may_hold(each, place) for each in predicate.operands)
        case SetOperation(operator="union"):
            return _may_hold(predicate.left, place) or _may_hold(predicate.right, place)
    return _reached(predicate, {place}) != set()


def _reached(expr: Expr, places: set[Place]) -> set[Place] | None:
    """Where a path of nothing but steps may lead. None for any other expression."""
    match expr:
        case Step():
            return axes.follow(places, expr.axis, labels_of(expr.test))
        case Path() if (middle := _reached(expr.left, places)) is not None:
            return _reached(expr.right, middle)
    return None


def match_type(scope: Scope, expr: Expr, value: Value, type_: Type) -> None:
    """Record what it takes to tell whether a value is an instance of a type."""
    by_name = tests_names(labels_of(type_)) or Marker.CONTAINER in value
    scope.read(expr, value, Aspect.NAME if by_name else Aspect.NODE)
    _test_beyond_name(scope, expr, value, type_)


def _test_beyond_name(scope: Scope, expr: Expr, value: Value, type_: Type) -> None:
    for test in items(type_):
        if isinstance(test, Map | Array):
            _test_beyond_name(
                scope, expr, value, test.value if isinstance(test, Map) else test.member
            )
        if not isinstance(test, Node):
            continue
        if test.kind is Kind.DOCUMENT and test.content:
            tops = frozenset(each for each in places_in(value) if each.kind is Kind.DOCUMENT)
            scope.read(expr, navigate(scope, expr, tops, Axis.CHILD, ANY_CHILD), Aspect.NAME)
        elif scope.is_typed and (test.content or test.annotation is not xs.ANY_TYPE):
            scope.read(expr, value, Aspect.WHOLE)


def refused(scope: Scope, item: Value, type_: Type) -> Value:
    """What one item may be if it is no instance of a type."""
    # The types of engines and of missing schemas are known only roughly.
    if scope.is_typed or scope.source.context.dialect != "w3c" or Marker.CONTAINER in item:
        return item
    tests = [
        each
        for each in items(type_)
        if isinstance(each, Node) and not each.content and each.annotation is xs.ANY_TYPE
    ]
    return item - {
        place
        for place in places_in(item)
        if any(each.kind is place.kind and each.name.covers(place.label.name) for each in tests)
    }


def narrowed(value: Value, test: Labels) -> Value:
    """Without the nodes of the documents that cannot pass a test."""
    if Marker.CONTAINER in value:
        return value
    places = places_in(value)
    return (value - places).union(axes.passing(places, test))
