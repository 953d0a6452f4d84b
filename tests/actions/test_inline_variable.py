import pytest

from tests.support.actions import Assist

inline = Assist("Inline variable")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("let $0$a := 1 return $a + $a", "1 + 1"),
        ("let $a := 1 return $a$0 + $a", "1 + 1"),
        ("let $0$a := 1 + 2 return $a * 3", "(1 + 2) * 3"),
        ("let $0$a := (1 * 2) return $a + 3", "1 * 2 + 3"),
        ("let $0$a := 1 - 2 return $a - $a", "1 - 2 - (1 - 2)"),
        ("let $0$a := (1, 2) return count($a)", "count((1, 2))"),
        ("let $0$a := ancestor::b return $a[1]", "(ancestor::b)[1]"),
        ("let $0$a := (/) for $b in $a return $b", "for $b in (/) return $b"),
        ("let $0$a := 1 treat as xs:integer return $a + 1", "(1 treat as xs:integer) + 1"),
        ("let $0$a := <a>1</a> return 1<$a", "1< <a>1</a>"),
        ("let $0$a := b return 1-$a", "1- b"),
        ("let $0$f := count#1 return 1 => $f()", "1 => (count#1)()"),
        ("let $0$a := 1, $b := 2 return $a + $b", "let $b := 2 return 1 + $b"),
        ("let $a := 1, $0$b := 2 return $a + $b", "let $a := 1 return $a + 2"),
        ("2 * (let $0$a := 1 return $a + 1)", "2 * (1 + 1)"),
        ("let $0$a := 1 return ($a, let $a := 2 return $a)", "(1, let $a := 2 return $a)"),
        ("let $0$a := <a/> return <b>{ $a }</b>", "<b>{ <a/> }</b>"),
        ("let $0$a as xs:decimal := 1 return $a", "1"),
        ("let $0$a := 1 return try { $a } catch * { 2 }", "try { 1 } catch * { 2 }"),
        ("let $0$a := (: one :) 1 return $a", "(: one :)\n1"),
    ],
)
def test_inlines(before, after):
    inline.check(before, after)


def test_indents_the_value_but_not_its_strings():
    inline.check(
        """
        for $book in /books/book
        let $0$label := concat(
          $book/title, "
          by ")
        where $book/author
        return
            string($label)
        """,
        """
        for $book in /books/book
        where $book/author
        return
            string(concat(
              $book/title, "
          by "))
        """,
    )


@pytest.mark.parametrize(
    ("marked", "reason"),
    [
        ("let $0$a := <a/> return $a is $a", "new nodes"),
        ("let $0$a := <a/> for $i in (1, 2) return $a", "new nodes"),
        ("declare function local:f() { <a/> }; let $0$a := local:f() return $a | $a", "new nodes"),
        ("let $0$a := name() return *[@b = $a]", "context item"),
        ("let $0$a := . return function() { $a }", "context item"),
        ("let $b := 1 let $0$a := $b let $b := 2 return $a + $b", "`$b` is another variable"),
        ("let $0$a := xs:integer(.) return try { $a } catch * { 0 }", "`try`"),
        (
            "let $0$a := xs:date('') let $f := function() { $a } return try { $f() } catch * {}",
            "`try`",
        ),
        ("for $i in (1, 2) let $0$a := $i group by $k := 1 return $a", "`group by`"),
        ("let $0$a := <a/> return <b xmlns='urn:b'>{ $a }</b>", "default namespace"),
        ("let $0$a := <a/> return <b xmlns:p='urn:p'>{ $a }</b>", "other namespaces in scope"),
        ("let $0$a := xs:int(1) return <b xmlns:xs='urn:b'>{ $a }</b>", "prefix `xs`"),
        ("let $0$a := //b return unordered { $a }", "ordering mode"),
        ("let $0$a as xs:integer := . return $a", "a check"),
        ("let $0$a := 1 where $a return 2", "no clause to start with"),
        ("1, (: xqtype: expect xs:integer :) let $0$a := 1 return $a", "`expect`"),
        ("let $0$a := 1 return $a +", "has errors"),
    ],
)
def test_is_disabled(marked, reason):
    inline.check_disabled(marked, reason)


@pytest.mark.parametrize(
    ("dialect", "marked", "reason"),
    [
        ("basex", "let $0$a := random:double() return $a - $a", "side effects"),
        (
            "basex",
            "let $0$a := unparsed-text('f') return (file:write('f', 1), $a)",
            "what the value reads",
        ),
        (
            "exist",
            "let $0$a := count(//b) return (xmldb:remove('/db/b'), $a)",
            "what the value reads",
        ),
        ("basex", "let $0$a := . return 1 -> $a", "syntax of a vendor"),
        ("exist", "let $0$a := 1 return ($a, util:eval('$a'))", "`util:eval`"),
        ("marklogic", "let $0$a := 1 return (xdmp:set($a, 2), $a)", "`xdmp:set`"),
    ],
)
def test_heeds_the_side_effects_of_vendors(dialect, marked, reason):
    inline.check_disabled(marked, reason, dialect=dialect)


@pytest.mark.parametrize(
    ("dialect", "before", "after"),
    [
        (
            "basex",
            "let $0$a := if (b) then 1 return if (c) then $a else 2",
            "if (c) then (if (b) then 1) else 2",
        ),
        ("marklogic", "let $0$a := '&nbsp;' return $a; 2", "'&nbsp;'; 2"),
    ],
)
def test_works_among_the_harmless_syntax_of_vendors(dialect, before, after):
    inline.check(before, after, dialect=dialect)


def test_a_read_may_move_up_to_a_side_effect():
    before = "let $0$a := unparsed-text('f') return file:write('f', $a)"
    inline.check(before, "file:write('f', unparsed-text('f'))", dialect="basex")


@pytest.mark.parametrize(
    "marked",
    [
        "for $0$a in (1, 2) return $a",
        "let $0$unused := 1 return 2",
        "declare variable $a := 1; $0$a",
        "declare function local:f($a) { $0$a }; 1",
        "copy $0$c := <a/> modify () return $c",
        "let $a := $0 1 return $a",
    ],
)
def test_is_not_offered(marked):
    inline.check_not_offered(marked)
