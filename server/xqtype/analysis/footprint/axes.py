"""The places that an axis leads to."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from xqtype.analysis.footprint.places import Place, Top, ancestors, common_anchor, parents
from xqtype.analysis.footprint.shapes import Label, Labels, Rule, rules_below
from xqtype.types.axis import Axis
from xqtype.types.model import Kind

_MOST_CHAINS = 1500
"""Past this, a step keeps the rules that it finds and forgets part of how it came to them."""
_MOST_DESCENTS = 40

Places = Collection[Place]


def follow(places: Places, axis: Axis, test: Labels) -> set[Place]:
    found = passing(candidates_around(places, axis), test)
    starts, deep = search_area(places, axis)
    if axis is Axis.ATTRIBUTE:
        return attributes(starts, test)
    return found | (descendants(starts, test) if deep else children(starts, test))


def candidates_around(places: Places, axis: Axis) -> Places:
    """The nodes on the axis that are found without a search: the start and those above it."""
    match axis:
        case Axis.SELF | Axis.DESCENDANT_OR_SELF:
            return places
        case Axis.PARENT:
            return parents(places)
        case Axis.ANCESTOR:
            return ancestors(places)
        case Axis.ANCESTOR_OR_SELF:
            return ancestors(places).union(places)
    return ()


def search_area(places: Places, axis: Axis) -> tuple[Places, bool]:
    """The nodes inside which the axis searches, and whether it does so at any depth."""
    match axis:
        case Axis.CHILD | Axis.ATTRIBUTE:
            return places, False
        case Axis.DESCENDANT | Axis.DESCENDANT_OR_SELF:
            return places, True
        case Axis.FOLLOWING_SIBLING | Axis.PRECEDING_SIBLING:
            return parents(each for each in places if each.kind is not Kind.ATTRIBUTE), False
        case Axis.FOLLOWING | Axis.PRECEDING:
            return {each.top for each in places}, True
    return (), False


def passing(places: Iterable[Place], test: Labels) -> set[Place]:
    return {found for place in places for label in test if (found := place.narrowed(label))}


def attributes(places: Places, test: Labels) -> set[Place]:
    found = set()
    for place in places:
        place.top.forest.checkpoint()
        for rule, label in _matches(place.rule.attributes, test):
            found.add(place.below(rule, True, label))
    return found


def children(places: Places, test: Labels) -> set[Place]:
    rules = set[Rule]().union(*[place.rule.children for place in places])
    matches = _matches(rules, test)
    if len(places) > 1:
        wanted = {rule for rule, _ in matches}
        if sum(len(place.rule.children & wanted) for place in places) > _MOST_CHAINS:
            return _roughly(places, test, deep=False)
    return {
        place.below(rule, True, label)
        for place in places
        for rule, label in matches
        if rule in place.rule.children
    }


def descendants(places: Places, test: Labels) -> set[Place]:
    if len(places) <= _MOST_DESCENTS:
        found = []
        for place in places:
            place.top.forest.checkpoint()
            found.append((place, _matches(place.rule.descendants, test)))
        if len(places) == 1 or sum(len(matches) for _, matches in found) <= _MOST_CHAINS:
            return {
                place.below(rule, False, label)
                for place, matches in found
                for rule, label in matches
            }
    return _roughly(places, test, deep=True)


def _roughly(places: Places, test: Labels, deep: bool) -> set[Place]:
    by_document: defaultdict[Top, list[Place]] = defaultdict(list)
    for place in places:
        by_document[place.top].append(place)
    found: set[Place] = set()
    for group in by_document.values():
        anchor, rules = common_anchor(group), {place.rule for place in group}
        inside = rules_below(rules) if deep else set[Rule]().union(*[r.children for r in rules])
        found.update([anchor.below(rule, False, label) for rule, label in _matches(inside, test)])
    return found


def _matches(rules: Iterable[Rule], test: Labels) -> list[tuple[Rule, Label]]:
    return [
        (rule, Label(label.kind, name))
        for rule in rules
        for label in test
        if rule.admits(label) and (name := rule.label.name.meet(label.name))
    ]
