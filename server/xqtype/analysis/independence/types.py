"""The `types` method: Algorithm 3.1 of Benedikt and Cheney, "Schema-Based Independence Analysis
for XML Updates". Its footprints come from a forest that forgets chains.

The paper has only elements. Here an attribute, a text or any other leaf counts as part of the
element that holds it, and reading a value accesses the whole subtree.
"""

from collections.abc import Collection, Iterable, Iterator

from xqtype.analysis.footprint import axes
from xqtype.analysis.footprint.model import Action, Aspect, Footprint
from xqtype.analysis.footprint.places import Place, parents
from xqtype.analysis.footprint.shapes import ELEMENT
from xqtype.analysis.independence.chains import Danger, Targets
from xqtype.analysis.independence.overlap import Marks
from xqtype.types.model import Kind

_ELEMENTS = frozenset({ELEMENT})


class TypeCover:
    """The static access cover of Figure 3, with the types below the results."""

    def __init__(self, query: Footprint) -> None:
        self._accessed = Marks()
        for (site, aspect), places in query.reads.items():
            if aspect is not Aspect.NODE:
                self._accessed.add(_holders(places), site)
            if aspect in (Aspect.VALUE, Aspect.WHOLE):
                self._accessed.add(axes.descendants(places, _ELEMENTS), site)
        for (site, sought), places in query.searches.items():
            self._accessed.add(places, site)
            if sought.deep:
                self._accessed.add(axes.descendants(places, _ELEMENTS), site)
            elif sought.by_name and any(label.kind is Kind.ELEMENT for label in sought.test):
                self._accessed.add(axes.children(places, _ELEMENTS), site)

    def dangers(self, targets: Targets) -> Iterator[Danger]:
        yield self._accessed, _impacted(targets)


def _impacted(targets: Targets) -> Collection[Place]:
    """Figure 2: the types whose name or children change."""
    if targets.change.action is Action.DELETE:
        return parents(targets.places)
    holders = _holders(targets.places)
    if targets.change.may_bind_prefix:
        return holders | axes.descendants(holders, _ELEMENTS)
    return holders


def _holders(places: Iterable[Place]) -> set[Place]:
    return {
        holder
        for place in places
        for holder in ((place,) if place.kind in (Kind.ELEMENT, Kind.DOCUMENT) else place.parents)
    }
