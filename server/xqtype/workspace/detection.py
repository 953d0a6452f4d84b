"""Which engine a module is written for, by its own text and by the project around it."""

from collections import Counter
from collections.abc import Set
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from xqtype.core.clues import ENGINES, Sign, scores, signs_in_text, signs_in_unit
from xqtype.syntax.unit import Unit
from xqtype.workspace.cells import DerivedMap

if TYPE_CHECKING:
    from xqtype.workspace.workspace import Workspace

_MARKERS = {
    **dict.fromkeys([".basex", ".basexhome", "basex.xml"], "basex"),
    **dict.fromkeys(["collection.xconf", "controller.xq", "controller.xql"], "exist"),
    **dict.fromkeys([".existdb.json", "exist.xml"], "exist"),
    **dict.fromkeys(["ml-modules", "ml-config"], "marklogic"),
}
_DESCRIPTORS = {
    "expath-pkg.xml": {"exist-db.org": "exist", "basex.org": "basex"},
    "repo.xml": {"exist-db.org": "exist"},
    "gradle.properties": {"mlHost": "marklogic", "mlAppName": "marklogic"},
}
_MARKER_WEIGHT = 3
_NEIGHBOUR_WEIGHT = 1
_SAMPLED_FILES = 40
_SAMPLED_FOLDERS = 200


class Surroundings:
    """What the project around each folder suggests."""

    def __init__(self, workspace: "Workspace") -> None:
        self._disk, self._projects = workspace.disk, workspace.projects
        self.scores = DerivedMap(workspace.graph, self._score)
        self._likeliest = DerivedMap(workspace.graph, self._judge_file)

    def _score(self, folder: Path) -> dict[str, int]:
        if self._projects.root.get(folder) is None:
            return {}
        above = self._projects.folders_up_from(folder)
        if marked := next(filter(None, map(self._marked_engines, above)), None):
            return dict.fromkeys(marked, _MARKER_WEIGHT)
        for top in above:
            files = [*islice(self._projects.files_below(top, _SAMPLED_FOLDERS), _SAMPLED_FILES)]
            votes = Counter(engine for path in files for engine in self._likeliest.get(path))
            voters = sum(bool(self._likeliest.get(path)) for path in files)
            enough = max(0.8 * voters, len(files) / 4)
            chosen = [each for each, count in votes.items() if count >= enough]
            if chosen or len(files) == _SAMPLED_FILES:
                return dict.fromkeys(chosen, _NEIGHBOUR_WEIGHT)
        return {}

    def _marked_engines(self, folder: Path) -> set[str]:
        names = {name for part in self._disk.listing(folder) for name in part}
        engines = {engine for name, engine in _MARKERS.items() if name in names}
        for name in names.intersection(_DESCRIPTORS):
            text = self._projects.glance(folder / name)
            engines.update(engine for word, engine in _DESCRIPTORS[name].items() if word in text)
        return engines

    def _judge_file(self, path: Path) -> list[str]:
        return _leaders(scores(signs_in_text(self._projects.code_at_a_glance(path))))


class Detector:
    """The dialect of one module. An edit costs only what its new units do."""

    def __init__(self, path: Path, surroundings: Surroundings) -> None:
        self._path = path
        self._surroundings = surroundings
        self._signs: dict[Unit, frozenset[Sign]] = {}
        self._counts = Counter[Sign]()

    def dialect(self, units: Set[Unit]) -> str:
        for unit in self._signs.keys() - units:
            self._counts.subtract(self._signs.pop(unit))
        for unit in units - self._signs.keys():
            self._signs[unit] = signs_in_unit(unit)
            self._counts.update(self._signs[unit])
        self._counts = +self._counts
        totals = scores(self._counts)
        if not _is_settled(totals):
            totals.update(self._around())
        return next(iter(_leaders(totals)), "w3c")

    def _around(self) -> dict[str, int]:
        """MarkLogic gives `map:` another meaning, so only its own kind of file is taken for it."""
        around = self._surroundings.scores.get(self._path.parent)
        is_marklogics = self._path.suffix.lower() == ".xqy"
        return {each: n for each, n in around.items() if each != "marklogic" or is_marklogics}


def _is_settled(totals: Counter[str]) -> bool:
    """Whether no project could change the leader."""
    first, second, *_ = sorted((max(totals[each], 0) for each in ENGINES), reverse=True)
    return first - second > _MARKER_WEIGHT


def _leaders(totals: Counter[str]) -> list[str]:
    best = max(totals.values(), default=0)
    return [each for each in ENGINES if totals[each] == best > 0]
