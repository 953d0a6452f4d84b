import pytest

from tests.support.actions import Assist
from tests.support.workspace import write_files

add = Assist("Add the type")


@pytest.mark.parametrize(
    "typed",
    [
        "let $0$a[ as xs:integer+] := (1, 2) return $a",
        "let $0$a[ as element()+] := (<a/>, <b/>) return $a",
        "let $0$a[ as map(xs:string, xs:integer)] := map { 'a': 1 } return $a",
        "let $0$a[ as array(*)] := array { } return $a",
        "let $0$a[ as function(*)] := abs#1 return $a",
        "for $0$a[ as xs:string] in ('a', 'b') return $a",
        "for $0$a[ as element(a)?] allowing empty at $i in /a return $a",
        "some $0$a[ as xs:integer] in 1 to 3 satisfies $a",
        "declare namespace p = 'urn:p'; let $0$a[ as element(p:a)] := <p:a/> return $a",
        "let $0$a[ as element()] := <a xmlns='urn:a'/> return $a",
        "<a xmlns='urn:a'>{ let $0$b[ as element(b)] := <b/> return $b }</a>",
        "declare variable $0$a[ as xs:boolean] := 1 = 2; $a",
        "declare function $0local:f($a)[ as xs:integer] { count($a) }; 1",
        "declare function local:f($0$a[ as xs:decimal?]) { $a }; local:f(1.5), local:f(())",
        "declare function local:f($0$a[ as xs:string]) { local:f($a) }; local:f('a')",
        "module namespace m = 'm';\n(: xqtype: $a as b[]+ :)\n"
        "declare function m:f($0$a[ as element(b)+]) { $a };",
    ],
)
def test_adds_what_stands_in_brackets(typed):
    start, _, rest = typed.partition("[ as ")
    written, _, end = rest.partition("]")
    add.check(start + end, f"{start.replace('$0', '')} as {written}{end}")


def test_many_callers_are_typed_only_on_demand():
    callers = "".join(f"declare variable $v{n} := local:f({n});" for n in range(9))
    marked = f"declare function local:f($0$a) {{ $a }}; {callers} 1"
    assert [each.action.title for each in add.offers(marked)] == ["Add the type of $a"]
    assert add.result(marked).startswith("declare function local:f($a as xs:integer)")


def test_the_title_shows_the_type():
    [offer] = add.offers("let $0$a := 1 return $a")
    assert offer.action.title == "Add the type of $a: xs:integer"


@pytest.mark.parametrize(("schema", "written"), [("a.dtd", "element(b)"), ("a.xml", "element(b)*")])
def test_relies_on_a_schema_but_not_on_samples(tmp_path, schema, written):
    write_files(tmp_path, {"a.dtd": "<!ELEMENT a (b)> <!ELEMENT b EMPTY>", "a.xml": "<a><b/></a>"})
    result = add.result("let $0$b := /a/b return $b", schema=tmp_path / schema)
    assert result == f"let $b as {written} := /a/b return $b"


@pytest.mark.parametrize(
    ("marked", "reason"),
    [
        ("module namespace m = 'm'; declare function m:f($0$a) { $a };", "Other modules"),
        ("declare function local:f($0$a) { $a }; local:f(1), local:f#1('a')", "as a value"),
        ("declare function $0local:f() { 1 }; local:f#0", "as a value"),
        (
            "declare function local:f($0$a) { $a }; local:f(1), function-lookup(node-name(), 1)",
            "`function-lookup`",
        ),
        ("declare %local:route function local:f($0$a) { $a }; local:f(1)", "annotation"),
    ],
)
def test_is_disabled(marked, reason):
    add.check_disabled(marked, reason)


def test_uncovers_no_guarded_type_error_in_a_user():
    marked = "declare variable $0$a := string(.); $a instance of xs:integer and $a + 1 = 2"
    add.check_fails_recheck(marked, "wrong type")


def test_an_assignment_may_change_the_type():
    marked = "let $0$a := 1 return (xdmp:set($a, 'a'), $a)"
    add.check_disabled(marked, "`xdmp:set`", dialect="marklogic")


@pytest.mark.parametrize(
    "marked",
    [
        "let $0$a as xs:integer := 1 return $a",
        "let $0$a := () return $a",
        "let $0$a := error() return $a",
        "for $a at $0$i in (1, 2) return $i",
        "declare variable $0$a external := 1; $a",
        "declare function local:f($0$a) { $a }; 1",
        "declare function $0local:f($a) { $a }; 1",
        "declare updating function $0local:f($a) { delete node $a }; ()",
    ],
)
def test_is_not_offered(marked):
    add.check_not_offered(marked)
