"""Where a random pair is called independent, BaseX's update leaves Saxon's result as it was."""

import os
import random
from typing import NamedTuple

import pytest

from tests.analysis import generators
from tests.support.basex import updated
from tests.support.footprints import verdicts
from tests.support.saxon import results
from tests.support.schemas import LANGUAGES, random_schema
from xqtype.analysis.independence.verdicts import Method
from xqtype.workspace.configuration import Options
from xqtype.workspace.workspace import Workspace

SEEDS = range(int(os.environ.get("XQTYPE_SEEDS", 4)))
QUERIES, UPDATES, DOCUMENTS = 20, 15, 2


class Case(NamedTuple):
    schema: object
    documents: list
    queries: list
    updates: list


def case(seed):
    rng = random.Random(seed)
    schema = random_schema(rng, twins=seed % 3 == 2)
    return Case(
        schema,
        [schema.document(rng, size=20) for _ in range(DOCUMENTS)],
        [generators.query(rng, schema) for _ in range(QUERIES)],
        [generators.update(rng, schema) for _ in range(UPDATES)],
    )


@pytest.fixture(scope="module")
def afterwards(tmp_path_factory):
    """By seed and by update, the documents as it leaves them. The first update does nothing."""
    jobs = [
        (prolog, update, each.documents)
        for each in map(case, SEEDS)
        for prolog, update in [("", "()"), *each.updates]
    ]
    done = updated(jobs, tmp_path_factory.mktemp("basex"))
    return [done[at : at + UPDATES + 1] for at in range(0, len(done), UPDATES + 1)]


def test_no_pair_is_wrongly_called_independent(afterwards, tmp_path):
    proved = dict.fromkeys(Method, 0)
    for seed, (before, *after) in zip(SEEDS, afterwards, strict=True):
        schema, _, queries, updates = case(seed)
        modules = _modules(schema, [*LANGUAGES, None][seed % 4], queries + updates, tmp_path)
        said = {each: verdicts(modules[:QUERIES], modules[QUERIES:], each) for each in Method}
        changes = [
            (column, at, text)
            for column, texts in enumerate(after)
            for at, text in enumerate(texts)
            if text not in (False, before[at])
        ]
        for row, query in enumerate(queries):
            answers = results(*query, before + [text for *_, text in changes])
            for number, (column, at, text) in enumerate(changes if answers else (), DOCUMENTS):
                for method in Method:
                    if said[method][row][column].independent:
                        where = seed, method, query[1], updates[column][1], before[at], text
                        assert answers[number] == answers[at], where
                        proved[method] += 1
    assert proved[Method.CHAINS] > proved[Method.TYPES] > 5 * len(SEEDS)


def _modules(schema, language, codes, folder):
    directive = ""
    if language:
        directive = f'(: xqtype: schema "{schema.write(folder, language).name}" root "r" :)'
    workspace, paths = Workspace(Options()), [folder / f"{at}.xq" for at in range(len(codes))]
    for path, code in zip(paths, codes, strict=True):
        workspace.open(path, directive + "".join(code))
    return list(map(workspace.module, paths))
