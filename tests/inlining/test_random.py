"""Saxon gives the same before and after, on random schemas, functions and valid documents.

XQTYPE_SEEDS=3000 runs more of them.
"""

import os
import random
from contextlib import suppress

import pytest

from tests.support.recursions import Recursion
from tests.support.saxon import results_in_place
from tests.support.schemas import LANGUAGES, random_schema
from tests.support.workspace import write_files
from xqtype.ide.actions import offers
from xqtype.refactor.action import ActionKind, RefusalError
from xqtype.refactor.edits import apply_edits
from xqtype.syntax.tree import Span
from xqtype.workspace.configuration import Options
from xqtype.workspace.workspace import Workspace

SEEDS = int(os.environ.get("XQTYPE_SEEDS", "40"))
BATCH = 20
DOCUMENTS = 3


def rewritten(folder, schema, rng, marker):
    """The query before and after the last action at a marker. None if that refuses.

    The edits are taken before their recheck, so that it cannot hide a wrong one from Saxon.
    """
    file = schema.write(folder, rng.choice(LANGUAGES))
    module = Workspace(Options(file)).module(folder / "query.xq")
    offset = module.text.rindex(marker)
    listed = offers(module, Span(offset, offset), [ActionKind.INLINE])
    for offer in reversed([each for each in listed if "this call" not in each.action.title]):
        with suppress(RefusalError):
            return module.text, apply_edits(module.text, offer.action.edits())
    return None


def differs(folder, schema, rng, before, after):
    """Where the original fails, a processor may skip the error, and so may the rewrite."""
    documents = [schema.document(rng, size=25) for _ in range(DOCUMENTS)]
    results = (
        results_in_place(before, folder, *documents),
        results_in_place(after, folder, *documents),
    )
    for document, old, new in zip(documents, *results, strict=True):
        if old != new and not old.startswith("error"):
            return "\n\n".join([before, after, document, old, new])
    return None


def inline_a_call(seed, folder):
    rng = random.Random(seed)
    schema = random_schema(rng, twins=rng.random() < 0.2)
    write_files(folder, Recursion(rng, schema).files())
    return schema, rng, rewritten(folder, schema, rng, ":walk(")


def spell_out_a_path(seed, folder):
    rng = random.Random(seed)
    schema = random_schema(rng, twins=rng.random() < 0.2)
    start = rng.choice(["", "", ".", "/*", "/*/*", "//*", "reverse(/*/node())", "(/*/*)[1]"])
    name = f"Q{{{schema.namespace}}}{rng.choice(schema.element_names[1:])}"
    query = f"{start}//{name}{rng.choice(['', '', '[@id]', '/text()'])}"
    write_files(folder, {"query.xq": query})
    return schema, rng, rewritten(folder, schema, rng, "//")


@pytest.mark.parametrize("first", range(0, SEEDS, BATCH))
@pytest.mark.parametrize("attempt", [inline_a_call, spell_out_a_path])
def test_results_stay_the_same(attempt, first, tmp_path):
    applied = 0
    for seed in range(first, first + BATCH):
        folder = tmp_path / str(seed)
        schema, rng, texts = attempt(seed, folder)
        if texts:
            applied += 1
            assert texts[0] != texts[1]
            difference = differs(folder, schema, rng, *texts)
            assert difference is None, f"seed {seed}\n{difference}"
    assert applied >= BATCH // 4
