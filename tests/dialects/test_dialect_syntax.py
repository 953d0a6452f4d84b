"""Each engine's syntax has a type, raises nothing there, and is refused as standard XQuery."""

import os
import random

import pytest

from tests.support.workspace import NOWHERE, codes, module_of, shown_type
from xqtype.workspace.workspace import Workspace

TYPED = {
    "basex": {
        "fn($a as xs:integer) { $a + 1 }(2)": "xs:integer",
        "(1, 2) -> count(.)": "xs:integer",
        "(1, 'a') -> reverse(.)": "xs:string, xs:integer",
        "<a><b/></a> -> b": "b[]",
        "<a><b/></a> -> name()": "xs:string",
        "{ 'k': 1 } -> ?k": "xs:integer",
        "('a', 'b') -> (1, 2)[. > 1]": "xs:integer{0,2}",
        "for-each((1, 2), fn { . * 2 })": "xs:integer, xs:integer",
        "() otherwise 'a'": "xs:string",
        "() ?: 1": "xs:integer",
        "('a', 'b') =!> string-length()": "xs:integer, xs:integer",
        "`a{ 1, 2 }{{b}}`": "xs:string",
        "if (.) { 1 }": "xs:integer?",
        "if (.) { 1 } else if (.) { 2 } else { 3 }": "xs:integer",
        "if (.) then 1": "xs:integer?",
        ". ?? 1 !! 2": "xs:integer",
        "{ 'a': 1 }?'a'": "xs:integer",
        "{ { 'a': 1 }, 'b': 2 }": "map(*)",
        "switch () case . = 1 return 1 default return 2": "xs:integer",
        "switch (1) { case 1, 2 return 'a' default return 'b' }": "xs:string",
        "try { 1 } finally { () }": "xs:integer",
        "for member $m in [1, 2] return $m": "xs:integer*",
        "for key $k value $v in { 'a': 1 } return ($k, $v)[2]": "xs:integer?",
        "for $n in (1, 2) while $n < 2 return $n": "xs:integer{0,2}",
        "let $($a, $b) := (1, 'x') return $a": "xs:integer",
        "let $[$a, $b] := [1, 'x'] return $b": "xs:string",
        "let ${$a} := { 'a': 1 } return $a": "xs:integer",
        "for tumbling window $w in (1, 2) end $e when $e > 1 return count($w)": "xs:integer*",
        "0xFF + 1_000": "xs:integer",
        "6 ÷ 2e0": "xs:double",
        "#xml:lang": "xs:QName",
        "element #a { }": "a[]",
        "'a' instance of enum('a', 'b')": "xs:boolean",
        ". treat as (xs:string | map(*))": "xs:string | map(*)",
        ". treat as record(a as xs:string, b?)": "map(*)",
        ". treat as element(a | b)": "element(a) | element(b)",
        "<a><b/><c/><d/></a>/child::(b | c)": "b[], c[]",
        "<a/>/following-or-self::a": "element(a)*",
        "count(<a><b/></a> update { delete node b })": "xs:integer",
        "count(<a><b/></a> update delete node b)": "xs:integer",
        "'a b' contains text { 'a' } ftand 'b' using stemming": "xs:boolean",
        "for $w score $s in 'a'[. contains text 'a'] return $s": "xs:double?",
        "declare type local:id as xs:integer; . treat as local:id": "xs:integer",
        "declare record local:point(x, y := 0); local:point(1)": "map(*)",
        "declare function local:f($a, $b as xs:integer := 1) { $b }; local:f(0)": "xs:integer",
        "declare function local:f($a, $b) { $a }; local:f(b := 1, a := 'x')": "xs:string",
        "declare function local:f($n, $m := 1) { if ($n) { local:f($n - $m) } }; local:f(3)": "()",
    },
    "exist": {
        "update insert <b/> into /a": "()",
        "let $done := update value /a with 'x' return 1": "xs:integer",
        "update delete /a, update rename /b as 'c', update replace /c with <d/>, 1": "xs:integer",
        "declare variable $a { 1 }; $a": "xs:integer",
        "declare variable $a := 1, 'b'; $a": "xs:integer, xs:string",
        ". treat as map()": "map(*)",
        "try { 1 } catch * ($code, $description) { count($code) }": "xs:integer",
    },
    "marklogic": {
        "try { () } catch ($e) { $e }": "element(error:error)?",
        "declare private function local:f() { 1 }; local:f()": "xs:integer",
        "object-node { 'a': array-node { number-node { 1 }, null-node { } } }": "node()",
        "binary { '00' }": "node()?",
        "/a/property::b": "element(b)*",
        "/a/namespace::*": "namespace-node()*",
        "typeswitch (.) case object-node() return 1 case binary() return 2 default return 3": (
            "item()*"
        ),
        "'&nbsp;'": "xs:string",
    },
}
CASES = [(dialect, text) for dialect, cases in TYPED.items() for text in cases]


@pytest.mark.parametrize(("dialect", "text"), CASES)
def test_it_is_typed_and_raises_nothing(dialect, text):
    assert codes(module_of(text, dialect=dialect)) == []
    assert shown_type(text, dialect=dialect) == TYPED[dialect][text]


@pytest.mark.parametrize(("dialect", "text"), CASES)
def test_standard_xquery_refuses_it_and_names_the_dialect(dialect, text):
    messages = [each.message for each in module_of(text, dialect="w3c").findings()]
    assert any(f'`dialect = "{dialect}"`' in each for each in messages)


@pytest.mark.parametrize(
    ("dialect", "text", "code"),
    [
        ("basex", "`{ $nmae }`", "XPST0008"),
        ("basex", "'a' =!> upper-cas()", "XPST0017"),
        ("basex", "'a' -> . + 1", "XPTY0004"),
        ("basex", "for member $m in 1 return $m", "XPTY0004"),
        ("basex", "'a' contains text { $word }", "XPST0008"),
        ("basex", ". treat as record(a as xs:strng)", "XPST0051"),
        ("basex", "declare function local:f($a, $b := 1) { $a, $b }; local:f()", "XPST0017"),
        ("basex", "declare function local:f($a := 1) { $a }; local:f(b := 2)", "XPST0017"),
        ("basex", "declare function local:f($a, $b := 1) { $a }; local:f(b := 2)", "XPST0017"),
        ("basex", "declare function local:f($a := $b) { $a }; local:f()", "XPST0008"),
        ("exist", "update delete $gone", "XPST0008"),
        ("exist", "1 otherwise 2", "XPST0003"),
        ("marklogic", "object-node { 'a': $b }", "XPST0008"),
        ("marklogic", "try { 1 } catch ($e) { $ex }", "XPST0008"),
    ],
)
def test_mistakes_within_it_are_found(dialect, text, code):
    assert codes(module_of(text, dialect=dialect)) == [code]


def test_each_marklogic_statement_has_its_own_prolog():
    statement = (
        "xquery version '1.0-ml'; declare namespace a = 'urn:a'; declare variable $v := {};"
        "declare function a:f() {{ {} }}; a:f();\n"
    )
    text = statement.format("'a'", "upper-case($v)") + statement.format("1", "$v + 1")
    assert codes(module_of(text)) == []
    twice = "declare variable $w := 1; declare variable $w := 2; $w"
    assert codes(module_of(text + twice)) == ["XQST0049"]


def test_half_typed_vendor_syntax_is_no_fault_of_ours():
    rng = random.Random(1)
    for dialect, text in CASES:
        for _ in range(int(os.environ.get("XQTYPE_SEEDS", "3"))):
            start = rng.randrange(len(text))
            broken = text[:start] + text[start + rng.randrange(1, 8) :]
            assert "internal-error" not in codes(module_of(broken, dialect=dialect)), broken


def test_calls_follow_a_default_value_as_it_comes_and_goes():
    workspace = Workspace()
    for second, expected in [("$b := 1", []), ("$b", ["XPST0017"]), ("$b := 2", [])]:
        declaration = f"declare function local:f($a, {second}) {{ $a, $b }};"
        workspace.open(NOWHERE, f"xquery version '4.0';\n{declaration}\nlocal:f(1)")
        assert codes(workspace.module(NOWHERE)) == expected
