import pytest

from tests.support.grammars import admits, attributes_of, declared, grammar_of, model_of, written
from xqtype.schema.errors import SchemaError
from xqtype.types.names import XML, NameTest, QName


@pytest.fixture
def dtd(tmp_path):
    return lambda text, **options: grammar_of(tmp_path, "s.dtd", text, **options)


def root_names(grammar):
    return [root.name.local for root in grammar.roots]


def test_content_models(dtd):
    grammar = dtd("""
        <!ENTITY % inline "a | b">
        <!ELEMENT r (a, (b | c)*, d?, any+)>
        <!ELEMENT a (#PCDATA)> <!ELEMENT b (#PCDATA | %inline;)*>
        <!ELEMENT c EMPTY> <![IGNORE[ <!ELEMENT d EMPTY> ]]> <!ELEMENT d (c)> <!ELEMENT any ANY>
    """)
    assert model_of(grammar, "r") == "a, (b | c)*, d?, any+"
    assert model_of(grammar, "a") == "text()*"
    assert model_of(grammar, "b") == "(text() | a | b)*"
    assert model_of(grammar, "d") == "c"
    assert model_of(grammar, "any") == "(text() | r | a | b | c | d | any)*"
    assert root_names(grammar) == ["r"]


def test_whitespace_and_markup_may_stand_anywhere_but_in_an_empty_element(dtd):
    grammar = dtd("<!ELEMENT r (a, e)> <!ELEMENT a (#PCDATA)> <!ELEMENT e EMPTY>")
    assert admits(grammar, "<!--c--><r> <?p?><a>x<!--c-->y</a>\n<e/> </r>")
    assert not admits(grammar, "<r><a/><e><!--c--></e></r>")
    assert not admits(grammar, "<r><e/><a/></r>")


def test_only_required_attributes_are_sure_to_be_there(dtd):
    grammar = dtd("""<!ELEMENT r EMPTY>
        <!ATTLIST r id ID #REQUIRED k (x|y) "x" f CDATA #FIXED "1" xml:lang CDATA #IMPLIED>""")
    assert attributes_of(grammar, "r") == f"@id, @k?, @f?, @Q{{{XML}}}lang?"
    assert (
        declared(grammar, "r").definition.attribute_notes[NameTest("", "k")].values == '(x|y) "x"'
    )


def test_fixed_xmlns_attributes_give_namespaces_and_are_no_attributes(dtd):
    grammar = dtd("""<!ELEMENT r (a, m:m)> <!ELEMENT a EMPTY> <!ELEMENT m:m EMPTY>
        <!ATTLIST r xmlns CDATA #FIXED "urn:r" xmlns:m CDATA #FIXED "urn:m">
        <!ATTLIST a m:k CDATA #REQUIRED>""")
    assert grammar.element_names == {QName("urn:r", "r"), QName("urn:r", "a"), QName("urn:m", "m")}
    assert grammar.attribute_names == {QName("urn:m", "k")}


def test_an_open_xmlns_attribute_lets_documents_choose_the_namespace(dtd):
    grammar = dtd("<!ELEMENT r (a)> <!ELEMENT a EMPTY> <!ATTLIST r xmlns CDATA #IMPLIED>")
    assert admits(grammar, "<r><a/></r>")
    assert admits(grammar, '<r xmlns="urn:x"><a/></r>')


def test_roots(dtd):
    assert root_names(dtd("<!ELEMENT s (s?, a)> <!ELEMENT a EMPTY>")) == ["s"]
    cycle = "<!ELEMENT book (part?)> <!ELEMENT part (book?)>"
    assert root_names(dtd(cycle)) == ["book", "part"]
    assert root_names(dtd(cycle, root="part")) == ["part"]
    with pytest.raises(SchemaError, match="no root element 'bok'; did you mean 'book'"):
        dtd(cycle, root="bok")


def test_the_comment_above_a_declaration_documents_it(dtd):
    grammar = dtd(
        "<!-- Licence -->\n\n<!ELEMENT a EMPTY>\n<!-- The\n top. -->\n<!ELEMENT r\n (a,\n a)>"
    )
    assert declared(grammar, "a").note.documentation == ""
    note = declared(grammar, "r").note
    assert (note.documentation, note.file.name, note.line) == ("The top.", "s.dtd", 6)


def test_a_module_is_found_relative_to_the_file_that_declares_it(dtd, tmp_path):
    written(tmp_path, "parts/names.ent", '<!ENTITY % a SYSTEM "a.mod">')
    module = written(tmp_path, "parts/a.mod", "<!ELEMENT a EMPTY>")
    grammar = dtd('<!ENTITY % names SYSTEM "parts/names.ent"> %names; %a; <!ELEMENT r (a)>')
    assert declared(grammar, "a").note.file == module
    assert module in grammar.files


def test_a_missing_module_is_one_warning_and_its_elements_may_hold_anything(dtd):
    grammar = dtd("""<!ENTITY % gone SYSTEM "gone.mod"> %gone; %gone;
        <!ELEMENT r (a)> <!ATTLIST r id ID #REQUIRED>""")
    assert [each.message for each in grammar.warnings] == ["cannot find 'gone.mod'"]
    assert admits(grammar, '<r id="x"><a k="1"><b/></a></r>')


def test_an_element_that_is_only_mentioned_is_no_wildcard(dtd):
    assert model_of(dtd("<!ELEMENT r (form?)>"), "form") == "text()*"


def test_a_syntax_error_names_its_line(dtd):
    with pytest.raises(SchemaError, match=r"s\.dtd:2: not well-formed"):
        dtd("<!ELEMENT r (a)>\n<!ELEMENT a (b,|c)>")
