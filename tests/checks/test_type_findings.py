import pytest

from tests.support.findings import findings_of, fixed_texts, only
from tests.support.workspace import codes, module_of

LOOP = "for $x in (<a/>, <b/>) return $x"


@pytest.mark.parametrize(
    ("declared", "usual", "strict"),
    [
        ("xs:string", ["error"], ["error"]),
        ("xs:string?", ["warning"], ["error"]),
        ("xs:integer*", [], ["error"]),
        ("xs:integer", [], []),
    ],
)
def test_severity_follows_the_risk(declared, usual, strict):
    text = f"declare variable $v as {declared} external; abs($v)"
    assert [each.severity for each in findings_of(text, "XPTY0004")] == usual
    assert [each.severity for each in findings_of(text, "XPTY0004", strict=True)] == strict


def test_a_message_says_what_was_found_what_is_required_and_by_whom():
    text = "declare function local:f($n as xs:integer) { $n };\nlocal:f('a')"
    finding = only(text, "XPTY0004")
    assert text[slice(*finding.span)] == "'a'"
    assert all(part in finding.message for part in ("local:f", "`xs:integer`", "`xs:string`"))
    assert [each.target[0].local for each in finding.related] == ["f"]


def test_an_imprecise_loop_is_flagged_or_silenced():
    text = f"<r>{{\n  {LOOP}\n}}</r>"
    finding = only(text, "imprecise-for")
    flagged, silenced = fixed_texts(text, "imprecise-for")
    assert (finding.severity, finding.span.start) == ("hint", text.index("for"))
    assert flagged == text.replace("for", "(: xqtype: expect a[], b[] :)\n  for")
    assert codes(module_of(silenced), hints=True) == []
    assert "unmet-expectation" not in codes(module_of(flagged))
    assert "unmet-expectation" in codes(module_of(flagged.replace("<b/>", "<c/>")))


@pytest.mark.parametrize("text", [f"{LOOP}, 1", f"<r>text {{{LOOP}}}</r>", f"let $y := 1 {LOOP}"])
def test_the_fixes_hold_wherever_the_loop_stands(text):
    flagged, silenced = fixed_texts(text, "imprecise-for")
    assert {*codes(module_of(flagged))} <= {"imprecise-for", "unused-variable"}
    assert findings_of(silenced, "imprecise-for") == []


def test_an_unmet_expectation_shows_a_value_and_can_be_updated():
    text = "(: xqtype: expect a[] :) (<a/>, <b/>)"
    assert "(<a/>, <b/>)" in only(text, "unmet-expectation").message
    assert fixed_texts(text, "unmet-expectation") == [text.replace("a[]", "a[], b[]")]
