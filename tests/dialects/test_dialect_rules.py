"""What each engine accepts beyond the standard, and what stays a mistake there."""

import pytest

from tests.support.workspace import codes, module_of, shown_type, write_files
from xqtype.core.catalog.functions import builtin_names, builtin_signatures
from xqtype.core.context import StaticContext
from xqtype.core.dialects import DIALECTS
from xqtype.core.header import Header


def taking(type_, argument):
    return f"declare function local:f($a as {type_}) {{ $a }}; local:f({argument})"


def levels(text, dialect):
    found = module_of(text, dialect=dialect).findings()
    return [(each.severity.value, each.code) for each in found if each.severity.value != "hint"]


LIBRARY = "module namespace m = 'urn:m'; "
OUTPUT = "declare namespace output = 'http://www.w3.org/2010/xslt-xquery-serialization'; "


@pytest.mark.parametrize(
    ("dialect", "text"),
    [
        ("basex", taking("xs:positiveInteger", "1")),
        ("basex", taking("xs:anyURI", "'a'")),
        ("basex", taking("function(item(), item()) as item()*", "function($b) { $b }")),
        ("basex", taking("array(xs:double)", "[1]")),
        ("basex", "let $n as xs:integer := <a>1</a> return $n"),
        ("basex", "filter(('a', 'b'), function($word, $at) { $at > 1 and $word })"),
        ("basex", "concat(('a', 'b')) || ('c', 'd')"),
        ("basex", "declare function twice($n) { 2 * $n }; twice(count(()))"),
        ("basex", "map { 'a': 1 }/a"),
        ("basex", "(count#1, sum#1)(2)"),
        ("basex", "'1' -> xs:integer()"),
        ("basex", "switch (2) case 1 to 3 return 1 default return 2"),
        ("basex", "declare type local:id as xs:integer; '1' cast as local:id"),
        ("basex", "declare variable $d external; delete node $d, 1"),
        ("basex", "declare variable $f := function() { $f }; $f"),
        ("basex", "declare namespace s = 'java.lang.String'; s:new()"),
        ("exist", "declare function local:f() { //title }; local:f()"),
        ("exist", "declare function local:f() as element(div) { <nav/> }; local:f()"),
        ("exist", "let $n := 1 return string-length($n)"),
        ("exist", "<a>1</a> eq 1"),
        ("exist", "for $a in //a group by $root := root($a) return $root/@id"),
        ("exist", taking("function() as item()", "upper-case#1") + "('a')"),
        ("exist", taking("map(xs:string, xs:string)", "map { 'a': 1 }")),
        ("exist", "declare variable $a := 1; import module 'java:a.B'; $a"),
        ("marklogic", "declare variable $a := 1; declare namespace b = 'urn:b'; <b:c>{$a}</b:c>"),
        ("exist", "$exist:path"),
        ("exist", "let $logged := util:log('info', 1) return 2"),
        ("exist", "let $hidden := 1 return util:eval('$hidden')"),
        ("exist", LIBRARY + "declare function local:f() { 1 };"),
        ("marklogic", "declare function local:f() { /a }; local:f()"),
        ("marklogic", taking("xs:unsignedLong", "1")),
        ("marklogic", taking("xs:string", "('a', 'b')")),
        ("marklogic", taking("xs:anySimpleType", "1")),
        ("marklogic", taking("map:map", "map:map()")),
        ("marklogic", taking("cts:query", "'word'")),
        ("marklogic", "tokenize('a b c')[1 to 2]"),
        ("marklogic", "(1, 2) * 2"),
        ("marklogic", "(true(), false()) or false()"),
        ("exist", LIBRARY + OUTPUT + "declare option output:method 'json';"),
        ("basex", OUTPUT + "declare option output:csv 'header=yes'; 1"),
        ("marklogic", "'a' eq ('a', 'b')"),
        ("marklogic", "analyze-string('a', 'a') treat as element(Q{urn:older}result)"),
        ("marklogic", "count(doc(('a', 'b')), 1)"),
        ("marklogic", "processing-instruction { node-name(<a/>) } { }"),
        ("marklogic", "declare namespace a = 'urn:a'; declare namespace a = 'urn:a'; <a:b/>"),
        (
            "marklogic",
            LIBRARY + "declare function f() { count(m:g()) }; declare function g() {f()};",
        ),
        ("marklogic", LIBRARY + "declare variable $A := 1; declare variable $m:B := $A + $m:A;"),
        ("marklogic", "declare variable $options := <options/>; $options/timeout"),
    ],
)
def test_the_engine_accepts_what_the_standard_does_not(dialect, text):
    assert levels(text, dialect) == []
    assert levels(text, "w3c") != []


@pytest.mark.parametrize("dialect", ["basex", "exist", "marklogic"])
@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("let $name := 1 return ($name, $nmae)", "XPST0008"),
        ("string-lenght('a')", "XPST0017"),
        ("upper-case('a', 'b')", "XPST0017"),
        ("declare namespace a = 'urn:a'; declare function a:run() { a:rnu() }; 1", "XPST0017"),
        (LIBRARY + "declare function m:f($a) { $a, m:f() };", "XPST0017"),
        ("'a' + 1", "XPTY0004"),
        (taking("xs:integer", "'a'"), "XPTY0004"),
        (taking("element()", "1"), "XPTY0004"),
        ("nowhere:f()", "XPST0081"),
    ],
)
def test_a_mistake_is_one_in_every_dialect(dialect, text, code):
    assert levels(text, dialect) == [("error", code)]


@pytest.mark.parametrize(
    ("dialect", "text", "expected"),
    [
        ("basex", "db:something-new(1)", []),
        ("exist", "xmldb:something-new(1)", []),
        ("marklogic", "xdmp:something-new(1)", []),
        ("marklogic", "xdmp:lgo(1)", [("warning", "XPST0017")]),
        ("marklogic", "xdmp:log(1, 'info', 2)", [("warning", "XPST0017")]),
        ("exist", "xmldb:store('/db')", [("error", "XPST0017")]),
        ("basex", "file:read-text('a') + 1", [("error", "XPTY0004")]),
        ("w3c", "Q{http://saxon.sf.net/}timestamp()", []),
    ],
)
def test_no_catalog_is_taken_to_be_complete(dialect, text, expected):
    assert levels(text, dialect) == expected


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_line_of_a_catalog_can_be_read(dialect):
    context = StaticContext(Header(dialect))
    for name in builtin_names(context):
        signatures = builtin_signatures(name, context)
        assert signatures
        assert all(each.returns is not None for each in signatures), name


def test_a_standard_function_keeps_its_precise_type():
    assert shown_type("sort((<a/>, <a/>))", dialect="basex") == "a[], a[]"


def test_function_mapping_repeats_the_result():
    assert shown_type(taking("xs:string", "('a', 'b')"), dialect="marklogic") == (
        "xs:string, xs:string"
    )
    assert shown_type(taking("xs:string", "()"), dialect="marklogic") == "()"
    unmapped = "declare option xdmp:mapping 'false';" + taking("xs:string", "('a', 'b')")
    assert levels(unmapped, "marklogic") == [("error", "XPTY0004")]


def test_an_unknown_value_may_well_be_the_empty_sequence():
    text = "declare function local:f($a) as empty-sequence() { $a }; local:f(())"
    assert levels(text, "w3c") == []


def test_a_legacy_marklogic_module_gets_one_warning(tmp_path):
    old = "xquery version '0.9-ml'\nmodule 'urn:old'\ndefine function f($a) { $a }"
    write_files(tmp_path, {"old.xqy": old})
    assert levels(old, None) == [("warning", "XQST0031")]
    assert levels(old.partition("\n")[2], "marklogic") == [("warning", "XQST0031")]
    importer = module_of(
        "import module namespace o = 'urn:old' at 'old.xqy'; o:f(1)", tmp_path / "a.xqy"
    )
    assert [each.severity.value for each in importer.findings()] == ["warning"]


def test_a_stub_adds_signatures(tmp_path):
    stub = (
        "module namespace xdmp = 'http://marklogic.com/xdmp';"
        "declare function xdmp:acme($n as xs:integer) as xs:date external;"
    )
    write_files(tmp_path, {"xqtype.toml": 'stubs = ["acme.xqm"]', "acme.xqm": stub})
    query = tmp_path / "query.xqy"
    assert shown_type("xdmp:acme(1), xdmp:log(1)", path=query) == "xs:date"
    assert codes(module_of("xdmp:acme('a')", query)) == ["XPTY0004"]
