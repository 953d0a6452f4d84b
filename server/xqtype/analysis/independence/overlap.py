"""Whether two places can hold the same node.

Only names are compared, never rules, so the places may come from different schemas, or from one
that gives a node several types.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import NamedTuple

from xqtype.analysis.footprint.model import Site
from xqtype.analysis.footprint.places import Place, ancestors
from xqtype.analysis.footprint.shapes import Rule

_BUDGET = 400_000
"""Pairs of places or rules for one query and update. Past it, all that share a name overlap."""


class Mark(NamedTuple):
    """A place that matters to a query, and the code that makes it so."""

    order: int
    place: Place
    site: Site
    is_area: bool
    """Whether the query only searches in it."""


class Marks:
    def __init__(self, are_areas: bool = False) -> None:
        self._are_areas = are_areas
        self._by_local: defaultdict[str | None, dict[Place, Mark]] = defaultdict(dict)
        self._additions = 0

    def add(self, places: Iterable[Place], site: Site) -> None:
        self._additions += 1
        for place in places:
            mark = Mark(self._additions, place, site, self._are_areas)
            self._by_local[place.label.name.local].setdefault(place, mark)

    def like(self, place: Place) -> Iterator[Mark]:
        """Those whose name the place may have."""
        local = place.label.name.local
        for key in (local, None) if local else self._by_local:
            yield from self._by_local.get(key, {}).values()

    def __bool__(self) -> bool:
        return bool(self._by_local)


class Overlaps:
    def __init__(self, checkpoint: Callable[[], None]) -> None:
        self._checkpoint = checkpoint
        self._places: dict[tuple[Place, Place], bool] = {}
        self._aliases: dict[tuple[Rule, Rule], bool] = {}
        self._spent = 0

    def first(self, marks: Marks, places: Iterable[Place]) -> Mark | None:
        """The earliest mark that may be on a node in one of the places."""
        hits = self.hits(marks, places)
        return min(hits, key=lambda mark: (mark.order, mark.place.path), default=None)

    def hits(self, marks: Marks, places: Iterable[Place]) -> Iterator[Mark]:
        for place in places if marks else ():
            yield from (mark for mark in marks.like(place) if self.coincide(place, mark.place))

    def coincide(self, one: Place, other: Place) -> bool:
        if not (one.label.meets(other.label) and one.top.document.may_be(other.top.document)):
            return False
        if one is other or self._is_exhausted():
            return True
        if (one, other) not in self._places:
            self._places[one, other] = self._have_one_parent(one, other)
        return self._places[one, other]

    def _have_one_parent(self, one: Place, other: Place) -> bool:
        """Each question that this asks in turn is about shorter chains."""
        if one.anchor is None or other.anchor is None:
            return True
        if not (one.rule.admits(other.label) and other.rule.admits(one.label)):
            return False
        if one.direct or other.direct:
            return any(self.coincide(a, b) for a in one.parents for b in other.parents)
        return self._may_alias(one.rule, other.rule) and (
            self._is_above(one.anchor, other.anchor) or self._is_above(other.anchor, one.anchor)
        )

    def _is_above(self, upper: Place, lower: Place) -> bool:
        return self.coincide(upper, lower) or any(
            self.coincide(upper, each) for each in ancestors([lower])
        )

    def _may_alias(self, one: Rule, other: Rule) -> bool:
        """The alias test of Benedikt and Cheney: whether the product automaton reaches a root."""
        if (one, other) not in self._aliases:
            self._aliases[one, other] = self._reach_one_rule(one, other)
        return self._aliases[one, other]

    def _reach_one_rule(self, one: Rule, other: Rule) -> bool:
        seen, level = {(one, other)}, {(one, other)}
        while level:
            if any(not a.parents or not a.parents.isdisjoint(b.parents) for a, b in level):
                return True
            self._spent += sum(len(a.parents) * len(b.parents) for a, b in level) // 16
            if self._is_exhausted():
                return True
            pairs = (pair for a, b in level for pair in product(a.parents, b.parents))
            level = {(a, b) for a, b in pairs if a.label.meets(b.label)} - seen
            seen |= level
        return False

    def _is_exhausted(self) -> bool:
        self._checkpoint()
        self._spent += 1
        return self._spent > _BUDGET
