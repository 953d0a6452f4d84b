import pytest

from tests.support.grammars import XSI, admits, attributes_of, brief, model_of, written, xsd
from xqtype.schema.errors import SchemaError
from xqtype.schema.loading import load_samples, schema_of_document
from xqtype.types.names import NameTest


@pytest.fixture
def samples(tmp_path):
    return lambda *texts: load_samples(
        written(tmp_path, f"{number}.xml", text) for number, text in enumerate(texts)
    )


def test_order_and_counts_are_kept_where_all_samples_agree(samples):
    grammar = samples('<r i="" k=""><a/><c/><c/></r>', '<r i=""><a/><b>x</b><c/></r>')
    assert (model_of(grammar, "r"), model_of(grammar, "b")) == ("a, b?, c+", "text()*")
    assert attributes_of(grammar, "r") == "@i, @k?"
    assert grammar.origin.guessed


def test_only_the_children_in_dispute_lose_their_order(samples):
    grammar = samples("<r><h/><a/><b/><f/></r>", "<r><h/><b/><a/><f/></r>")
    assert model_of(grammar, "r") == "h, (a | b){2}, f"


def test_same_named_elements_under_different_parents_stay_apart(samples):
    grammar = samples("<r><p><name><first/></name></p><q><name>x</name></q></r>")
    names = grammar.declarations_named(NameTest("", "name"))
    assert [brief(each.definition.model) for each in names] == ["first", "text()*"]


def test_nesting_becomes_recursion(samples):
    assert admits(samples("<s><s><s/></s></s>"), "<s>" * 6 + "</s>" * 6)


@pytest.mark.parametrize(
    ("document", "language"),
    [
        ('<!DOCTYPE a SYSTEM "s.dtd"><a/>', "dtd"),
        ("<!DOCTYPE a [<!ELEMENT a EMPTY>]><a/>", "dtd"),
        (f'<a {XSI} xsi:noNamespaceSchemaLocation="s.xsd"/>', "xsd"),
        (f'<p:a xmlns:p="u" {XSI} xsi:schemaLocation="u\n u.xsd"/>', "xsd"),
        ('<?xml-model href="rules.sch"?><?xml-model href="s.rnc"?><a/>', "rng"),
        ('<!DOCTYPE a [<!ENTITY e "x">]><?xml-model href="s.xsd"?><a>&e;</a>', "xsd"),
        ('<?xml-model href="u.xsd"?><a/>', "samples"),
        ("<a/>", "samples"),
    ],
)
def test_a_document_names_its_schema_or_is_a_sample(tmp_path, document, language):
    written(tmp_path, "s.dtd", "<!ELEMENT r (a)> <!ELEMENT a EMPTY>")
    written(tmp_path, "s.rnc", "element r { element a { empty } }")
    written(tmp_path, "s.xsd", xsd('<xs:element name="r"/><xs:element name="a"/>'))
    written(tmp_path, "u.xsd", xsd('<xs:element name="a"/>', 'targetNamespace="u"'))
    path = written(tmp_path, "d.xml", document)
    grammar = schema_of_document(path)
    assert grammar.language == language
    assert [root.name.local for root in grammar.roots] == ["a"]
    assert path in grammar.files


def test_the_internal_subset_adds_to_the_external_one(tmp_path):
    written(tmp_path, "s.dtd", '<!ENTITY % more ""> <!ELEMENT r (a %more;)> <!ELEMENT a EMPTY>')
    text = """<?xml version="1.0" standalone="yes"?>
        <!DOCTYPE r SYSTEM "s.dtd" [<!ENTITY % more ", b"> <!ELEMENT b EMPTY>]><r><a/><b/></r>"""
    assert model_of(schema_of_document(written(tmp_path, "d.xml", text)), "r") == "a, b"


def test_a_document_whose_schema_is_missing_is_a_sample_with_a_warning(tmp_path):
    path = written(tmp_path, "d.xml", '<!DOCTYPE r SYSTEM "gone.dtd"><r>&nbsp;</r>')
    grammar = schema_of_document(path)
    assert (grammar.language, model_of(grammar, "r")) == ("samples", "text()*")
    assert [each.message for each in grammar.warnings] == ["cannot find 'gone.dtd'"]
    with pytest.raises(SchemaError, match=r"gone\.dtd"):
        schema_of_document(path, samples=False)
