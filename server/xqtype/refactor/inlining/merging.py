"""Vertical optimization: drops the instances that give nothing, and merges those that agree."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace

from xqtype.refactor.conversions import Conversion
from xqtype.refactor.inlining.cases import joined
from xqtype.refactor.inlining.instances import Instance, callees, reached
from xqtype.refactor.inlining.simplify import transformed
from xqtype.refactor.inlining.terms import NOTHING, Invoke, Split, Term

Leaders = Mapping[Instance, Instance]
"""For each instance, the one that stands for all that do the same."""


@dataclass(frozen=True, slots=True)
class Merged:
    """Terms without a `Split`, which call only leaders."""

    root: Term
    bodies: Mapping[Instance, Term]
    members: Mapping[Instance, list[Instance]]


def merge(root: Term) -> Merged:
    instances = reached(root, lambda each: each.body)
    barren = _barren(instances)
    leaders = _leaders({each: (each.blueprint, each.converts) for each in instances})
    while True:
        bodies = {each: _resolved(each.body, barren, leaders) for each in instances}
        finer = _leaders({each: (leaders[each], bodies[each]) for each in instances})
        if finer == leaders:
            break
        leaders = finer
    members = defaultdict(list)
    for each in instances:
        members[leaders[each]].append(each)
    root = _resolved(root, barren, leaders)
    return Merged(root, {each: bodies[each] for each in reached(root, bodies.__getitem__)}, members)


def _leaders(marks: Mapping[Instance, Hashable]) -> Leaders:
    first: dict[Hashable, Instance] = {}
    return {each: first.setdefault(mark, each) for each, mark in marks.items()}


def _barren(instances: list[Instance]) -> set[Instance]:
    """The largest set that gives nothing if calls within it give nothing.

    That they really do follows by induction on the height of the argument.
    """
    callers = defaultdict(list)
    for caller in instances:
        for callee in dict.fromkeys(callees(caller.body)):
            callers[callee].append(caller)
    barren = {each for each in instances if not each.converts}
    pending = dict.fromkeys(instances)
    while pending:
        instance, _ = pending.popitem()
        if instance in barren and _resolved(instance.body, barren, {}) != NOTHING:
            barren.remove(instance)
            pending.update(dict.fromkeys(callers[instance]))
    return barren


def _resolved(body: Term, barren: set[Instance], leaders: Leaders) -> Term:
    def resolved(term: Term) -> Term:
        if isinstance(term, Split):
            return joined(term)
        if not isinstance(term, Invoke):
            return term
        if term.target in barren and _has_idle_arguments(term):
            return NOTHING
        return replace(term, target=leaders.get(term.target, term.target))

    return transformed(body, resolved)


def _has_idle_arguments(call: Invoke) -> bool:
    pass_as_they_are = all(each == Conversion() for each in call.conversions)
    return pass_as_they_are and all(each.is_inert for each in call.arguments)
