import pytest

from tests.support.actions import Assist
from tests.support.workspace import write_files

inline = Assist("Inline this call")


def declared(function):
    return f"declare variable $g := 1;\ndeclare function local:f{function};\n"


@pytest.mark.parametrize(
    ("function", "before", "after"),
    [
        ("($a) { $a + 1 }", "2 * $0local:f(3)", "2 * (3 + 1)"),
        ("($a) { $a * 2 }", "$0local:f(1 + 2)", "(1 + 2) * 2"),
        ("($a, $b) { $a - $b }", "1 => $0local:f(2)", "1 - 2"),
        ("() { }", "$0local:f()", "()"),
        ("($a) { $a is $a }", "$0local:f(<a/>)", "let $a := <a/>\nreturn $a is $a"),
        ("($a) { 1 }", "$0local:f(error())", "let $a := error()\nreturn 1"),
        ("($a) { (1, 2)[$a] }", "3 ! $0local:f(.)", "3 ! (let $a := .\n  return (1, 2)[$a])"),
        (
            "($a) { try { $a } catch * { 0 } }",
            "$0local:f(1 div $g)",
            "let $a := 1 div $g\nreturn try { $a } catch * { 0 }",
        ),
        (
            "($a) { for $i in (1, 2) return $a + $i }",
            "let $i := 5 return $0local:f($i)",
            "let $i := 5 return\n  let $a := $i\n  for $i in (1, 2) return $a + $i",
        ),
        (
            "($a, $b) { $a * $a + $b }",
            "let $a := 5 return $0local:f($a + 1, $a)",
            "let $a := 5 return\n  let $a2 := $a + 1\n  return $a2 * $a2 + $a",
        ),
        (
            "($a) { for $i in $a group by $i return count($a) }",
            "$0local:f(1 to 2)",
            "let $a := 1 to 2\nreturn for $i in $a group by $i return count($a)",
        ),
        ("($a as xs:double) { $a }", "$0local:f(1)", "xs:double(1)"),
        ("($a as xs:string) { $a }", "$0local:f(<a/>)", "xs:string(<a/>)"),
        ("($a as xs:anyAtomicType) { $a }", "$0local:f(<a/>)", "data(<a/>)"),
        ("($a as xs:double+) { $a }", "$0local:f((1, 2))", "(1, 2) ! xs:double(.)"),
        ("() as xs:integer { <a>1</a> }", "$0local:f()", "xs:integer(<a>1</a>)"),
        ("($a as node()) { $a }", "$0local:f(*)", "let $a as node() := *\nreturn $a"),
        ("($a) as node() { $a }", "$0local:f(.)", "let $result as node() := .\nreturn $result"),
        ("() { (: why :) 1 }", "$0local:f()", "(: why :)\n1"),
    ],
)
def test_inlines(function, before, after):
    inline.check(declared(function) + before, declared(function) + after)


def test_inlines_an_update():
    prolog = "declare updating function local:f($a) { delete node $a };\n"
    inline.check(prolog + "$0local:f(//b)", prolog + "delete node //b")


@pytest.mark.parametrize(
    ("function", "marked", "reason"),
    [
        ("() { $g }", "let $g := 2 return $0local:f()", "hides `$g`"),
        ("() { name() }", "<a/>/$0local:f()", "context item"),
        ("() { <b/> }", "<a xmlns='urn:a'>{ $0local:f() }</a>", "default namespace"),
        ("($a as xs:integer) { $a }", "$0local:f(.)", "may convert `$a`"),
        ("($a as function(xs:double) as item()) { $a(1) }", "$0local:f(abs#1)", "may convert"),
        ("() { 1 + }", "$0local:f()", "The function has errors"),
    ],
)
def test_is_disabled(function, marked, reason):
    inline.check_disabled(declared(function) + marked, reason)


def test_marklogic_maps_a_function_over_a_sequence():
    marked = declared("($a as node()) { $a }") + "$0local:f(*)"
    inline.check_disabled(marked, "for each item", dialect="marklogic")


@pytest.mark.parametrize(
    "body", ["$a instance of xs:integer and $a + 1 = 2", "try { $a + 1 } catch * { 0 }"]
)
def test_uncovers_no_type_error_that_a_processor_may_raise_early(body):
    marked = declared(f"($a) {{ {body} }}") + "$0local:f('a')"
    inline.check_fails_recheck(marked, "wrong type")


@pytest.mark.parametrize(
    ("function", "marked"),
    [
        ("($a) { local:f($a) }", "$0local:f(1)"),
        ("($a) external", "$0local:f(1)"),
        ("($a) { $a }", "$0local:f(?)"),
        ("($a) { $a }", "local:f(1 + $0 2)"),
        ("($a) { $a }", "$0count(1)"),
    ],
)
def test_is_not_offered(function, marked):
    inline.check_not_offered(declared(function) + marked)


LIBRARY = """module namespace lib = "urn:lib";
declare namespace p = "urn:p";
declare default function namespace "urn:lib";
declare variable $lib:one := 1;
declare %private variable $lib:secret := 2;
declare function lib:public($a) { $a + $lib:one };
declare function lib:bare() { public(fn:abs(1)) };
declare function lib:secretive() { $lib:secret };
declare function lib:prefixed($a) { $a/p:b };
declare function lib:reading() { fn:doc("a.xml") };
"""
IMPORT = 'import module namespace m = "urn:lib" at "lib/lib.xqm";\n'


@pytest.fixture
def main(tmp_path):
    return write_files(tmp_path, {"lib/lib.xqm": LIBRARY}) / "main.xq"


def test_respells_the_names_of_another_module(main):
    inline.check(IMPORT + "$0m:public(2)", IMPORT + "2 + $m:one", path=main)
    inline.check(IMPORT + "$0m:bare()", IMPORT + "m:public(fn:abs(1))", path=main)


@pytest.mark.parametrize(
    ("marked", "reason"),
    [
        ("$0m:secretive()", "private"),
        ("$0m:prefixed(.)", "prefix `p`"),
        ("$0m:reading()", "base URI"),
        ("declare boundary-space preserve; $0m:public(1)", "other settings"),
    ],
)
def test_is_disabled_where_another_module_means_something_else(main, marked, reason):
    inline.check_disabled(IMPORT + marked, reason, path=main)
