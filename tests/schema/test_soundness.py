"""Every valid document lies in its grammar's type."""

import random
from pathlib import Path

import pytest
from lxml import etree

from tests.support.data import shared_data
from tests.support.grammars import admits, attributes_of, declared, model_of, written
from tests.support.schemas import LANGUAGES, random_schema
from xqtype.schema.loading import load_samples, load_schema, schema_of_document
from xqtype.types.regex import items

VALIDATORS = {"dtd": etree.DTD, "xsd": etree.XMLSchema, "rng": etree.RelaxNG}
DOCBOOK = Path("/usr/share/xml/docbook/schema")
TEI = "http://www.tei-c.org/ns/1.0"


def without_one_element(text, rng):
    root = etree.fromstring(text)
    if victims := list(root.iterdescendants(etree.Element)):
        victim = rng.choice(victims)
        victim.getparent().remove(victim)
    return root.getroottree()


@pytest.mark.parametrize("language", LANGUAGES)
def test_grammars_agree_with_libxml2_on_random_schemas(tmp_path, language):
    rejected = 0
    for seed in range(25):
        rng = random.Random(seed)
        schema = random_schema(rng, twins=seed % 2)
        path = schema.write(tmp_path, language)
        grammar, validator = (
            load_schema(path, root=schema.root),
            VALIDATORS[language](file=str(path)),
        )
        for text in (schema.document(rng) for _ in range(6)):
            assert validator.validate(etree.fromstring(text)) and admits(grammar, text), seed
            changed = without_one_element(text, rng)
            assert admits(grammar, changed) == validator.validate(changed), seed
            rejected += not validator.validate(changed)
        for each in grammar.declarations:
            assert set(each.child_types) == set(items(each.children))
    assert rejected > 10


def test_samples_lie_in_the_grammar_guessed_from_them(tmp_path):
    for seed in range(40):
        rng = random.Random(seed)
        schema = random_schema(rng, twins=seed % 2)
        texts = [schema.document(rng) for _ in range(3)]
        grammar = load_samples(written(tmp_path, f"{n}.xml", text) for n, text in enumerate(texts))
        assert all(admits(grammar, text) for text in texts), seed


def test_xmark_and_shakespeare():
    xmark = load_schema(shared_data("xmark", "auction.dtd"))
    assert admits(xmark, etree.parse(shared_data("xmark", "auction.xml")))
    play = load_schema(shared_data("shakespeare", "play.dtd"))
    assert admits(play, etree.parse(shared_data("shakespeare", "macbeth.xml")))


def test_fpml():
    grammar = load_schema(shared_data("fpml", "schema", "fpml-main-5-11.xsd"), typed=True)
    assert len(grammar.types) == 1589
    for example in shared_data("fpml", "examples").iterdir():
        assert admits(grammar, etree.parse(example)), example.name


def test_tei():
    grammar = load_schema(shared_data("tei", "tei_all.rng"))
    assert {root.name.local for root in grammar.roots} == {"TEI", "teiCorpus"}
    assert declared(grammar, "persName").note.documentation.startswith("(personal name)")
    assert not grammar.allows_undeclared(TEI)
    header = """<teiHeader><fileDesc><titleStmt><title>T</title></titleStmt>
        <publicationStmt><p/></publicationStmt><sourceDesc><p/></sourceDesc></fileDesc></teiHeader>"""
    text = '<text><body><div xml:id="d"><head/><p>By <persName>N</persName></p></div></body></text>'
    assert admits(grammar, f'<TEI xmlns="{TEI}">{header}{text}</TEI>')
    assert not admits(grammar, f'<TEI xmlns="{TEI}">{text}</TEI>')


needs_docbook = pytest.mark.skipif(
    not (DOCBOOK / "rng").exists() or not (DOCBOOK / "dtd/4.5").exists(),
    reason="needs Debian's docbook-xml and docbook5-xml",
)
ARTICLE = "<title>T</title><section><title>S</title><para>A <emphasis>b</emphasis></para></section>"


@needs_docbook
def test_docbook_4_is_found_through_the_system_catalog(tmp_path, monkeypatch):
    monkeypatch.delenv("XML_CATALOG_FILES", raising=False)
    doctype = '<!DOCTYPE article PUBLIC "-//OASIS//DTD DocBook XML V4.5//EN" "docbookx.dtd">'
    grammar = schema_of_document(written(tmp_path, "a.xml", f"{doctype}<article/>"))
    assert (grammar.language, grammar.warnings) == ("dtd", ())
    assert admits(grammar, f"<article>{ARTICLE}</article>")


@needs_docbook
def test_docbook_5_is_the_same_in_both_syntaxes():
    xml, compact = (load_schema(DOCBOOK / f"rng/5.0/docbook.{each}") for each in ("rng", "rnc"))
    assert xml.element_names == compact.element_names
    assert admits(compact, f'<article xmlns="http://docbook.org/ns/docbook">{ARTICLE}</article>')
    for name in ("book", "link", "table", "xref"):
        assert model_of(xml, name) == model_of(compact, name)
        assert attributes_of(xml, name) == attributes_of(compact, name)
        assert declared(xml, name).note.documentation == declared(compact, name).note.documentation
