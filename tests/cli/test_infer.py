from tests.support.cli import xqtype
from tests.support.workspace import write_files


def test_json_has_every_system_and_full_names(tmp_path, monkeypatch):
    files = {
        "a.xq": 'declare namespace p = "urn:p"; for $x in (<p:a/>, <b/>) return $x',
        "b.xq": "1 +",
        "c.xqm": 'module namespace c = "urn:c";',
    }
    monkeypatch.chdir(write_files(tmp_path, files))
    run = xqtype("infer", *files, "--format", "json")
    untyped = {"w3c": None, "muxq": None, "hybrid": None, "widened": False}
    exact = "Q{urn:p}a[], b[]"
    assert run.json == [
        {
            "file": "a.xq",
            "w3c": "(Q{urn:p}a[] | b[])+",
            "muxq": exact,
            "hybrid": exact,
            "widened": False,
        },
        {"file": "b.xq", **untyped},
        {"file": "c.xqm", **untyped},
    ]
    assert run.status == 1
    assert "b.xq:1:" in run.err
    assert xqtype("infer", "a.xq") == (
        0,
        "a.xq\n  W3C     (p:a[] | b[])+\n  μXQ+    p:a[], b[]\n  hybrid  p:a[], b[]\n",
        "",
    )


def test_a_missing_file_is_named(tmp_path):
    status, _, err = xqtype("infer", tmp_path / "gone.xq")
    assert (status, "gone.xq: No such file" in err) == (2, True)


def test_explain_takes_a_code_in_any_case_and_suggests_the_nearest():
    assert "XPTY0004" in xqtype("explain", "err:xpty0004").out
    status, _, err = xqtype("explain", "dead-pth")
    assert (status, "Did you mean `dead-path`?" in err) == (2, True)
