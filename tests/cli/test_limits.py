"""A few of the worst cases. benchmarks/limits.py has them all, with caps on time and memory."""

import pytest

from tests.support.cli import xqtype
from tests.support.extremes import BROKEN, CHAINS, EXPLOSIONS, write_import_cycle
from tests.support.workspace import write_files


@pytest.mark.parametrize(
    ("name", "type_"),
    [
        ("operators", "xs:integer"),
        ("500 brackets", "xs:integer"),
        ("500 elements", "a[" * 500 + "]" * 500),
    ],
    ids=lambda each: each[:20],
)
def test_a_long_chain_or_deep_nesting_is_typed(tmp_path, name, type_):
    write_files(tmp_path, {"q.xq": (CHAINS | EXPLOSIONS)[name]()})
    run = xqtype("infer", tmp_path / "q.xq", "--format", "json")
    assert (run.status, run.json[0]["muxq"]) == (0, type_)


@pytest.mark.parametrize("name", ["501 brackets", "open comment on each line", "ampersands"])
def test_broken_input_gets_a_bounded_number_of_errors(tmp_path, name):
    text, code = BROKEN[name]
    write_files(tmp_path, {"q.xq": text()})
    codes = [each["code"] for each in xqtype("check", tmp_path, "--format", "json").json]
    assert code in codes
    assert len(codes) <= 500


def test_a_ring_of_imports_in_a_folder_that_holds_itself(tmp_path):
    write_import_cycle(tmp_path, 5)
    run = xqtype("check", tmp_path)
    assert run.status == 0
    assert "Checked 5 files" in run.out


def test_a_stray_character_in_the_configuration_is_shown(tmp_path):
    write_files(tmp_path, {"xqtype.toml": "\nstrict =\xa0true"})
    run = xqtype("check", tmp_path)
    assert (run.status, r"'strict =\xa0true'" in run.err) == (2, True)
