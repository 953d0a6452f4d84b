"""`xqtype inline`."""

import codecs
import subprocess

from tests.support.cli import XQTYPE, xqtype
from tests.support.inlining import S1

FACTORIAL = "declare function local:n($i) { if ($i) then $i * local:n($i - 1) else 1 };\n"


def test_it_prints_the_whole_module_and_leaves_the_file(project):
    assert project.run(S1 + "local:s1(/)") == (0, S1 + "/bib/book/title", "")
    assert project.query.read_text() == S1 + "local:s1(/)"


def test_it_says_where_and_why_it_left_a_call(project):
    status, out, err = project.run(S1 + FACTORIAL + "local:s1(/), local:n(3), local:s1(/bib)")
    assert (status, out) == (0, S1 + FACTORIAL + "/bib/book/title, local:n(3), /bib/book/title")
    assert err == (
        f"xqtype: {project.query}:8:14: left the call of local:n. The recursion is not "
        "structural: `local:n($i - 1)` does not go down the tree.\n"
    )


def test_a_call_in_the_argument_of_another(project):
    project.check(S1 + "local:s1(local:s1(/bib))", "/bib/book/title")


def test_calls_share_their_surrogates_and_a_second_run_changes_nothing(project):
    once = project.run(S1 + "local:s1(/doc), local:s1(/doc/chapter)", schema="doc").out
    assert once.count("declare function") == 2
    assert project.run(once, schema="doc") == (0, once, "")


def test_a_surrogate_takes_no_name_that_is_in_use(project):
    other = "declare function local:s1-section($x) { 1 };\n"
    result = project.inlined(S1 + other + "local:s1(/doc/chapter/section)", schema="doc")
    assert "declare function local:s1-section-2(" in result


def test_write_keeps_the_encoding_and_the_line_ends(project):
    text = f"(: café :)\n{S1}local:s1(/doc)\n".replace("\n", "\r\n")
    project.query.write_bytes(codecs.BOM_UTF16_LE + text.encode("utf-16-le"))
    run = xqtype("inline", project.query, "--schema", project.folder / "doc.dtd", "--write")
    assert run == (0, "", "")
    written = project.query.read_bytes().decode("utf-16")
    assert written.startswith("(: café :)\r\n")
    assert "local:s1-chapter-or-section" in written
    assert written.count("\n") == written.count("\r\n")


def test_output_is_in_the_encoding_that_the_module_declares(project):
    prolog = f'xquery version "3.1" encoding "iso-8859-1"; (: café :)\n{S1}'.encode("latin-1")
    project.query.write_bytes(prolog + b"local:s1(/)")
    command = [*XQTYPE, "inline", project.query, "--schema", project.folder / "bib.dtd"]
    assert subprocess.run(command, capture_output=True).stdout == prolog + b"/bib/book/title"


def test_a_syntax_error_stops_it(project):
    status, out, err = project.run(S1 + "local:s1(/), (", "--write")
    assert (status, out) == (1, "")
    assert "XPST0003" in err
    assert project.query.read_text() == S1 + "local:s1(/), ("


def test_a_missing_file_or_schema_is_named(project):
    for run in xqtype("inline", project.folder / "lost.xq"), project.run("1", schema="lost"):
        assert (run.status, run.out) == (2, "")
        assert "lost." in run.err
