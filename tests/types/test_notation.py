import random

import pytest

from tests.types.small import random_type
from xqtype.types.algebra import factor, head, prime, reverse, tail
from xqtype.types.printing import show
from xqtype.types.reading import NotationError, read_type
from xqtype.types.subtyping import equivalent, is_subtype


@pytest.mark.parametrize(
    "text",
    [
        "()",
        "none",
        "a[attribute(id), b[text()]*]",
        "a[], b[] | c[]",
        "(a[] | b[]), c[]{2,5}, d[]{3}, e[]{2,}",
        "map(xs:string, array(xs:integer+))",
        "function(xs:string?, item()*) as element(a)",
        "document-node(element(r))",
        "element(Q{urn:x}a)?",
        "processing-instruction(p)",
    ],
)
def test_a_type_prints_as_it_was_written(text):
    assert show(read_type(text)) == text


@pytest.mark.parametrize(
    ("written", "printed"),
    [
        ("a[], a[]*", "a[]+"),
        ("a[], a[], a[]", "a[]{3}"),
        ("a[], a[]", "a[], a[]"),
        ("a[] | ()", "a[]?"),
        ("(a[]?)+", "a[]*"),
        ("xs:integer | xs:decimal", "xs:decimal"),
        ("element(a) | a[b[]]", "element(a)"),
    ],
)
def test_printing_simplifies(written, printed):
    assert show(read_type(written)) == printed


def test_every_printed_type_reads_back_as_the_same_set():
    rng = random.Random(0)
    for _ in range(300):
        type_ = read_type(random_type(rng).text)
        assert equivalent(read_type(show(type_)), type_), type_


def test_the_operations_on_types_keep_every_value():
    rng = random.Random(1)
    for _ in range(200):
        type_ = read_type(random_type(rng).text)
        assert is_subtype(type_, factor(type_))
        assert is_subtype(type_, read_type(f"({show(head(type_))}), ({show(tail(type_))})"))
        assert equivalent(reverse(reverse(type_)), type_)
        assert prime(type_).high <= 1


@pytest.mark.parametrize(
    ("text", "named"),
    [("xs:intger", "xs:integer"), ("a[", "end"), ("Missing", "Missing"), ("p:a[]", "p")],
)
def test_a_broken_type_is_refused_with_the_cause(text, named):
    with pytest.raises(NotationError, match=named):
        read_type(text)
