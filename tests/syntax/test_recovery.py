import pytest

from tests.support.syntax import body_outline, errors
from xqtype.syntax.module import parse


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("$x/", "path_expr[$x / <MISSING>]"),
        ("$x/@", "path_expr[$x / @<NCNAME>]"),
        ("$m?", "lookup_expr[$m ? <NCNAME>]"),
        ("f(1, ", "function_call[f argument_list[( 1 , <MISSING> <)>]]"),
        ("f(1 2)", "function_call[f argument_list[( 1 <,> 2 )]]"),
        ("(1))", "parenthesized_expr[( 1 )]"),
        ("<a>{$x/}", "direct_element[< a > enclosed_expr[{ path_expr[$x / <MISSING>] }] <</>"),
        ("for $a in", "for_binding[$a in <MISSING>]] return_clause[<return> <MISSING>]"),
        ("for $a in\nreturn $a", "for_binding[$a in <MISSING>]] return_clause[return $a]"),
        ("for $a in $x/ return (1, 2, 3)", "path_expr[$x / <MISSING>]]] return_clause[return "),
        ("let $a := $m? let $b := 2 return 3", "? <NCNAME>]]] let_clause[let let_binding[$b := 2]"),
        ("for $a in 1 retrun $a", "return_clause[<return> $a]"),
        ('doc("a', 'function_call[doc argument_list[( "a <)>]]'),
    ],
)
def test_half_typed_code_is_kept(query, expected):
    assert expected in body_outline(query)
    assert errors(query)


@pytest.mark.parametrize(
    ("query", "place", "message"),
    [
        ("1 +", "+", "expected an expression, found nothing more"),
        ("f(1 2)", "2", "expected ')', ',' or an operator, found '2'"),
        ("for $a in $x/ return $a", "return", "expected a step, found 'return'"),
        ("1 instance of 'a'", "'a'", "expected a type, found the string 'a'"),
        ("let $a = 1 return $a", "=", "expected ':=' or 'as', found '='"),
        ("<a><b/>", "/>", "expected the end tag </a>, found nothing more"),
        ("<a>}</a>", "}", "expected the end tag </a>, found '}'; as text it is written '}}'"),
        ("1 (: open", "(:", "expected ':)' to close this comment"),
        ("'open", "'open", "expected ' to close this string"),
    ],
)
def test_one_mistake_gets_one_message(query, place, message):
    assert errors(query) == [(place, "XPST0003", message)]


def test_half_typed_code_reaches_the_cursor():
    query = "for $a in 1 return f($a,   "
    assert "argument_list" in [tree.kind for tree in parse(query).units[0].tree.path_to(len(query))]


@pytest.mark.parametrize("opener", ['"', "'", "(:", "<a>", '<a b="', "<!--", "``[", "`", "f(("])
def test_what_is_left_open_ends_at_the_next_declaration(opener):
    following = ['\n(:~ doc :)\ndeclare function local:g() { <a>{ f(", ") }</a> };'] * 6
    module = parse("".join(["declare function local:f() { " + opener, *following, "\n1"]))
    assert [unit.text for unit in module.units[1:-1]] == following
    assert [bool(unit.errors) for unit in module.units] == [True] + [False] * 7


@pytest.mark.parametrize("wrapper", ["(:%s:)", 'eval("%s")'])
def test_a_declaration_in_a_comment_or_string_does_not_end_a_broken_unit(wrapper):
    inner = wrapper % "\ndeclare variable $a := 1; $a"
    module = parse(f"declare function local:f() {{ $x/, {inner}, 1 }}; 2")
    assert [unit.tree.kind for unit in module.units] == ["function_decl", "query_body"]
