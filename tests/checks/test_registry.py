import re

import pytest

from tests.support.data import PROJECT
from tests.support.workspace import codes, module_of, write_files
from xqtype.checks.reference import reference
from xqtype.checks.registry import RULES, TOPICS, explain
from xqtype.syntax.limits import MAX_NESTING


@pytest.mark.parametrize("code", [code for code, rule in RULES.items() if rule.example])
def test_the_example_raises_its_code(code, tmp_path):
    rule = RULES[code]
    module = module_of(rule.example, write_files(tmp_path, rule.files) / "query.xq")
    assert rule.severity in [each.severity for each in module.findings() if each.code == code]


def test_input_limit():
    assert codes(module_of("(" * (MAX_NESTING + 1) + ")" * (MAX_NESTING + 1))) == ["input-limit"]


def test_every_code_in_the_source_has_one_rule():
    sources = [path.read_text("utf-8") for path in (PROJECT / "server").rglob("*.py")]
    written = set(re.findall(r'"((?:X[PQU][A-Z]{2}|FO[A-Z]{2})\d{4})"', "".join(sources)))
    assert written <= RULES.keys()
    assert sum(map(len, TOPICS.values())) == len(RULES)


def test_the_reference_is_current():
    written = (PROJECT / "docs" / "rules.md").read_text("utf-8")
    assert written == reference(), "run: python -m xqtype.checks.reference > docs/rules.md"


def test_explain():
    assert explain("err:xpty0004").startswith("# XPTY0004\n")
    assert "site.dtd" in explain("dead-path")
    assert explain("no-such-rule") is None
