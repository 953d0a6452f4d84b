import pytest

from tests.support.actions import Assist
from tests.support.workspace import write_files

variable = Assist("Extract variable")
function = Assist("Extract function")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("2 * $0(1 + 2)$0", "let $value := 1 + 2\nreturn 2 * $value"),
        ("$0 count(/a) $0+ 1", " let $count := count(/a)\n return $count + 1"),
        (
            "for $b in /b return <t>{ $0$b/title$0 }</t>",
            "for $b in /b let $title := $b/title return <t>{ $title }</t>",
        ),
        (
            "for $a in /a, $b in $0$a/b$0 return $b",
            "for $a in /a\nlet $b2 := $a/b\nfor $b in $b2 return $b",
        ),
        (
            "if (@n != 0) then $0 1 div @n$0 else 0",
            "if (@n != 0) then  let $value := 1 div @n return $value else 0",
        ),
        (
            "try { $0xs:date(.)$0 } catch * { }",
            "try { let $date := xs:date(.) return $date } catch * { }",
        ),
        ("/a[$0@n$0 = 1]", "/a[let $n := @n return $n = 1]"),
        ("/a[@n = $0'x'$0]", "let $value := 'x'\nreturn /a[@n = $value]"),
        ("(1, 2) ! $0<a/>$0", "(1, 2) ! (let $a := <a/> return $a)"),
        ("<a>$0<b/>$0</a>", "let $b := <b/>\nreturn <a>{$b}</a>"),
        (
            "<a xmlns='urn:a'>{ $0<b/>$0 }</a>",
            "<a xmlns='urn:a'>{ let $b := <b/> return $b }</a>",
        ),
        ("<xs:a>$0<xs:b/>$0</xs:a>", "let $b := <xs:b/>\nreturn <xs:a>{$b}</xs:a>"),
        ("count($0/$0)", "let $value := (/)\nreturn count($value)"),
        ("delete node $0//a$0", "let $a := //a\nreturn delete node $a"),
    ],
)
def test_extracts_a_variable(before, after):
    variable.check(before, after)


def test_a_new_clause_gets_its_own_line():
    variable.check(
        """
        declare function local:cheap($books) {
            for $book in $books
            where $0$book/price$0 < 10
            return $book
        };
        1
        """,
        """
        declare function local:cheap($books) {
            for $book in $books
            let $price := $book/price
            where $price < 10
            return $book
        };
        1
        """,
    )


def test_a_side_effect_stays_in_its_place():
    variable.check(
        "file:write('f', 1), $0file:size('f')$0",
        "file:write('f', 1), let $size := file:size('f') return $size",
        dialect="basex",
    )


def test_extracts_a_function_with_types():
    function.check(
        """
        (: The greetings. :)
        for $name in ("a", "b"), $count in (1, 2)
        return
            $0<p n="{ $count }">{
                upper-case($name)
            }</p>$0
        """,
        """
        declare function local:extracted($count as xs:integer, $name as xs:string) as element(p) {
            <p n="{ $count }">{
                upper-case($name)
            }</p>
        };

        (: The greetings. :)
        for $name in ("a", "b"), $count in (1, 2)
        return
            local:extracted($count, $name)
        """,
    )


@pytest.mark.parametrize(
    ("before", "head", "body"),
    [
        ("(1, 2) ! $0(. + 1)$0", "($context as xs:integer) as xs:integer", "$context + 1"),
        ("<a/>/$0name()$0", "($context as item()) as xs:string", "$context ! name()"),
        ("<a n='1'/>[$0@n = 1$0]", "($context as element(a)) as xs:boolean", "$context/@n = 1"),
    ],
)
def test_the_context_item_becomes_a_parameter(before, head, body):
    start, _, end = before.split("$0")
    declaration = f"declare function local:extracted{head} {{\n  {body}\n}};\n\n"
    function.check(before, f"{declaration}{start}local:extracted(.){end}")


def test_a_parameter_admits_what_a_branch_rules_out():
    result = function.result(
        "for $x in (1, 'a') return $0if ($x instance of xs:integer) then $x + 1 else 0$0"
    )
    assert "local:extracted($x as xs:anyAtomicType) as xs:integer" in result


def test_an_update_gets_an_updating_function():
    result = function.result("for $a in //a return $0delete node $a$0")
    assert result.startswith("declare updating function local:extracted($a as element(a)) {")


def test_a_library_gets_a_private_function_with_a_free_name():
    result = function.result(
        "module namespace m = 'urn:m';\ndeclare function m:extracted() { $0'a'$0 };"
    )
    assert "declare %private function m:extracted2() as xs:string {" in result


def test_a_caller_may_pass_what_the_schema_does_not_allow(tmp_path):
    write_files(tmp_path, {"a.dtd": "<!ELEMENT a (b)> <!ELEMENT b EMPTY>"})
    marked = "declare function local:f($a as element(a)) { $0$a/b$0 }; local:f(<a/>)"
    assert "as element(b)* {" in function.result(marked, schema=tmp_path / "a.dtd")


@pytest.mark.parametrize("assist", [variable, function])
@pytest.mark.parametrize(
    ("marked", "reason"),
    [
        ("1 * $0 2 + 3$0", "not a whole expression"),
        ("attribute { $0'Q{urn:a}b'$0 } { }", "not a literal"),
        ("<xs:a>$0<b/>$0</xs:a>", "inherit a namespace"),
        ("<a xs:n=''>$0<xs:b><c/></xs:b>$0</a>", "inherit a namespace"),
        ("declare default element namespace 'a'; <a>$0<xs:b/>$0</a>", "inherit a namespace"),
        ("a/$0b$0", "A step cannot leave its path"),
        ("if (a) then delete node a else $0()$0", "an empty branch"),
        ("declare copy-namespaces no-preserve, no-inherit; <a>$0<b/>$0</a>", "copied"),
        ("1, (: xqtype: expect xs:integer :) $0let $a := 1 return $a$0", "`expect`"),
    ],
)
def test_both_are_disabled(assist, marked, reason):
    assist.check_disabled(marked, reason)


@pytest.mark.parametrize(
    ("assist", "marked", "reason"),
    [
        (variable, "$0delete node a$0", "cannot hold an update"),
        (function, "a[$0position() = 1$0]", "position or size"),
        (function, "$0if (current-date()) then . else 1$0", "no context item"),
        (function, "1 = $0()$0", "always empty"),
        (function, "$0name#0$0", "no context item"),
        (function, "$0/a or true()$0", "no context item"),
        (function, "$0let $a := /a return $a = ()$0", "no context item"),
        (function, "<a xmlns:p='urn:p'>{ $0<b/>$0 }</a>", "other namespaces"),
        (function, "<a xmlns:p='urn:p'>{ $0xs:QName('p:b')$0 }</a>", "at run time"),
    ],
)
def test_one_is_disabled(assist, marked, reason):
    assist.check_disabled(marked, reason)


@pytest.mark.parametrize("assist", [variable, function])
@pytest.mark.parametrize(
    "marked",
    ["1 + $02", "declare $0namespace$0 a = 'a'; 1", "declare context item := $01$0; ."],
)
def test_neither_is_offered(assist, marked):
    assist.check_not_offered(marked)
