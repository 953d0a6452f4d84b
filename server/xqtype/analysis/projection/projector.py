"""A projector: the places that are read in one document, and how much is needed of each."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import IntEnum

from xqtype.analysis.footprint import axes
from xqtype.analysis.footprint.model import Aspect, Footprint
from xqtype.analysis.footprint.places import Place, Top
from xqtype.analysis.footprint.shapes import ELEMENT, Label
from xqtype.types.model import Kind
from xqtype.types.names import XML, NameTest

INHERITED = frozenset(
    Label(Kind.ATTRIBUTE, NameTest(XML, local)) for local in ("lang", "base", "space")
)
"""The attributes that stay on every element that is kept."""


class Need(IntEnum):
    NOTHING = 0
    NODE = 1
    TEXT = 2
    """The text at any depth, with the bare elements that hold it."""
    WHOLE = 3


_NEEDS = {Aspect.VALUE: Need.TEXT, Aspect.WHOLE: Need.WHOLE}


@dataclass(slots=True)
class Projector:
    """It keeps these places and what is above them. The chains may start at several tops."""

    needs: dict[Place, Need] = field(default_factory=dict)

    def add(self, places: Iterable[Place], need: Need) -> None:
        for place in places:
            self.needs[place] = max(need, self.needs.get(place, need))

    def include(self, other: "Projector") -> None:
        for place, need in other.needs.items():
            self.add([place], need)

    def with_root(self, top: Top) -> "Projector":
        """A pruned document has its root element, even if nothing in it is read."""
        if any(Kind.ELEMENT is link.kind for place in self.needs for link in place.chain()):
            return self
        roots = axes.children([top], frozenset({ELEMENT}))
        return Projector(dict.fromkeys(roots, Need.NODE) | self.needs)


def projectors(footprints: Iterable[Footprint]) -> dict[Top, Projector]:
    """One for each document that is read. They hold unless `reason_to_keep_all` has one."""
    found: defaultdict[Top, Projector] = defaultdict(Projector)
    for footprint in footprints:
        for read, places in footprint.reads.items():
            for place in () if read.aspect is Aspect.NAME_TEST else places:
                found[place.top].add([place], _NEEDS.get(read.aspect, Need.NODE))
    return dict(sorted(found.items(), key=lambda pair: pair[0].document.order))


def reason_to_keep_all(footprints: Iterable[Footprint]) -> str | None:
    for footprint in footprints:
        if footprint.doubt:
            return str(footprint.doubt)
        if footprint.needs_validation:
            return "a query imports a schema, and a pruned document could not be validated"
    return None
