"""Projectors as trees for people to read."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from xqtype.analysis.footprint.documents import CONTEXT
from xqtype.analysis.footprint.model import Footprint
from xqtype.analysis.footprint.places import Place, Top
from xqtype.analysis.projection.projector import Need, Projector, projectors, reason_to_keep_all
from xqtype.types.common import DOCUMENT
from xqtype.types.model import Kind

_MOST_PATHS, _LONGEST_PATH = 2, 48
_REMARKS = {Need.TEXT: " (text)", Need.WHOLE: " (whole)"}


class Branch:
    """The chains that are written alike up to here."""

    def __init__(self) -> None:
        self.need = Need.NOTHING
        self.twigs: defaultdict[str, Branch] = defaultdict(Branch)

    def lines(self) -> Iterator[str]:
        steps = sorted(self.twigs, key=lambda step: (not step.startswith("@"), step))
        for step in steps:
            twig, is_last = self.twigs[step], step == steps[-1]
            yield f"{'└─' if is_last else '├─'} {step}{_REMARKS.get(twig.need, '')}"
            yield from (f"{' ' if is_last else '│'}  {line}" for line in twig.lines())

    def paths(self, start: str = "") -> Iterator[str]:
        """Those that end in a leaf."""
        for step, twig in sorted(self.twigs.items()):
            path = start + (step if step.startswith("//") else f"/{step}")
            yield from twig.paths(path) if twig.twigs else [path]


def show_projectors(footprints: Sequence[Footprint]) -> str:
    if reason := reason_to_keep_all(footprints):
        return f"every document (whole), since {reason}"
    trees = ["\n".join(_lines(*each)) for each in projectors(footprints).items()]
    return "\n\n".join(trees) or "no document"


def summarise(footprint: Footprint) -> str | None:
    """One short line. None if no document is read."""
    if doubt := footprint.doubt:
        return f"may read anything, since {doubt}"
    paths = [
        ("" if top.document == CONTEXT else top.document.title) + path
        for top, projector in projectors([footprint]).items()
        for path in list(branches(projector).paths()) or ["/"]
    ]
    shown = [_shortened(path) for path in paths[:_MOST_PATHS]]
    more = f" and {len(paths) - len(shown)} more" if paths[_MOST_PATHS:] else ""
    return f"reads {', '.join(shown)}{more}" if paths else None


def _shortened(path: str) -> str:
    is_short = len(path) <= _LONGEST_PATH or "/" not in path[-_LONGEST_PATH:]
    return path if is_short else "…" + path[path.index("/", -_LONGEST_PATH) :]


def branches(projector: Projector) -> Branch:
    """Without the chains that others plainly cover."""
    needs = Projector()
    for place, need in projector.needs.items():
        is_leaf = place.kind not in (Kind.ELEMENT, Kind.DOCUMENT)
        needs.add([place.spelt_out], Need.NODE if is_leaf else need)
    trunk = Branch()
    for place, need in needs.needs.items():
        if not _is_covered(place, needs):
            branch = trunk
            for link in reversed(list(place.chain())[:-1]):
                branch = branch.twigs[f"{'' if link.direct else '//'}{link.label}"]
            branch.need = max(branch.need, need)
    return trunk


def _is_covered(place: Place, projector: Projector) -> bool:
    above = [projector.needs.get(link, Need.NOTHING) for link in place.chain()][1:]
    is_plain = place.kind in (Kind.ELEMENT, Kind.TEXT) and projector.needs[place] < Need.WHOLE
    return max(above, default=Need.NOTHING) >= (Need.TEXT if is_plain else Need.WHOLE)


def _lines(top: Top, projector: Projector) -> Iterator[str]:
    trunk, title = branches(projector), top.document.title
    if top.document.is_variable:
        title = f"the document of {title}"
    yield (
        title
        + (", under no schema" if top.schema is DOCUMENT else "")
        + _REMARKS.get(trunk.need, "")
    )
    yield from trunk.lines()
    if top.document.is_variable and trunk.need >= Need.TEXT:
        yield f"If {top.document.title} holds no node, declare its type."
