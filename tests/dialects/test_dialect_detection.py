import pytest

from tests.support.workspace import NOWHERE, module_of, write_files
from xqtype.workspace.workspace import Workspace


@pytest.mark.parametrize(
    ("text", "dialect"),
    [
        ("xquery version '1.0-ml'; 1", "marklogic"),
        ("xquery version '4.0'; 1", "basex"),
        ("xdmp:anything()", "marklogic"),
        ("import module namespace s = 'urn:s' at '/MarkLogic/s.xqy'; 1", "marklogic"),
        ("try { 1 } catch ($e) { 2 }", "marklogic"),
        ("declare namespace u = 'http://exist-db.org/xquery/util'; 1", "exist"),
        ("import module namespace a = 'urn:a' at 'xmldb:exist:///db/a.xqm'; 1", "exist"),
        ("util:log('info', 1)", "exist"),
        ("request:get-parameter('a', ())", "exist"),
        ("update delete /a", "exist"),
        ("request:parameter('a')", "basex"),
        ("db:get('a')", "basex"),
        ("declare %rest:GET function local:f() { 1 }; 1", "basex"),
        ("1 otherwise 2", "basex"),
        ("xmldb:store('a', 'b', 1 otherwise 2)", "exist"),
        ("1", "w3c"),
        ("if (1) then 2", "w3c"),
        ("<db:para/>", "w3c"),
        ("util:my-own()", "w3c"),
        ("declare namespace db = 'urn:mine'; db:get('a')", "w3c"),
        ("(: xdmp:log(1) :) 'xdmp:log(1)', <a>xdmp:log(1)</a>", "w3c"),
        ("xquery version '3.1'; declare namespace x = 'http://marklogic.com/xdmp'; 1", "w3c"),
    ],
)
def test_by_its_own_text(text, dialect):
    assert module_of(text).header.dialect == dialect


@pytest.mark.parametrize(
    ("files", "name", "dialect"),
    [
        ({".basexhome": ""}, "lib/a.xqm", "basex"),
        ({"repo.xml": "<meta xmlns='http://exist-db.org/xquery/repo'/>"}, "lib/a.xqm", "exist"),
        ({"gradle.properties": "mlHost=localhost"}, "lib/a.xqy", "marklogic"),
        ({"gradle.properties": "mlHost=localhost"}, "lib/a.xqm", "w3c"),
        ({".git/HEAD": "", "app/main.xq": "db:get('a')"}, "lib/a.xqm", "basex"),
        ({".git/HEAD": "", "a.xq": "db:get('a')", "b.xq": "xmldb:a()"}, "c.xq", "w3c"),
        ({"main.xq": "db:get('a')"}, "a.xq", "w3c"),
        ({".basexhome": "", "xqtype.toml": "dialect = 'w3c'"}, "a.xq", "w3c"),
    ],
)
def test_by_its_project(files, name, dialect, tmp_path):
    write_files(tmp_path, files | {name: "1"})
    assert Workspace().module(tmp_path / name).header.dialect == dialect


def test_a_folder_that_was_asked_for_is_a_project(tmp_path):
    write_files(tmp_path, {"main.xq": "db:get('a')"})
    assert module_of("1", tmp_path / "a.xq", folders=(tmp_path,)).header.dialect == "basex"


def test_it_follows_edits():
    workspace = Workspace()
    for text, dialect in [("1", "w3c"), ("xdmp:log(1)", "marklogic"), ("2", "w3c")]:
        workspace.open(NOWHERE, text)
        assert workspace.module(NOWHERE).header.dialect == dialect
