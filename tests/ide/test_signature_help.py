import pytest

from tests.support.ide import bracketed, marked_module
from xqtype.ide.markup import render
from xqtype.ide.signature_help import signature_help

DECLARED = """(:~ Adds.
 : @param $a the first
 : @param $b the second,
 :   on two lines
 : @return a sum :)
declare function local:f($a, $b as xs:integer) as xs:integer { 1 };"""


def shown(marked, **options):
    """The active signature, with its active parameter in brackets."""
    found = signature_help(*marked_module(marked, **options))
    if found is None:
        return None
    signature = found.signatures[found.active_signature]
    active = signature.parameters[found.active_parameter :][:1]
    return bracketed(signature.label, [each.span for each in active])


@pytest.mark.parametrize(
    ("marked", "position"),
    [
        ("local:f($0", 0),
        ("local:f(1$0, 2)", 0),
        ("local:f(1, $0", 1),
        ("local:f((1, 2, 3), $0)", 1),
        ("local:f((1, $0", 0),
        ("local:f('a, $0b', 1)", 0),
        ("local:f(count(1), <a>, $0</a>)", 1),
        ("local:f(for $x in 1, $y in $0", 0),
        ("count(local:f(1, (: , :) $0", 1),
        ("1 => local:f($0", 1),
        ("local:f(1, function() { count(1) }$0", 1),
        ("local:f(count(1)$0", 0),
        ("let $x := local:f(1, $0\nreturn $x", 1),
        ("local:f(b := $0", 1),
    ],
)
def test_the_parameter_that_is_being_written(marked, position):
    assert (
        shown(DECLARED + marked)
        == [
            "local:f(«$a as item()*», $b as xs:integer) as xs:integer",
            "local:f($a as item()*, «$b as xs:integer») as xs:integer",
        ][position]
    )


@pytest.mark.parametrize(
    "marked",
    ["count(1)$0", "count$0(1)", "($0", "if ($0", "no-such($0", "filter(1, function($x) { $0"],
)
def test_there_is_none_outside_the_arguments_of_a_known_function(marked):
    assert shown(marked) is None


def test_the_overload_follows_the_number_of_arguments():
    assert shown("substring($0").count("$") == 2
    assert shown("substring('a', 1, $0").count("$") == 3
    assert shown("substring($0'a', 1, 2)").count("$") == 3
    assert "«$arg4 " in shown("concat(1, 2, 3, $0")
    assert shown("true($0") == "true() as xs:boolean"


def test_a_function_in_a_variable_has_the_signature_of_its_type():
    marked = "let $f := function($a as xs:string, $b as xs:integer) { $b } return $f('a', $0"
    assert shown(marked) == "$f(xs:string, «xs:integer») as xs:integer"


def test_each_parameter_has_its_part_of_the_comment():
    [signature] = signature_help(*marked_module(DECLARED + "local:f($0")).signatures
    assert render(signature.documentation) == "Adds."
    assert [each.documentation for each in signature.parameters] == [
        "the first",
        "the second, on two lines",
    ]
