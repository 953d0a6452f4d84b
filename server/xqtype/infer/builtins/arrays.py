"""The `array:` functions."""

from collections.abc import Callable

from xqtype.infer.builtins.callbacks import Callback, fold
from xqtype.infer.builtins.higher_order import require_sortable
from xqtype.infer.call_site import CallSite, Rule
from xqtype.infer.rules.maps import literal_key
from xqtype.infer.semantics.atomization import flatten
from xqtype.infer.semantics.containers import array_of, get
from xqtype.types.algebra import head
from xqtype.types.model import NONE, Array, Type
from xqtype.types.regex import choice, items, seq


def _arrays(type_: Type) -> list[Array]:
    return [each for each in items(type_) if isinstance(each, Array)]


def _per_array(rule: Callable[[CallSite, Array], Type]) -> Rule:
    """Lift a rule on one array type to a first argument that may have several."""
    return lambda site: choice(*[rule(site, each) for each in _arrays(site[0])])


def _member(type_: Type) -> Type:
    return choice(*[each.member for each in _arrays(type_)])


def _holding(*members: Type) -> Array:
    return Array(choice(*members), None)


def append(site: CallSite, array: Array) -> Type:
    if array.members is None:
        return _holding(array.member, site[1])
    return array_of([*array.members, site[1]])


def _sliced(part: slice) -> Rule:
    return _per_array(lambda _, a: a if a.members is None else array_of(a.members[part]))


def _called(site: CallSite, index: int, *members: Type) -> Type:
    """What the callback gives. An empty array never calls it."""
    return NONE if NONE in members else Callback(site, index)(*members)


def some_members(site: CallSite) -> Type:
    return _holding(_member(site[0]))


def filter_(site: CallSite) -> Type:
    _called(site, 1, _member(site[0]))
    return some_members(site)


def sort(site: CallSite) -> Type:
    match site[0]:
        case _ if site.arity == 3:
            _called(site, 2, _member(site[0]))
        case Array(members=tuple(members)):
            require_sortable(site, seq(*[head(site.walk.atomized(each)) for each in members]))
    return some_members(site)


def fold_left(site: CallSite) -> Type:
    return fold(
        site.walk.task, site[1], True, lambda so_far: _called(site, 2, so_far, _member(site[0]))
    )


def fold_right(site: CallSite) -> Type:
    return fold(
        site.walk.task, site[1], True, lambda so_far: _called(site, 2, _member(site[0]), so_far)
    )


RULES: dict[str, Rule] = {
    "get": _per_array(lambda site, array: get(array, literal_key(site.written(1)))),
    "head": _per_array(lambda _, array: get(array, 1)),
    "tail": _sliced(slice(1, None)),
    "reverse": _sliced(slice(None, None, -1)),
    "append": _per_array(append),
    "put": lambda site: _holding(_member(site[0]), site[2]),
    "insert-before": lambda site: _holding(_member(site[0]), site[2]),
    "subarray": some_members,
    "remove": some_members,
    "join": some_members,
    "filter": filter_,
    "sort": sort,
    "flatten": lambda site: flatten(site[0]),
    "for-each": lambda site: _holding(_called(site, 1, _member(site[0]))),
    "for-each-pair": lambda site: _holding(_called(site, 2, _member(site[0]), _member(site[1]))),
    "fold-left": fold_left,
    "fold-right": fold_right,
}
