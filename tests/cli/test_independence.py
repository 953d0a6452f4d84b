from pathlib import Path

import pytest

from tests.support.cli import xqtype
from tests.support.workspace import write_files

FILES = {
    "s.dtd": "<!ELEMENT r (a, b, c)> <!ELEMENT a EMPTY> <!ELEMENT b EMPTY> <!ELEMENT c EMPTY>",
    **{f"q/{name}.xq": f"/r/{name}" for name in "abc"},
    **{f"u/no-{name}.xq": f"delete node //{name}" for name in "abc"},
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(write_files(tmp_path, FILES))


def independence(query, update, *options):
    return xqtype("independence", "--query", query, "--update", update, "--schema=s.dtd", *options)


def test_json():
    run = independence("q", "u/no-a.xq", "--format", "json")
    assert run.status == 0
    assert [each["independent"] for each in run.json] == [False, True, True]
    assert run.json[0] == {
        "query": "q/a.xq",
        "update": "u/no-a.xq",
        "independent": False,
        "reason": "changes /r/a, which a.xq reads at line 1",
    }


def test_few_pairs_are_listed():
    assert independence("q/a.xq", "u").out.splitlines()[:2] == [
        "u/no-a.xq may change q/a.xq: it changes /r/a, which a.xq reads at line 1",
        "u/no-b.xq and q/a.xq are independent: it changes nothing that a.xq reads",
    ]


def test_many_pairs_make_a_matrix():
    assert independence("q", "u").out.splitlines()[2:] == [
        "u/no-c.xq changes /r/c, which c.xq reads at line 1",
        "",
        "  no-a no-b no-c",
        "a  x    .    .",
        "b  .    x    .",
        "c  .    .    x",
        "",
        "6 of 9 pairs are independent (.), and 3 may not be (x).",
    ]


def test_a_read_in_a_library_is_placed_there():
    library = "module namespace m = 'urn:m';\ndeclare function m:f($r) { count($r/a) };"
    query = "import module namespace m = 'urn:m' at 'm.xqm'; m:f(/r)"
    write_files(Path(), {"m.xqm": library, "q.xq": query})
    assert "which q.xq reads at line 2 of m.xqm" in independence("q.xq", "u/no-a.xq").out


def test_a_library_stands_for_its_public_functions():
    function = "declare updating function m:f($r as element(r)) { delete node $r/b };"
    write_files(Path(), {"m.xqm": f"module namespace m = 'urn:m'; {function}"})
    pairs = independence("q", "m.xqm", "--format", "json").json
    assert [each["independent"] for each in pairs] == [True, False, True]


def test_a_syntax_error_proves_nothing():
    Path("u/no-a.xq").write_text("delete node /r/a[")
    run = independence("q", "u/no-a.xq", "--format", "json")
    assert (run.status, "XPST0003" in run.err) == (1, True)
    assert not any(each["independent"] for each in run.json)


def test_wrong_calls():
    Path("empty").mkdir()
    assert independence("q", "missing.xq").status == 2
    assert "no XQuery file in empty" in independence("empty", "u").err
