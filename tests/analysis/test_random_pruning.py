"""Saxon gives the same result on a random document and on what pruning leaves of it."""

import os
import random

import pytest
from lxml import etree

from tests.analysis import generators
from tests.support.cli import xqtype
from tests.support.footprints import pruned_texts
from tests.support.saxon import FAILED, results
from tests.support.schemas import LANGUAGES, random_schema
from tests.support.workspace import module_of
from xqtype.schema.loading import load_schema

SEEDS = range(int(os.environ.get("XQTYPE_SEEDS", 2)))
QUERIES, DOCUMENTS = 25, 3


@pytest.mark.parametrize("language", [*LANGUAGES, None])
@pytest.mark.parametrize("seed", SEEDS)
def test_no_result_changes(seed, language, tmp_path):
    rng = random.Random(f"{seed} {language}")
    schema = random_schema(rng, twins=seed % 3 == 1)
    grammar = language and load_schema(schema.write(tmp_path, language), root=schema.root)
    documents = [schema.document(rng, size=25) for _ in range(DOCUMENTS)]
    telling = 0
    for _ in range(QUERIES):
        prolog, body = generators.query(rng, schema)
        pruned = pruned_texts(module_of(prolog + body), grammar, documents)
        answers = results(prolog, body, documents + pruned) or [FAILED] * 2 * DOCUMENTS
        for at, document in enumerate(documents):
            assert answers[at] == answers[DOCUMENTS + at], (body, document, pruned[at])
            is_smaller = pruned[at].count("<") < document.count("<")
            telling += is_smaller and answers[at] not in ("", "0", FAILED)
    assert telling, "no query returned anything from a smaller document"


@pytest.mark.parametrize("seed", SEEDS)
def test_pruned_documents_are_valid_in_the_printed_dtd(seed, tmp_path):
    rng = random.Random(seed)
    schema = random_schema(rng, twins=seed % 4 == 3)
    dtd, query = schema.write(tmp_path, "dtd"), tmp_path / "query.xq"
    grammar = load_schema(dtd, root=schema.root)
    documents = [schema.document(rng) for _ in range(DOCUMENTS)]
    judged = 0
    for _ in range(10):
        text = f'(: xqtype: schema "{dtd.name}" root "r" :)' + "".join(
            generators.query(rng, schema)
        )
        query.write_text(text)
        run = xqtype("project", query, "--format", "dtd")
        if "no DTD has the root" in run.err:
            continue
        (tmp_path / "projected.dtd").write_text(run.out)
        projected = etree.DTD(str(tmp_path / "projected.dtd"))
        for pruned in pruned_texts(module_of(text, query), grammar, documents):
            assert projected.validate(etree.fromstring(pruned.encode())), (text, run, pruned)
            judged += 1
    assert judged
