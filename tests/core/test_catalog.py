import csv

from tests.support.data import shared_data
from xqtype.core.catalog.functions import (
    builtin_names,
    builtin_signature,
    builtin_signatures,
    describe,
)
from xqtype.core.context import StaticContext
from xqtype.core.header import Header
from xqtype.types.names import FN, XS, QName
from xqtype.types.printing import show
from xqtype.types.reading import read_type

CONTEXT = StaticContext(Header())


def signature(local, arity, uri=FN):
    return builtin_signature(QName(uri, local), arity, CONTEXT)


def test_every_signature_of_the_specification():
    with shared_data("w3c-functions.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert len(rows) > 250
    for row in rows:
        prefix, local = row["name"].split(":")
        written = [
            each.split(" as ", 1)[1].rstrip(", ") for each in row["parameters"].split("$")[1:]
        ]
        found = signature(local, len(written), CONTEXT.namespaces[prefix])
        types = [*(each.type for each in found.parameters), found.returns]
        expected = [read_type(each, CONTEXT.notation_scope) for each in [*written, row["returns"]]]
        assert types == expected, row["name"]


def test_every_function_is_described_in_one_sentence():
    for name in builtin_names(CONTEXT):
        assert describe(name, CONTEXT).endswith(".")
        assert builtin_signatures(name, CONTEXT)


def test_concat_takes_two_or_more():
    assert signature("concat", 1) is None
    assert [each.name for each in signature("concat", 3).parameters] == ["arg1", "arg2", "arg3"]


def test_only_functions_that_read_the_focus_use_it():
    using = [signature(*each) for each in [("path", 0), ("lang", 1), ("last", 0)]]
    others = [signature(*each) for each in [("path", 1), ("lang", 2), ("function-lookup", 2)]]
    assert all(each.uses_focus for each in using)
    assert not any(each.uses_focus for each in others)


def test_constructor_functions():
    assert show(signature("date", 1, XS).returns) == "xs:date?"
    assert show(signature("IDREFS", 1, XS).returns) == "xs:IDREF*"
    for local, arity in [("date", 2), ("NOTATION", 1), ("anyAtomicType", 1), ("untyped", 1)]:
        assert signature(local, arity, XS) is None


def test_put_is_updating():
    assert signature("put", 2).updating
