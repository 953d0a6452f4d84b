"""Holds the figures of `benchmarks/conformance.py` where they stand."""

import pytest

from benchmarks.conformance import ROWS, excuses, measure
from tests.support.data import shared_data


@pytest.mark.parametrize(
    ("suite", "type_errors_found"), [("cases.jsonl", 1180), ("update-cases.jsonl", 24)]
)
def test_the_w3c_suite(suite, type_errors_found):
    outcomes, excused = measure(shared_data("qt3", suite)), excuses()
    for row in ("valid", "syntax", "static", "items", "dynamic", "crash"):
        assert [case.name for case in ROWS[row].misses(outcomes) if case.name not in excused] == []
    found = sum(case.has_right_code for case in outcomes if ROWS["type"].applies(case))
    assert found >= type_errors_found
