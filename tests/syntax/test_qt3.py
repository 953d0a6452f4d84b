"""The parser against the W3C test suites."""

import json

import pytest

from tests.support.data import shared_data
from tests.support.syntax import vendor_uses
from xqtype.syntax.module import parse

CODES_OF_THE_PARSER = {"XPST0003", "XQST0090", "XQST0118"}


@pytest.mark.parametrize("suite", ["cases.jsonl", "update-cases.jsonl"])
def test_exactly_the_cases_with_bad_syntax_are_rejected(suite):
    wrong = []
    for line in shared_data("qt3", suite).read_bytes().splitlines():
        case = json.loads(line)
        module = parse(case["query"])
        found = {error.code for error in module.all_errors()}
        if vendor_uses(module):
            found.add("XPST0003")
        expected = CODES_OF_THE_PARSER.intersection(case.get("codes", ()))
        if not (found & expected if expected else not found):
            wrong.append(case["name"])
    assert wrong == []
