"""Saxon gives the same result before and after each rewrite. XQTYPE_SEEDS runs more of them."""

import os
from random import Random

import pytest

from benchmarks.refactorings import Trial, cases, saxon
from tests.support.data import shared_data
from tests.support.tangles import tangle

pytestmark = pytest.mark.parametrize("seed", range(int(os.environ.get("XQTYPE_SEEDS", "1"))))


def assert_unchanged(trial, *families):
    assert not trial.changes, "\n".join(map(str, trial.changes))
    assert set(trial.rewrites) >= {"Extract variable", "Extract function", *families}


def test_w3c_cases(seed):
    trial = Trial(seed)
    for name, query in Random(seed).sample(list(cases(shared_data("qt3", "cases.jsonl"))), 200):
        trial.run(name, query)
    assert_unchanged(trial, "Inline variable", "Inline this call", "Add the type")


def test_tangled_queries(seed):
    trial, random = Trial(seed, steps=8), Random(seed)
    for number in range(30):
        trial.run(str(number), tangle(random))
    assert_unchanged(trial, "Inline variable", "Inline this call", "Add the type", "Unroll")


def test_xmark_under_its_schema(seed):
    trial, folder = Trial(seed, steps=3), shared_data("xmark")
    for path in Random(seed).sample(sorted(folder.glob("queries/Q*.xq")), 5):
        trial.run(
            path.name, path.read_text("utf-8"), folder / "auction.xml", folder / "auction.dtd"
        )
    assert_unchanged(trial)


def test_the_judge_sees_types_identity_and_namespaces(seed):
    queries = ["1", "1.0", "1e0", "<a/>, <a/>", "<a/> ! (., .)", "<a xmlns:p='urn:p'/>, <a/>"]
    assert len({saxon().outcome(each) for each in queries}) == len(queries)
