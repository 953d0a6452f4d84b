import pytest

from tests.support.findings import fixed_texts
from tests.support.workspace import codes, module_of


@pytest.mark.parametrize(
    "text",
    [
        "for $i in 1 to 3 return 'x'",
        "let $_ := 1 return 2",
        "for $a in (1, 2) group by $key := $a return 1",
        "declare variable $given external; 1",
        "declare function local:f($a) external; 1",
        "module namespace m = 'urn:m'; declare variable $m:a := 1; declare function m:f() { 1 };",
        "declare namespace r = 'urn:r'; declare %private %r:path('/') function local:f() { 1 }; 1",
        "declare namespace p = 'urn:p'; xs:QName('p:a')",
        "declare %private function local:f() { 1 }; function-lookup(xs:QName('local:f'), 0)",
    ],
)
def test_nothing_is_unused(text):
    assert codes(module_of(text), hints=True) == []


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("for $a at $i in (1, 2) return $a", "unused-variable"),
        ("let $a := 1 let $a := 2 return $a", "unused-variable"),
        ("declare variable $a := 1; 2", "unused-variable"),
        ("function($a) { 1 }", "unused-parameter"),
        ("declare %private function local:f() { local:f() }; 1", "unused-function"),
    ],
)
def test_one_thing_is_unused(text, code):
    assert codes(module_of(text), hints=True) == [code]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("let $a := 1\nlet $b := 2\nreturn $b", "let $b := 2\nreturn $b"),
        ("let $a := 1, $b := 2 return $b", "let $b := 2 return $b"),
        ("let $b := 2, $a := 1 return $b", "let $b := 2 return $b"),
        ("let $a := 1 where 1 return 2", "let $_a := 1 where 1 return 2"),
        ("declare variable $a := 1; (: why :)\n2", "(: why :)\n2"),
    ],
)
def test_the_first_fix_for_a_variable(text, expected):
    assert fixed_texts(text, "unused-variable")[0] == expected


def test_a_syntax_error_may_hide_a_use():
    text = "declare namespace p = 'urn:p'; let $a := 1 return (2 + )"
    assert codes(module_of(text)) == ["XPST0003"]
