import random

import pytest

from tests.types.small import random_type, size_of, value_of, values_of_size
from xqtype.types.reading import NotationScope, define_types, read_type
from xqtype.types.subtyping import counterexample, equivalent, is_subtype
from xqtype.types.values import show_value

SMALL_VALUES = [value for size in range(5) for value in values_of_size(size)]


@pytest.mark.parametrize("seed", range(4))
def test_it_agrees_with_enumerating_small_values(seed):
    rng, proved = random.Random(seed), 0
    for _ in range(150):
        left, right = random_type(rng, 2), random_type(rng)
        types = read_type(left.text), read_type(right.text)
        outside = [value for value in SMALL_VALUES if left.holds(value) and not right.holds(value)]
        if is_subtype(*types):
            assert not outside, (left.text, right.text)
            proved += 1
            continue
        witness = value_of(counterexample(*types))
        assert left.holds(witness) and not right.holds(witness), (left.text, right.text)
        assert all(size_of(witness) <= size_of(value) for value in outside)
    assert proved > 5


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("a[b[] | c[]]", "a[b[]] | a[c[]]"),
        ("a[b[]?, c[]]", "a[c[]] | a[b[], c[]]"),
        ("(a[]*, b[]*)*", "(a[] | b[])*"),
        ("a[], (b[], a[])*", "(a[], b[])*, a[]"),
        ("a[attribute(x), attribute(y)]", "a[attribute(y), attribute(x)]"),
        ("a[none]", "none"),
        ("xs:numeric", "xs:decimal | xs:float | xs:double"),
    ],
)
def test_types_that_differ_only_in_structure_are_equal(one, other):
    assert is_subtype(read_type(other), read_type(one))
    assert counterexample(read_type(one), read_type(other)) is None


@pytest.mark.parametrize(
    ("left", "right", "value"),
    [
        ("(b[] | c[])+", "b[]+, c[], b[]*", "<b/>"),
        ("a[]*", "a[]{0,2}", "(<a/>, <a/>, <a/>)"),
        ("a[attribute(id)?]", "a[attribute(id)]", "<a/>"),
        ("xs:decimal", "xs:integer", "1.5"),
        ("xs:string?", "xs:string", "()"),
    ],
)
def test_the_counterexample_is_a_smallest_value(left, right, value):
    assert show_value(counterexample(read_type(left), read_type(right))) == value


def test_recursive_types_are_compared_at_every_depth():
    types = define_types(
        {
            "Any": "s[Any*]",
            "Unrolled": "s[s[Unrolled*]*]",
            "Chain": "s[Chain?]",
            "Even": "s[s[Even]?]",
        },
        NotationScope(),
    )
    assert equivalent(types["Any"], types["Unrolled"])
    assert is_subtype(types["Even"], types["Chain"])
    assert show_value(counterexample(types["Chain"], types["Even"])) == "<s><s/></s>"
    assert show_value(counterexample(types["Any"], types["Chain"])) == "<s><s/><s/></s>"


def test_huge_counts_are_not_spelled_out():
    assert is_subtype(read_type("a[]{1073741824}"), read_type("a[]+"))
    assert not is_subtype(read_type("a[]{1073741824}"), read_type("a[]{1073741823}"))
