"""Functions that call a function on the items of a sequence."""

from collections.abc import Callable

from xqtype.infer.builtins.callbacks import Callback, fold
from xqtype.infer.call_site import CallSite, Rule
from xqtype.infer.semantics.operators import in_one_ordering
from xqtype.infer.semantics.outcome import Outcome, risk_of
from xqtype.infer.semantics.truth import may_be
from xqtype.types.algebra import head, map_items, prime, shuffle
from xqtype.types.model import EMPTY, NONE, Array, Function, Type
from xqtype.types.regex import choice, items, repeat
from xqtype.types.subtyping import as_function


def _over_items(site: CallSite, index: int, position: int = 0, arity: int = 1) -> Callback:
    callback = Callback(site, index)
    callback.require_of_each(position, arity)
    return callback


def _each(site: CallSite, body: Callable[[Type], Type]) -> Type:
    task = site.walk.task
    return task.strategy.iterate(task, site[0], body) if site[0].high else site[0]


def for_each(site: CallSite) -> Type:
    return _each(site, _over_items(site, 1))


def filter_(site: CallSite) -> Type:
    test = _over_items(site, 1)

    def kept(item: Type) -> Type:
        truth = test(item)
        passing = item if may_be(truth, True) else NONE
        return choice(passing, EMPTY if may_be(truth, False) else NONE)

    return _each(site, kept)


def for_each_pair(site: CallSite) -> Type:
    one, other = site[0], site[1]
    if not (one.high and other.high):
        return EMPTY
    each = Callback(site, 2)(prime(one), prime(other))
    return repeat(each, min(one.low, other.low), min(one.high, other.high))


def _folded(site: CallSite, step: Callable[[Type, Type], Type]) -> Type:
    source, zero = site[0], site[1]
    if source.high == 0:
        return zero
    return fold(site.walk.task, zero, source.low == 0, lambda so_far: step(so_far, prime(source)))


def fold_left(site: CallSite) -> Type:
    return _folded(site, _over_items(site, 2, position=1, arity=2))


def fold_right(site: CallSite) -> Type:
    step = _over_items(site, 2, position=0, arity=2)
    return _folded(site, lambda so_far, item: step(item, so_far))


def sort(site: CallSite) -> Type:
    key = _over_items(site, 2) if site.arity == 3 else site.walk.atomized
    require_sortable(site, map_items(site[0], lambda item: head(key(item))))
    return shuffle(site[0])


def require_sortable(site: CallSite, keys: Type) -> None:
    """`keys` has the first value of each sort key. One key by itself is never compared."""
    if keys.low > 1:
        passing = in_one_ordering(keys)
        outcome = Outcome(passing, risk_of(passing, safe=passing is keys))
        wanted = site.requirement("the sort keys", "comparable with one another")
        site.walk.check(site.written(0), wanted, outcome, keys)


def apply(site: CallSite) -> Type:
    functions = [as_function(each) for each in items(site[0])]
    match functions, items(site[1]):
        case [Function(tuple(parameters))], (Array(members=tuple(members)),):
            for number, (found, required) in enumerate(zip(members, parameters, strict=False), 1):
                wanted = site.requirement(f"member {number} of the array", required)
                site.walk.converted(site.written(1), found, wanted, required)
    return choice(*[function.result for function in functions])


RULES: dict[str, Rule] = {
    "for-each": for_each,
    "filter": filter_,
    "for-each-pair": for_each_pair,
    "fold-left": fold_left,
    "fold-right": fold_right,
    "sort": sort,
    "apply": apply,
}
