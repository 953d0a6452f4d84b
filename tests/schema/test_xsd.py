import pytest

from tests.support.grammars import (
    XSI,
    admits,
    attributes_of,
    brief,
    declared,
    grammar_of,
    model_of,
    written,
    xsd,
)
from xqtype.schema.errors import SchemaError
from xqtype.schema.loading import SchemaImport, load_imports
from xqtype.types import xs
from xqtype.types.model import NONE
from xqtype.types.names import NameTest, QName

DERIVED = """
<xs:complexType name="Item"><xs:sequence><xs:element name="name" type="xs:string"/></xs:sequence>
  <xs:attribute name="id" use="required"/></xs:complexType>
<xs:complexType name="Car"><xs:complexContent><xs:extension base="Item">
  <xs:sequence><xs:element name="make" type="xs:string"/></xs:sequence>
  <xs:attribute name="year" type="xs:gYear" use="required"/>
</xs:extension></xs:complexContent></xs:complexType>
"""


@pytest.fixture
def schema(tmp_path):
    def load(body, attributes="", **options):
        return grammar_of(tmp_path, "s.xsd", xsd(body, attributes), **options)

    return load


def holding(content, attributes=""):
    return (
        f'<xs:element name="r"><xs:complexType {attributes}>{content}</xs:complexType></xs:element>'
    )


def test_counts_groups_and_local_names(schema):
    grammar = schema(
        """<xs:group name="G"><xs:choice><xs:element name="b"/><xs:element name="c"/></xs:choice>
           </xs:group>"""
        + holding("""<xs:sequence>
            <xs:element name="a" form="qualified" minOccurs="2" maxOccurs="5"/>
            <xs:group ref="G" maxOccurs="unbounded"/>
            <xs:element name="z" minOccurs="0" maxOccurs="0"/>
            </xs:sequence><xs:attribute name="k" default="1"/>"""),
        'targetNamespace="u" xmlns="u"',
    )
    assert model_of(grammar, "r") == "Q{u}a{2,5}, (b | c)+"
    assert attributes_of(grammar, "r") == "@k?"
    assert list(grammar.global_elements) == [QName("u", "r")]


def test_xsi_type_brings_in_the_content_of_derived_types(schema):
    grammar = schema(DERIVED + '<xs:element name="item" type="Item"/>')
    assert admits(grammar, f'<item {XSI} xsi:type="Car" id="" year="2000"><name/><make/></item>')
    assert admits(grammar, '<item id=""><name/></item>')
    assert not admits(grammar, "<item><name/></item>")
    assert brief(declared(grammar, "item").definition.declared.children) == "name"


def test_block_and_abstract_limit_xsi_type(schema):
    blocked = schema(DERIVED + '<xs:element name="item" type="Item" block="extension"/>')
    assert model_of(blocked, "item") == "name"
    abstract = DERIVED.replace('name="Item"', 'name="Item" abstract="true"')
    assert (
        model_of(schema(abstract + '<xs:element name="item" type="Item"/>'), "item") == "name, make"
    )


def test_a_simple_element_may_gain_attributes_by_xsi_type(schema):
    grammar = schema("""<xs:element name="p" type="xs:decimal"/>
        <xs:complexType name="Price"><xs:simpleContent><xs:extension base="xs:integer">
        <xs:attribute name="currency"/></xs:extension></xs:simpleContent></xs:complexType>""")
    assert admits(grammar, f'<p {XSI} xsi:type="Price" currency="EUR">1</p>')


def test_elements_of_one_type_share_their_definition(schema):
    grammar = schema(
        DERIVED + '<xs:element name="a" type="Item"/><xs:element name="b" type="Item"/>'
    )
    assert declared(grammar, "a").definition is declared(grammar, "b").definition


@pytest.mark.parametrize(
    ("head", "members"),
    [
        ("", "head | same | car | coupe"),
        ('abstract="true"', "same | car | coupe"),
        ('block="extension"', "head | same"),
        ('block="substitution"', "head"),
    ],
)
def test_substitution_groups(schema, head, members):
    grammar = schema(
        DERIVED
        + f"""<xs:element name="head" type="Item" {head}/>
        <xs:element name="same" substitutionGroup="head"/>
        <xs:element name="car" type="Car" substitutionGroup="head"/>
        <xs:element name="coupe" substitutionGroup="car"/>"""
        + holding('<xs:sequence><xs:element ref="head"/></xs:sequence>')
    )
    assert set(model_of(grammar, "r").split(" | ")) == set(members.split(" | "))
    assert grammar.schema_element(QName("", "head")) is declared(grammar, "r").definition.model


def test_an_element_may_join_several_groups(schema):
    grammar = schema("""<xs:element name="a"/><xs:element name="b"/>
        <xs:element name="both" substitutionGroup="a b"/>""")
    assert brief(grammar.schema_element(QName("", "a"))) == "a | both"
    assert brief(grammar.schema_element(QName("", "b"))) == "b | both"


def test_all_keeps_the_counts(schema):
    grammar = schema(
        holding('<xs:all><xs:element name="a"/><xs:element name="b" minOccurs="0"/></xs:all>')
    )
    assert model_of(grammar, "r") == "(a | b){1,2}"
    assert brief(declared(grammar, "r").definition.tally) == "a, b?"


def test_wildcards_keep_their_exceptions(schema):
    grammar = schema(
        holding("""<xs:sequence><xs:any namespace="##other" processContents="lax"/></xs:sequence>
                   <xs:anyAttribute namespace="urn:k"/>"""),
        'targetNamespace="u"',
    )
    assert admits(grammar, '<r xmlns="u" xmlns:k="urn:k" k:k=""><k:any><r/></k:any></r>')
    assert not admits(grammar, '<r xmlns="u"><other/></r>')
    assert not admits(grammar, '<r xmlns="u" k=""><any xmlns="v"/></r>')


def test_open_content_mixed_content_and_nil(schema):
    sequence = '<xs:sequence><xs:element name="a"/><xs:element name="b"/></xs:sequence>'
    anywhere = '<xs:openContent><xs:any namespace="o" processContents="skip"/></xs:openContent>'
    assert admits(schema(holding(anywhere + sequence)), '<r><a/><x xmlns="o"/><b/></r>')
    mixed = schema(holding(sequence, 'mixed="true"'))
    assert model_of(mixed, "r") == "text()*, a, text()*, b, text()*"
    nillable = schema(holding(sequence).replace('name="r"', 'name="r" nillable="true"'))
    assert admits(nillable, f'<r {XSI} xsi:nil="true"/>')
    assert not admits(schema(holding(sequence)), f'<r {XSI} xsi:nil="true"/>')


def test_default_open_content_and_attributes(schema):
    grammar = schema(
        """<xs:defaultOpenContent mode="suffix" appliesToEmpty="true">
             <xs:any namespace="o" processContents="skip"/></xs:defaultOpenContent>
           <xs:attributeGroup name="Common"><xs:attribute name="k"/></xs:attributeGroup>"""
        + holding(""),
        'defaultAttributes="Common"',
    )
    assert admits(grammar, '<r k=""> <x xmlns="o"/></r>')


def test_type_alternatives(schema):
    grammar = schema(
        DERIVED
        + """<xs:element name="item" type="Item"><xs:alternative test="@id = 1"><xs:complexType>
        <xs:complexContent><xs:extension base="Item"><xs:sequence><xs:element name="first"/>
        </xs:sequence></xs:extension></xs:complexContent></xs:complexType></xs:alternative>
        </xs:element>"""
    )
    assert admits(grammar, '<item id="1"><name/><first/></item>')


VALUES = """
<xs:simpleType name="Size"><xs:restriction base="xs:int"/></xs:simpleType>
<xs:simpleType name="Sizes"><xs:list itemType="Size"/></xs:simpleType>
<xs:simpleType name="Either"><xs:union memberTypes="Size xs:date"/></xs:simpleType>
<xs:simpleType name="Few"><xs:restriction base="Sizes"><xs:length value="2"/></xs:restriction>
</xs:simpleType>
<xs:element name="size" type="Size" nillable="true"/><xs:element name="few" type="Few"/>
<xs:element name="either" type="Either"/><xs:element name="item" type="Item"/>
<xs:element name="tokens" type="xs:NMTOKENS"/><xs:attribute name="at" type="Size"/>
<xs:element name="prose"><xs:complexType mixed="true"/></xs:element>
<xs:element name="blank"><xs:complexType/></xs:element>
"""


def test_the_typed_view(schema):
    grammar = schema(VALUES + DERIVED, typed=True)
    expected = {
        "size": "Size?",
        "few": "Size*",
        "either": "Size | xs:date",
        "tokens": "xs:NMTOKEN*",
        "prose": "xs:untypedAtomic",
        "blank": "()",
    }
    values = {name: brief(declared(grammar, name).definition.typed_value) for name in expected}
    assert values == expected
    assert declared(grammar, "item").definition.typed_value is NONE
    size, item, car = (grammar.types[QName("", name)] for name in ("Size", "Item", "Car"))
    assert size.derives_from(xs.DECIMAL) and car.derives_from(item) and not item.derives_from(car)
    assert brief(car.declaration.definition.declared.children) == "name, make"
    assert grammar.schema_attribute(QName("", "at")).annotation is size
    assert declared(grammar, "size").nillable and not declared(grammar, "few").nillable


def test_the_untyped_view_gives_only_the_shape(schema):
    size = declared(schema(VALUES + DERIVED), "size")
    assert (size.annotation, size.definition.typed_value) == (xs.ANY_TYPE, None)


def test_documentation_comes_from_the_declaration_or_its_type(schema):
    says = "<xs:annotation><xs:documentation>{}</xs:documentation></xs:annotation>".format
    grammar = schema(f"""<xs:complexType name="T">{says("A type.")}
        <xs:attribute name="k" type="xs:int">{says("A key.")}</xs:attribute></xs:complexType>
        <xs:element name="a" type="T">{says("An element.")}</xs:element>
        <xs:element name="b" type="T"/>""")
    a = declared(grammar, "a")
    assert (a.note.documentation, a.note.line, a.note.values) == ("An element.", 3, "T")
    assert declared(grammar, "b").note.documentation == "A type."
    assert a.definition.attribute_notes[NameTest("", "k")].documentation == "A key."


def test_include_and_redefine(schema, tmp_path):
    written(
        tmp_path, "base.xsd", xsd(DERIVED + '<xs:element name="item" type="Item" block="#all"/>')
    )
    grammar = schema("""<xs:redefine schemaLocation="base.xsd"><xs:complexType name="Item">
        <xs:complexContent><xs:extension base="Item"><xs:sequence><xs:element name="more"/>
        </xs:sequence></xs:extension></xs:complexContent></xs:complexType></xs:redefine>""")
    assert admits(grammar, '<item id=""><name/><more/></item>')


def test_a_missing_include_is_one_warning(schema):
    grammar = schema(
        '\n<xs:include schemaLocation="gone.xsd"/>'
        + holding("""<xs:sequence><xs:element ref="a"/><xs:element name="b" type="B"/>
                     <xs:group ref="G"/></xs:sequence><xs:attribute ref="k"/>""")
    )
    assert [(each.message, each.line) for each in grammar.warnings] == [
        ("cannot find 'gone.xsd'", 2)
    ]
    assert admits(grammar, '<r k=""><a><x/></a><b y="">z</b><g/></r>')


def test_an_error_names_its_file_and_line(schema, tmp_path):
    written(tmp_path, "part.xsd", xsd('\n\n<xs:element name="a" type="Missing"/>'))
    with pytest.raises(SchemaError, match=r"part\.xsd:3: .*Missing"):
        schema('<xs:include schemaLocation="part.xsd"/>')


def test_a_fault_that_derails_xmlschema_is_still_located(schema):
    facet = '<xs:restriction base="Missing"><xs:maxInclusive value="1"/></xs:restriction>'
    with pytest.raises(SchemaError, match=r"s\.xsd:2: .*Missing"):
        schema(f'\n<xs:simpleType name="T">{facet}</xs:simpleType>')


def test_a_missing_include_excuses_no_malformed_declaration(schema):
    with pytest.raises(SchemaError, match=r"s\.xsd:2: .*name"):
        schema('<xs:include schemaLocation="gone.xsd"/>\n<xs:element type="xs:int"/>')


def test_imports_load_together_and_must_have_their_namespace(tmp_path):
    for name in "ab":
        written(
            tmp_path,
            f"{name}.xsd",
            xsd(VALUES + DERIVED, f'targetNamespace="{name}" xmlns="{name}"'),
        )
    query = tmp_path / "q.xq"
    grammar = load_imports([SchemaImport("a", ["a.xsd"]), SchemaImport("b", ["b.xsd"])], query)
    assert {QName("a", "Size"), QName("b", "Size")} <= grammar.types.keys()
    with pytest.raises(SchemaError, match="target namespace is 'a', not 'c'"):
        load_imports([SchemaImport("c", ["a.xsd"])], query)
    with pytest.raises(SchemaError, match=r"cannot find 'c\.xsd'"):
        load_imports([SchemaImport("c", ["c.xsd"])], query)
