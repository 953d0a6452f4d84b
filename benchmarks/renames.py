"""Has Saxon run queries of the W3C suite before and after each rename.

    python -m benchmarks.renames [--cases N]

Each name that a query declares is given a fresh name, and the name of something else in the same
query, which invites a capture. The exit status is 1 if any result changes.
"""

import argparse
import re
import sys
from collections import Counter
from dataclasses import dataclass, field
from random import Random

from benchmarks.refactorings import cases, saxon
from tests.support.data import DATA, PROJECT
from xqtype.ide.cursor import units_in
from xqtype.ide.rename import renamable, rename
from xqtype.ide.targets import declared_name
from xqtype.refactor.action import RefusalError
from xqtype.refactor.edits import apply_edits
from xqtype.workspace.configuration import Options
from xqtype.workspace.stack import RECURSION_LIMIT
from xqtype.workspace.workspace import Workspace

_MOST_NAMES = 4
_SHOWS_NAMES = re.compile(r"function-name|err:description")
"""A query that asks for the name of a function is meant to see the new one."""


@dataclass
class Trial:
    counts: Counter[str] = field(default_factory=Counter)
    changes: list[tuple[str, str]] = field(default_factory=list)

    def run(self, query):
        workspace, path = Workspace(Options(dialect="w3c")), PROJECT / "query.xq"
        workspace.open(path, query)
        module = workspace.module(path)
        places = _declared(module)
        if not places or _SHOWS_NAMES.search(query):
            return
        expected, chance = saxon().outcome(query), Random(query)
        if expected.startswith("error:"):
            return
        self.counts["queries"] += 1
        names = [query[slice(*renamable(module, each))] for each in places]
        for at, old in chance.sample(
            list(zip(places, names, strict=True)), min(len(places), _MOST_NAMES)
        ):
            rivals = [each for each in names if each != old]
            for new in ["renamed-é", *chance.sample(rivals, min(len(rivals), 1))]:
                self._try(module, at, new, expected)

    def _try(self, module, offset, name, expected):
        kind = "fresh" if name == "renamed-é" else "rival"
        try:
            renamed = apply_edits(module.text, rename(module, offset, name)[module])
        except RefusalError:
            self.counts[f"{kind} names refused"] += 1
            return
        self.counts[f"{kind} names given"] += 1
        if saxon().outcome(renamed) != expected:
            self.changes.append((module.text, renamed))


def _declared(module):
    """An offset in each variable, function and prefix that the module declares."""
    places = [module.start_of(b.site.unit) + b.site.span.start for b in module.header.bindings]
    for unit, start in units_in(module):
        lowered = module.lowered(unit)
        spans = [declared_name(lowered), *[each.span for each in lowered.variables]]
        places += [start + span.end - 1 for span in spans if span]
    return places


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--cases", type=int, metavar="N", help="how many cases to sample")
    limit = parser.parse_args().cases
    if not (DATA / "qt3").is_dir():
        parser.error(f"{DATA / 'qt3'} is missing: point XQTYPE_TEST_DATA at the public test data")
    queries = [query for _, query in cases(DATA / "qt3" / "cases.jsonl")]
    Random(0).shuffle(queries)
    trial = Trial()
    sys.setrecursionlimit(RECURSION_LIMIT)
    for query in queries[:limit]:
        trial.run(query)
    for before, after in trial.changes:
        print(f"{before}\n-- gives another result as\n{after}\n")
    print(*(f"{n} {what}" for what, n in trial.counts.items()), sep=", ")
    print(f"{len(trial.changes)} changed results")
    sys.exit(bool(trial.changes))


if __name__ == "__main__":
    main()
