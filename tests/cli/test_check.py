import os
import pty
import signal
import subprocess

import pytest

from tests.support.cli import XQTYPE, xqtype
from tests.support.data import PROJECT
from tests.support.workspace import write_files

WRONG = 'let $é := "😀"\nreturn\t("界", $é, $nope)\n'
IMPRECISE = "for $x in (<a/>, <b/>) return $x"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_files(tmp_path, {"wrong.xq": WRONG, "loop.xq": IMPRECISE})


def test_text_shows_the_line_with_carets_under_the_place():
    status, out, _ = xqtype("check", "wrong.xq")
    lines = out.splitlines()
    assert status == 1
    assert lines[0].startswith("wrong.xq:2:18: error[XPST0008]: ")
    assert lines[1:3] == ['   2 | return    ("界", $é, $nope)', "     | " + " " * 21 + "^^^^^"]
    assert lines[-1] == "Checked 1 file: 1 error."


def test_hints_are_in_json_and_in_text_when_asked_for():
    assert "imprecise-for" not in xqtype("check", "loop.xq").out
    assert "hint[imprecise-for]" in xqtype("check", "loop.xq", "--hints").out
    run = xqtype("check", "--format", "json")
    assert [{**each, "message": ""} for each in run.json] == [
        {
            "file": "loop.xq",
            "line": 1,
            "column": 1,
            "endLine": 1,
            "endColumn": run.json[0]["endColumn"],
        }
        | {"severity": "hint", "code": "imprecise-for", "message": ""},
        {"file": "wrong.xq", "line": 2, "column": 18, "endLine": 2, "endColumn": 23}
        | {"severity": "error", "code": "XPST0008", "message": ""},
    ]


@pytest.mark.parametrize(
    "data",
    [
        WRONG.encode("utf-8-sig"),
        WRONG.encode("utf-16"),
        WRONG.replace("\n", "\r\n").encode(),
        WRONG.replace("\n", "\r").encode(),
    ],
)
def test_how_a_file_is_saved_changes_nothing(here, data):
    clean = xqtype("check", "wrong.xq")
    write_files(here, {"wrong.xq": data})
    assert xqtype("check", "wrong.xq") == clean


def test_windows_1252_is_read_with_one_warning(here):
    write_files(here, {"old.xq": '"café € naïve"'.encode("cp1252")})
    run = xqtype("check", "old.xq", "--format", "json")
    assert (run.status, [(each["severity"], each["column"]) for each in run.json]) == (
        0,
        [("warning", 5)],
    )


def test_text_from_a_file_is_escaped_in_every_format(here):
    name = "a,b:c 100%.xq"
    write_files(
        here, {name: 'import module namespace l = "urn:[x](y){0}" at "\x9b[1m%0A::error::";\n$l:v'}
    )
    assert "\x9b" not in xqtype("check", name).out
    [line] = [x for x in xqtype("check", name, "--format", "github").out.split("\n") if x]
    assert line.startswith("::warning file=a%2Cb%3Ac 100%25.xq,line=1,")
    assert "%0A::" not in line.replace("%250A", "")
    [result] = xqtype("check", name, "--format", "sarif").json["runs"][0]["results"]
    assert (
        result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]
        == "a%2Cb%3Ac%20100%25.xq"
    )
    assert "[" not in result["message"]["text"].replace("\\[", "")


@pytest.mark.parametrize(
    ("files", "arguments", "named"),
    [
        ({}, ["gone.xq"], "gone.xq"),
        ({}, ["loop.xq", "--schema", "gone.dtd"], "gone.dtd"),
        ({"bad.dtd": "<!ELEMENT"}, ["loop.xq", "--schema", "bad.dtd"], "bad.dtd"),
        ({"q.xq": '(: xqtype: schema "gone.dtd" :) 1'}, ["q.xq"], "gone.dtd"),
        ({"xqtype.toml": "stict = 1"}, [], "xqtype.toml: There is no key `stict`"),
        ({"xqtype.toml": '[[schemas]]\nsamples = ["x/*"]'}, ["loop.xq"], "x/*"),
        ({}, ["--dialect", "bsex"], "basex"),
    ],
)
def test_a_wrong_call_names_its_cause_and_gives_2(here, files, arguments, named):
    write_files(here, files)
    status, out, err = xqtype("check", *arguments)
    assert (status, named in out + err) == (2, True)


def test_a_missing_file_does_not_hide_the_findings_of_others():
    run = xqtype("check", "gone.xq", "wrong.xq", "--format", "json")
    assert (run.status, [each["code"] for each in run.json]) == (2, ["XPST0008"])


def test_an_oversized_file_is_an_input_limit(here):
    write_files(here, {"big.xq": b" " * (10 * 2**20 + 1)})
    run = xqtype("check", "big.xq", "--format", "json")
    assert (run.status, [each["code"] for each in run.json]) == (1, ["input-limit"])


def test_strict_makes_an_error_of_what_may_fail(here):
    write_files(here, {"q.xq": "declare variable $x as xs:integer* external; $x + 1"})
    assert (xqtype("check", "q.xq").status, xqtype("check", "q.xq", "--strict").status) == (0, 1)
    write_files(here, {"xqtype.toml": "strict = true"})
    assert xqtype("check", "q.xq").status == 1


def test_exclude_spares_a_named_file_only_when_forced(here):
    write_files(here, {"xqtype.toml": 'exclude = ["wrong.xq"]'})
    calls = [[], ["wrong.xq"], ["wrong.xq", "--force-exclude"]]
    assert [xqtype("check", *arguments).status for arguments in calls] == [0, 1, 0]


def test_the_examples_have_no_errors():
    run = xqtype("check", PROJECT / "examples", "--format", "json")
    assert (run.status, {each["code"] for each in run.json}) == (0, {"dead-path", "imprecise-for"})


def test_several_processes_show_progress_and_find_the_same(here):
    write_files(here, {f"many/{n}.xq": f"$v{n}" for n in range(12)})
    terminal, its_end = pty.openpty()
    done = subprocess.run(
        [*XQTYPE, "check", "--jobs", "2"],
        stdout=subprocess.PIPE,
        stderr=its_end,
        env=os.environ | {"TERM": "xterm"},
        timeout=60,
        check=False,
    )
    os.close(its_end)
    assert (done.returncode, done.stdout.decode()) == xqtype("check")[:2]
    assert b"Checking" in os.read(terminal, 1000)
    os.close(terminal)


def test_a_closed_pipe_ends_it_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*XQTYPE, "check"], stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_an_interrupt_ends_it_quietly(here):
    os.mkfifo("slow.xq")
    process = subprocess.Popen([*XQTYPE, "check", "slow.xq"], stderr=subprocess.PIPE)
    with open("slow.xq", "wb"):  # This returns once the command is reading.
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=30)[1], process.returncode) == (b"", 130)


def test_a_plain_check_imports_no_heavy_library():
    done = subprocess.run(
        [XQTYPE[0], "-X", "importtime", *XQTYPE[1:], "check", "loop.xq"],
        capture_output=True,
        check=True,
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.decode().splitlines()}
    assert "click" in imported
    assert not imported & {"pygls", "lsprotocol", "xmlschema", "lxml", "rich", "pathspec"}
