"""The `chains` method: a change matters only if it is on the very path of something read."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property

from xqtype.analysis.footprint.model import Action, Aspect, Change, Footprint, Sought
from xqtype.analysis.footprint.places import Place, ancestors, parents
from xqtype.analysis.footprint.shapes import TEXT, any_meet
from xqtype.analysis.independence.overlap import Marks
from xqtype.types.model import Kind

Danger = tuple[Marks, Collection[Place]]
"""The result may change if one of the marks is on a node in one of the places."""


class Targets:
    """The places of one change."""

    def __init__(self, change: Change, places: Collection[Place]) -> None:
        self.change = change
        self.places = places

    @cached_property
    def and_above(self) -> set[Place]:
        return ancestors(self.places).union(self.places)

    def of_kind(self, *kinds: Kind) -> list[Place]:
        return [place for place in self.places if place.kind in kinds]


class ChainCover:
    """What a query's result depends on."""

    def __init__(self, query: Footprint) -> None:
        self._needed = Marks()
        """What is read, and all that holds it."""
        self._reads = {aspect: Marks() for aspect in Aspect}
        self._split_text = Marks()
        """The parents of text that is read node by node."""
        self._scoped = Marks()
        """The nodes whose namespaces in scope are read, and those that they inherit from."""
        self._searches: defaultdict[Sought, Marks] = defaultdict(lambda: Marks(are_areas=True))
        for (site, aspect), places in query.reads.items():
            self._reads[aspect].add(places, site)
            if aspect is Aspect.NAME_TEST:
                continue
            self._needed.add(ancestors(places) | places, site)
            self._split_text.add(parents(each for each in places if each.kind is Kind.TEXT), site)
            if aspect in (Aspect.NAMESPACES, Aspect.WHOLE):
                holders = {each for each in places if each.kind is Kind.ELEMENT}
                self._scoped.add(ancestors(holders) | holders, site)
        for (site, sought), places in query.searches.items():
            self._searches[sought].add(places, site)

    def dangers(self, targets: Targets) -> Iterator[Danger]:
        match targets.change.action:
            case Action.DELETE:
                yield from self._of_deleting(targets)
            case Action.INSERT:
                yield from self._of_inserting(targets)
            case Action.RENAME:
                yield from self._of_renaming(targets)
            case Action.REVALUE:
                yield self._reads[Aspect.VALUE], targets.places
        yield self._reads[Aspect.WHOLE], targets.and_above
        if targets.change.may_bind_prefix:
            owners = parents(targets.of_kind(Kind.ATTRIBUTE))
            yield self._scoped, owners.union(targets.places)

    def _of_deleting(self, targets: Targets) -> Iterator[Danger]:
        yield self._needed, targets.places
        yield self._reads[Aspect.VALUE], ancestors(targets.of_kind(Kind.ELEMENT, Kind.TEXT))
        # The text nodes on either side become one.
        separators = targets.of_kind(Kind.ELEMENT, Kind.COMMENT, Kind.INSTRUCTION)
        yield self._split_text, parents(separators)

    def _of_inserting(self, targets: Targets) -> Iterator[Danger]:
        new = targets.change.new
        at_any_depth = new | targets.change.inside
        if TEXT in at_any_depth:
            yield self._reads[Aspect.VALUE], targets.and_above
        for sought, marks in self._searches.items():
            if any_meet(at_any_depth if sought.deep else new, sought.test):
                yield marks, targets.and_above if sought.deep else targets.places

    def _of_renaming(self, targets: Targets) -> Iterator[Danger]:
        yield self._reads[Aspect.NAME], targets.places
        yield self._reads[Aspect.NAME_TEST], targets.places
        for sought, marks in self._searches.items():
            if sought.by_name:
                comes_in = any_meet(targets.change.new, sought.test)
                moved = [p for p in targets.places if comes_in or any_meet([p.label], sought.test)]
                yield marks, ancestors(moved) if sought.deep else parents(moved)
