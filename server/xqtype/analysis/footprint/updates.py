"""Updates, each as the deletions, insertions and renamings that it comes down to."""

from collections.abc import Collection

from xqtype.analysis.footprint import axes
from xqtype.analysis.footprint.model import Action, Aspect, Change
from xqtype.analysis.footprint.places import Place, parents
from xqtype.analysis.footprint.scope import Scope
from xqtype.analysis.footprint.shapes import ANY_CHILD, Label
from xqtype.analysis.footprint.values import ATOMIC, NOTHING, Value, as_content, places_in
from xqtype.core.nodes import (
    Call,
    Delete,
    Expr,
    Insert,
    Literal,
    Position,
    Rename,
    Replace,
    Update,
)
from xqtype.types.model import Kind
from xqtype.types.names import ANY_NAME, NameTest, QName


def update(scope: Scope, expr: Update) -> Value:
    """A target that is no place is a copy, and changing it changes no document."""
    targets = places_in(scope.evaluate(expr.target))
    match expr:
        case Delete():
            _delete(scope, expr, targets)
        case Insert():
            is_beside = expr.position in (Position.BEFORE, Position.AFTER)
            new = copied(scope, expr.source)
            _insert(scope, expr, parents(targets) if is_beside else targets, new)
        case Replace(value_only=False):
            _delete(scope, expr, targets)
            _insert(scope, expr, parents(targets), copied(scope, expr.replacement))
        case Replace():
            scope.atomize([expr.replacement])
            _replace_value(scope, expr, targets)
        case Rename():
            scope.atomize([expr.name])
            for kind in (Kind.ELEMENT, Kind.ATTRIBUTE, Kind.INSTRUCTION):
                label = Label(kind, _new_name(scope, expr.name, kind))
                change = Change(scope.site(expr), Action.RENAME, frozenset({label}))
                _record(scope, change, _of_kind(targets, kind))
    return NOTHING


def copied(scope: Scope, expr: Expr) -> Value:
    value = scope.evaluate(expr)
    scope.read(expr, value, Aspect.WHOLE)
    return value


def _delete(scope: Scope, expr: Expr, targets: set[Place]) -> None:
    _record(scope, Change(scope.site(expr), Action.DELETE), [t for t in targets if t.anchor])


def _insert(scope: Scope, expr: Expr, into: set[Place], new: Value) -> None:
    change = Change(scope.site(expr), Action.INSERT, *as_content(new))
    if change.new:
        _record(scope, change, _of_kind(into, Kind.ELEMENT, Kind.DOCUMENT))


def _replace_value(scope: Scope, expr: Expr, targets: set[Place]) -> None:
    """Text counts as deleted and inserted, since an empty value removes the node."""
    elements, texts = _of_kind(targets, Kind.ELEMENT), _of_kind(targets, Kind.TEXT)
    _insert(scope, expr, elements | parents(texts), ATOMIC)
    _delete(scope, expr, texts | axes.children(elements, ANY_CHILD))
    others = _of_kind(targets, Kind.ATTRIBUTE, Kind.COMMENT, Kind.INSTRUCTION)
    _record(scope, Change(scope.site(expr), Action.REVALUE), others)


def _new_name(scope: Scope, expr: Expr, kind: Kind) -> NameTest:
    context = scope.source.context
    match expr:
        case Call(literal_name=QName() as name):
            return name.test
        case Literal(value=str(text)) if "{" not in text:
            prefix, _, local = text.strip().rpartition(":")
            default = context.default_element_namespace if kind is Kind.ELEMENT else ""
            return NameTest(context.namespaces.get(prefix) if prefix else default, local)
    return ANY_NAME


def _of_kind(places: set[Place], *kinds: Kind) -> set[Place]:
    return {place for place in places if place.kind in kinds}


def _record(scope: Scope, change: Change, places: Collection[Place]) -> None:
    if places:
        scope.walk.footprint.changes[change].update(places)
