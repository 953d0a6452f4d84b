import pytest

from tests.support.lowering import body, lower, outline
from xqtype.core.spelling import nearest


def problems(text):
    return [error.message for unit in lower(text) for error in unit.errors]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(: xqtype: expect a[] :) (: note :) 1", "Expect(1 a[])"),
        ("(: xqtype: expect a[]* :) declare function local:f() { 1 };", "Expect(1 a[]*)"),
        (
            "0, (: xqtype: expect a[] :) for $x in 1 return 2",
            "Sequence(0 Expect(Flwor(For($x 1) 2) a[]))",
        ),
        (
            "let $a := 1 (: xqtype: expect a[] :) for $x in $a return 2",
            "Flwor(Let($a 1) Expect(Flwor(For($x $a) 2) a[]))",
        ),
        (
            "(: xqtype: expect a[] :) for $x in 1 return 2, 3",
            "Expect(Sequence(Flwor(For($x 1) 2) 3) a[])",
        ),
    ],
)
def test_what_an_expect_wraps(text, expected):
    assert outline(body(text)) == expected
    assert problems(text) == []


def test_assumptions():
    variable, function, _ = lower(
        """(: xqtype: $db as b[], c[] :) declare variable $db external;
        (: xqtype: $b as xs:integer+ :) declare function local:f($a, $b) { $b }; 1"""
    )
    assert outline(variable.declaration.assumption) == "b[], c[]"
    assert outline(function.declaration.assumptions) == "? xs:integer+"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(: xqtype: shema 'a.dtd' :) 1", "Did you mean `schema`?"),
        ("(: xqtype: :) 1", "A directive starts with"),
        ("(: xqtype: schema a.dtd :) 1", 'schema "FILE"'),
        ("(: xqtype: ignore :) 1", "ignore[CODE"),
        ("(: xqtype: expect :) 1", "expect TYPE"),
        ("(: xqtype: expect Nothing :) 1", "Nothing"),
        ("(: xqtype: type T = t[Nothing] :) (: xqtype: expect T :) 1", "Nothing"),
        ("(: xqtype: context as a[]* :) 1", "exactly one item"),
        ("1 + (: xqtype: expect a[] :) 2", "must stand right before"),
        ("(: xqtype: $dbb as a[] :) declare variable $db external; 1", "Did you mean `$db`?"),
        ("(: xqtype: $db as a[] :) declare variable $db := 1; 1", "external variable"),
        (
            "let $a := 1 (: xqtype: expect a[] :) for $x in 1 order by $x return 2",
            "before its first clause",
        ),
    ],
)
def test_a_broken_directive_is_one_error_that_names_the_cause(text, cause):
    (message,) = problems(text)
    assert cause in message


def test_only_a_comment_that_starts_with_the_word_is_a_directive():
    assert problems("(: see xqtype: nonsense :) '(: xqtype: nonsense :)'") == []


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        ("persname", "persName"),
        ("preson", "person"),
        ("itme", "item"),
        ("x", None),
        ("zebra", None),
    ],
)
def test_nearest_word(word, meant):
    assert nearest(word, ["y", "item", "persons", "person", "persName"]) == meant
