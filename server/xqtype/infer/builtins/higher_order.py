"""Functions that call a function on the items of a sequence."""

from collections.abc import Callable

from xqtype.infer.builtins.callbacks import Callback, fold
from xqtype.infer.call_site import CallSite, Rule
from xqtype.infer.semantics.truth import may_be
from xqtype.types.algebra import prime, shuffle
from xqtype.types.model import EMPTY, NONE, Type
from xqtype.types.regex import choice, items, repeat
from xqtype.types.subtyping import as_function


def _each(site: CallSite, body: Callable[[Type], Type]) -> Type:
    task = site.walk.task
    return task.strategy.iterate(task, site[0], body) if site[0].high else site[0]


def for_each(site: CallSite) -> Type:
    return _each(site, Callback(site, 1))


def filter_(site: CallSite) -> Type:
    test = Callback(site, 1)

    def kept(item: Type) -> Type:
        truth = test(item)
        return choice(
            item if may_be(truth, True) else NONE, EMPTY if may_be(truth, False) else NONE
        )

    return _each(site, kept)


def for_each_pair(site: CallSite) -> Type:
    one, other = site[0], site[1]
    if not (one.high and other.high):
        return EMPTY
    each = Callback(site, 2)(prime(one), prime(other))
    return repeat(each, min(one.low, other.low), min(one.high, other.high))


def fold_left(site: CallSite) -> Type:
    step, item = Callback(site, 2), prime(site[0])
    return (
        fold(site[1], site[0].low == 0, lambda so_far: step(so_far, item))
        if site[0].high
        else site[1]
    )


def fold_right(site: CallSite) -> Type:
    step, item = Callback(site, 2), prime(site[0])
    return (
        fold(site[1], site[0].low == 0, lambda so_far: step(item, so_far))
        if site[0].high
        else site[1]
    )


def sort(site: CallSite) -> Type:
    if site.arity == 3 and site[0].high:
        Callback(site, 2)(prime(site[0]))
    return shuffle(site[0])


def apply(site: CallSite) -> Type:
    return choice(*[as_function(each).result for each in items(site[0])])


RULES: dict[str, Rule] = {
    "for-each": for_each,
    "filter": filter_,
    "for-each-pair": for_each_pair,
    "fold-left": fold_left,
    "fold-right": fold_right,
    "sort": sort,
    "apply": apply,
}
