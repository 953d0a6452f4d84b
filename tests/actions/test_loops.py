import pytest

from tests.support.actions import Assist
from tests.support.workspace import codes, module_of, shown_type
from xqtype.infer.program import System

unroll = Assist("Unroll")
treat = Assist("Add `treat as")
flag = Assist("Flag")
silence = Assist("Silence")

LOOP = "$0for $x in (<a/>, <b/>) return $x"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (LOOP, "(\n  <a/>,\n  <b/>\n)"),
        (
            "$0for $x in (<a/>, /b) return ($x, $x)",
            "(\n  let $x := <a/> return ($x, $x),\n  for $x in /b return ($x, $x)\n)",
        ),
        (
            "$0for $x at $i in (<a/>, 1) where $i return $x",
            "(\n  let $x := <a/>, $i := 1 where $i return $x,\n"
            "  let $x := 1, $i := 2 where $i return $x\n)",
        ),
        (
            "let $a := <a/> $0for $x in ($a, 1) return $x",
            "let $a := <a/> return (\n  $a,\n  1\n)",
        ),
        (
            f"1, (: xqtype: expect a[], b[] :) {LOOP}",
            "1, (: xqtype: expect a[], b[] :) let $items := (\n"
            "    <a/>,\n    <b/>\n  )\n  return $items",
        ),
    ],
)
def test_unrolls(before, after):
    unroll.check(before, after)


def test_unrolling_gives_the_w3c_rules_the_precise_type():
    assert shown_type(unroll.result(LOOP), System.W3C) == "a[], b[]"


@pytest.mark.parametrize(
    ("marked", "reason"),
    [
        ("$0for $x in (<a/>, <b/>) count $n return $x", "all iterations"),
        ("$0for $x in (<a/>, <b/>), $y in (1, 2) return $x", "several variables"),
        ("$0for $x at $i in (/a, <b/>) return ($x, $i)", "counts its items"),
        (f"$0for $x in (<a/>{', <b/>' * 16}) return $x", "more than 16"),
    ],
)
def test_unrolling_is_disabled(marked, reason):
    unroll.check_disabled(marked, reason)


def test_unrolling_uncovers_no_guarded_type_error():
    marked = "$0for $x in ('a', 1) where $x instance of xs:integer return $x + 1"
    unroll.check_fails_recheck(marked, "wrong type")


ONE_OF_TWO = "for $x in (<a/>, <b/>) return $x/self::a"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (f"$0{ONE_OF_TWO}", f"({ONE_OF_TWO}) treat as element(a)"),
        (f"($0{ONE_OF_TWO}) is .", f"({ONE_OF_TWO}) treat as element(a) is ."),
        (f"($0{ONE_OF_TWO})/@n", f"(({ONE_OF_TWO}) treat as element(a))/@n"),
        (
            f"1, (: xqtype: expect a[] :) $0{ONE_OF_TWO}",
            f"1, ((: xqtype: expect a[] :) {ONE_OF_TWO}) treat as element(a)",
        ),
    ],
)
def test_adds_treat_as(before, after):
    treat.check(before, after)


@pytest.mark.parametrize(
    ("assist", "marked"),
    [
        (unroll, "$0for $x in (1, 2) return $x"),
        (unroll, "$0for $x in <r><a/><b/></r>/* return $x"),
        (unroll, "for $x in (<a/>, <b/>) return $0$x"),
        (treat, LOOP),
        (treat, f"($0{ONE_OF_TWO}) treat as element(a)"),
    ],
)
def test_is_not_offered(assist, marked):
    assist.check_not_offered(marked)


def test_a_flagged_loop_is_checked_from_then_on():
    flagged = flag.result(LOOP)
    assert flagged == "(: xqtype: expect a[], b[] :)\nfor $x in (<a/>, <b/>) return $x"
    assert "unmet-expectation" not in codes(module_of(flagged))
    assert "unmet-expectation" in codes(module_of(flagged.replace("<b/>", "<c/>")))
    flag.check_not_offered(flagged.replace("for", "$0for"))


def test_a_silenced_loop_has_no_finding():
    assert not codes(module_of(silence.result(LOOP)), hints=True)
