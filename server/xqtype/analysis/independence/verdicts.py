"""Decides each pair of a query and an update, and says why."""

from enum import Enum
from functools import cached_property
from itertools import chain, starmap
from typing import NamedTuple

from xqtype.analysis.footprint.model import Action, Change, Footprint, Site, Source
from xqtype.analysis.footprint.places import Forest, Place
from xqtype.analysis.footprint.shapes import TEXT
from xqtype.analysis.independence.chains import ChainCover, Targets
from xqtype.analysis.independence.overlap import Overlaps
from xqtype.analysis.independence.types import TypeCover

_MOST_NAMES = 3


class Method(Enum):
    CHAINS = "chains"
    TYPES = "types"

    def forest(self) -> Forest:
        """For the footprints that this method compares."""
        return Forest(forgets=self is Method.TYPES)


class Verdict(NamedTuple):
    independent: bool
    reason: str
    """What the update does, as a sentence without its subject."""
    site: Site | None = None
    """The code of the query that may notice."""


class Update:
    def __init__(self, footprint: Footprint) -> None:
        self.doubt = footprint.doubt
        self.targets = [Targets(*each) for each in footprint.changes.items()]


class Query:
    def __init__(self, source: Source, footprint: Footprint, method: Method) -> None:
        self.source = source
        self.footprint = footprint
        self._method = method

    @cached_property
    def _cover(self) -> ChainCover | TypeCover:
        return (TypeCover if self._method is Method.TYPES else ChainCover)(self.footprint)

    def against(self, update: Update) -> Verdict:
        name, doubt = self.source.path.name, self.footprint.doubt
        if update.doubt:
            return Verdict(False, f"may change anything, since {update.doubt}")
        if not update.targets:
            return Verdict(True, "changes nothing in any document that follows the schema")
        if doubt:
            return Verdict(False, f"may change what {name} reads, since {doubt}", doubt.site)
        overlaps = Overlaps(self.source.trusted_program.checkpoint)
        for targets in update.targets:
            if self._endangers(targets, overlaps):
                return self._explain(targets, overlaps)
        return Verdict(True, f"changes nothing that {name} reads")

    def _endangers(self, targets: Targets, overlaps: Overlaps) -> bool:
        return any(any(overlaps.hits(*danger)) for danger in self._cover.dangers(targets))

    def _explain(self, targets: Targets, overlaps: Overlaps) -> Verdict:
        """Halve the targets until one is left that is to blame."""
        change, places = targets.change, sorted(targets.places, key=_vagueness)
        while half := len(places) // 2:
            is_early = self._endangers(Targets(change, places[:half]), overlaps)
            places = places[:half] if is_early else places[half:]
        dangers = chain(self._cover.dangers(Targets(change, places)), self._cover.dangers(targets))
        mark = next(filter(None, starmap(overlaps.first, dangers)))
        changed, source = places[0], mark.site.source
        reader = f"{self.source.path.name} reads at line {mark.site.line}"
        if source is not self.source:
            reader += f" of {source.path.name}"
        effect = "" if mark.is_area else f", and so {mark.place.path}"
        if overlaps.coincide(changed, mark.place):
            changed, effect = min(changed, mark.place, key=_vagueness), ""
        return Verdict(
            False, f"changes {_what(change, changed)}{effect}, which {reader}", mark.site
        )


def _vagueness(place: Place) -> tuple[int, str]:
    return place.path.count("//") + place.path.count("*"), place.path


def _what(change: Change, place: Place) -> str:
    names = sorted(set(map(str, change.new - {TEXT})))
    if not names or len(names) > _MOST_NAMES:
        return place.path
    verb = "adding" if change.action is Action.INSERT else "renaming it"
    return f"{place.path} (by {verb} {' or '.join(names)})"
