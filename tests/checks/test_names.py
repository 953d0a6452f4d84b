import pytest

from tests.support.findings import fixed_texts, only
from tests.support.workspace import codes, module_of, write_files

LIBRARY = """module namespace m = "urn:m";
declare function m:open() { m:hidden(), $m:secret };
declare %private function m:hidden() { 1 };
declare %private variable $m:secret := 1;
"""
IMPORT = 'import module namespace m = "urn:m" at "m.xqm";\n'


@pytest.mark.parametrize(
    ("text", "code", "wrong", "right"),
    [
        ("for $item in 1 return $itme", "XPST0008", "$itme", "$item"),
        ("declare variable $local:size := 1; 1 + $size", "XPST0008", "+ $size", "+ $local:size"),
        ("declare function local:go() { 1 }; (go())", "XPST0017", "(go", "(local:go"),
        ("map:kesy(map {})", "XPST0017", "kesy", "keys"),
        ("fn:cuont(1)", "XPST0017", "fn:cuont", "count"),
        ("sqrt(4)", "XPST0017", "sqrt", "math:sqrt"),
        ("xs:interger(1)", "XPST0017", "interger", "integer"),
        ("1 instance of node", "XPST0051", "node", "node()"),
        ("loacl:a", "XPST0081", "loacl", "local"),
    ],
)
def test_did_you_mean(text, code, wrong, right):
    assert fixed_texts(text, code) == [text.replace(wrong, right)]


def test_a_well_known_prefix_is_declared_after_the_version():
    text = 'xquery version "3.1";\r\n\r\n<tei:p/>'
    declaration = 'declare namespace tei = "http://www.tei-c.org/ns/1.0";'
    assert fixed_texts(text, "XPST0081") == [text.replace(";", f";\r\n{declaration}")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("substring('a')", "`substring` takes 2 or 3 arguments, not 1."),
        ("concat('a')", "`concat` takes 2 or more arguments, not 1."),
        ("declare function local:f($a) { $a }; local:f#0", "`local:f` takes 1 argument, not 0."),
    ],
)
def test_wrong_arity(text, message):
    assert only(text, "XPST0017").message == message


def test_a_variable_may_use_a_later_one_but_not_itself():
    assert codes(module_of("declare variable $a := $b; declare variable $b := 1; $a")) == []
    assert codes(module_of("declare variable $a := $a; $a")) == ["XPST0008"]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("m:open()", []),
        ("m:hidden()", ["XPST0017"]),
        ("$m:secret", ["XPST0008"]),
        ("declare function m:open() { 1 }; m:open()", ["XQST0034"]),
        ("declare function m:hidden() { 1 }; m:hidden()", []),
    ],
)
def test_what_an_import_brings(body, expected, tmp_path):
    write_files(tmp_path, {"m.xqm": LIBRARY})
    assert codes(module_of(IMPORT + body, tmp_path / "query.xq")) == expected


@pytest.mark.parametrize(
    ("library", "code"),
    [
        ("1", "XQST0059"),
        ('module namespace m = "urn:m"; declare variable $a := 1;', "XQST0048"),
        ('module namespace m = "urn:m"; declare context item := 1;', "XQST0113"),
    ],
)
def test_a_library_that_cannot_be_imported(library, code, tmp_path):
    write_files(tmp_path, {"m.xqm": library})
    assert "m.xqm" in only(IMPORT + "<m:a/>", code, path=tmp_path / "query.xq").message


def test_names_from_a_missing_import_raise_nothing_further():
    assert codes(module_of(IMPORT + "m:f($m:v)")) == ["unresolved-module"]
    schema = 'import schema namespace s = "urn:s"; s:size(1) instance of s:size'
    assert codes(module_of(schema)) == ["unresolved-module"]


def test_checks_go_on_in_half_typed_code():
    assert codes(module_of("let $a := $nothing return (1 + )")) == ["XPST0008", "XPST0003"]
