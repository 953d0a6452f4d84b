"""What Saxon returns for random queries on random valid documents lies in the inferred types."""

import os
import random

import pytest
from saxonche import PySaxonApiError

from tests.soundness.queries import FUNCTIONS, random_query
from tests.support.schemas import LANGUAGES, random_schema
from tests.support.values import lies_in, saxon_values
from tests.support.workspace import codes, module_of
from xqtype.infer.program import System
from xqtype.types.model import NONE
from xqtype.types.subtyping import counterexample

SEEDS = range(int(os.environ.get("XQTYPE_SEEDS", 8)))
QUERIES, DOCUMENTS = 25, 4


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("seed", SEEDS)
def test_results_lie_in_both_types(seed, language, tmp_path):
    rng = random.Random(f"{seed} {language}")
    schema = random_schema(rng, twins=seed % 4 == 3)
    documents = [schema.document(rng, size=15) for _ in range(DOCUMENTS)]
    directive = f'(: xqtype: schema "{schema.write(tmp_path, language).name}" root "r" :)\n'
    judged = 0
    for _ in range(QUERIES):
        body = random_query(rng, schema, depth=rng.randint(1, 3))
        prolog = f'declare default element namespace "{schema.namespace}";'
        prolog += FUNCTIONS if "local:" in body else ""
        try:
            values = saxon_values(prolog, body, documents)
        except PySaxonApiError:  # Saxon saw a type error while it compiled.
            continue
        module = module_of(directive + prolog + body, tmp_path / "query.xq")
        assert "internal-error" not in codes(module), body
        w3c, muxq, hybrid = (
            module.inference(module.body, system)
            for system in (System.W3C, System.MUXQ, System.HYBRID)
        )
        for document, value in zip(documents, values, strict=True):
            # A query that is bound to fail gives nothing where Saxon skips the failing part.
            has_failed = value is None or (not value and muxq.result is NONE)
            for inference in () if has_failed else (w3c, muxq, hybrid):
                assert lies_in(value, inference.result), (body, inference.result, document)
            judged += bool(value)
        assert counterexample(muxq.result, w3c.result) is None, body
        if not (muxq.widened or hybrid.widened):
            assert counterexample(muxq.result, hybrid.result) is None, body
            assert counterexample(hybrid.result, muxq.result) is None, body
    assert judged >= QUERIES, "too few queries returned anything"
