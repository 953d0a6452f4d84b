from pathlib import Path

import pytest

from tests.support.cli import xqtype
from tests.support.workspace import write_files

DTD = """
<!ELEMENT r (head, (s | p)*, head?)> <!ATTLIST r xmlns:x CDATA #FIXED "urn:x">
<!ELEMENT head (title, date?)> <!ELEMENT title (#PCDATA)> <!ELEMENT date (#PCDATA)>
<!ELEMENT s (p | s)*> <!ATTLIST s id ID #REQUIRED x:to IDREF #IMPLIED> <!ELEMENT p (#PCDATA)>
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(write_files(tmp_path, {"s.dtd": DTD, "s.rnc": "element r { text }"}))


def project(*queries, schema="s.dtd", format_="text"):
    files = {f"q{number}.xq": query for number, query in enumerate(queries)}
    write_files(Path(), files)
    return xqtype("project", *files, "--schema", schema, "--format", format_)


def test_queries_share_one_tree():
    assert project("//title, /r/head/title/text()", "/r[head/date = 1]//s/@id").out == (
        "the context document\n"
        "└─ r\n"
        "   ├─ //s\n"
        "   │  └─ @id\n"
        "   └─ head\n"
        "      ├─ date (text)\n"
        "      └─ title (whole)\n"
    )


def test_each_document_has_its_own():
    assert project("doc('b.xml'), count(doc('a.xml')/r/p)").out == (
        'doc("a.xml")\n└─ r\n   └─ p\n\ndoc("b.xml") (whole)\n'
    )


def test_all_or_nothing():
    assert project("1").out == "no document\n"
    assert project("1,\nlocal:f()").out.startswith("every document (whole), since line 2 of q0.xq")


def test_as_a_dtd():
    assert project("count(//date), data(//@*:to)", format_="dtd").out.splitlines() == [
        "<!-- What is kept of the context document -->",
        "<!ELEMENT r (head | s)*>",
        '<!ATTLIST r xmlns:x CDATA #FIXED "urn:x">',
        "<!ELEMENT head (date?)>",
        "<!ELEMENT date EMPTY>",
        "<!ELEMENT s (s*)>",
        "<!ATTLIST s x:to CDATA #IMPLIED>",
    ]


def test_only_a_dtd_gives_a_dtd():
    run = project("/r", schema="s.rnc", format_="dtd")
    assert (run.status, "needs a schema that is a DTD" in run.err) == (2, True)


def test_a_syntax_error_gives_no_projector():
    run = project("/r/(")
    assert (run.status, run.out, "q0.xq:1:" in run.err) == (1, "", True)
