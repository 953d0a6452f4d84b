import pytest

from tests.support.grammars import XSI, written, xsd
from xqtype.analysis.matching.counting import count_cases
from xqtype.analysis.matching.selecting import SelectionError
from xqtype.schema.errors import SchemaError
from xqtype.schema.xsd.validation import Validator

SCHEMA = xsd("""
<xs:simpleType name="Currency"><xs:restriction base="xs:string"/></xs:simpleType>
<xs:simpleType name="Code"><xs:union memberTypes="xs:integer xs:date"/></xs:simpleType>
<xs:simpleType name="Codes"><xs:list itemType="Code"/></xs:simpleType>
<xs:complexType name="Price"><xs:simpleContent><xs:extension base="xs:decimal">
  <xs:attribute name="currency" type="Currency" default="EUR"/>
</xs:extension></xs:simpleContent></xs:complexType>
<xs:complexType name="AuctionItem"><xs:sequence>
  <xs:element name="name" type="xs:string"/>
  <xs:element name="price" type="Price" nillable="true"/>
  <xs:element name="codes" type="Codes" minOccurs="0"/>
</xs:sequence><xs:attribute name="sold" type="xs:boolean"/></xs:complexType>
<xs:complexType name="CarAuctionItem"><xs:complexContent><xs:extension base="AuctionItem">
  <xs:sequence><xs:element name="make" type="xs:string"/></xs:sequence>
</xs:extension></xs:complexContent></xs:complexType>
<xs:element name="item" type="AuctionItem"/>
<xs:element name="car" type="CarAuctionItem" substitutionGroup="item"/>
<xs:element name="site"><xs:complexType><xs:sequence>
  <xs:element ref="item" maxOccurs="unbounded"/>
  <xs:any namespace="##other" processContents="skip" minOccurs="0"/>
</xs:sequence></xs:complexType></xs:element>
""")
DOCUMENT = f"""<site {XSI}>
  <item xsi:type="CarAuctionItem" sold="false">
    <name>Van</name><price currency="USD">81<!--c-->99.00</price><make>M</make></item>
  <item sold="1"><name>Bear</name><price>9.95</price><codes>7 2001-02-03</codes></item>
  <car><name>Coupé</name><price xsi:nil="true"/><make>N</make></car>
  <?note x?><o:other xmlns:o="urn:o" k="1"/>
</site>"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("auction")


@pytest.fixture(scope="module")
def match(folder):
    validator = Validator(written(folder, "s.xsd", SCHEMA))

    def run(select, *cases, loop=None, texts=(DOCUMENT,)):
        documents = [written(folder, f"{n}.xml", text) for n, text in enumerate(texts)]
        return count_cases(validator, documents, cases, select, loop)

    return run


@pytest.mark.parametrize(
    ("select", "case", "expected"),
    [
        ("/site/item[1]", "element(*, AuctionItem)", True),
        ("/site/item[2]/price", "element(*, Price)", True),
        ("/site/item[2]/price", "element(*, xs:decimal)", True),
        ("(//@currency)[1]", "element(*, Currency)", False),  # The paper says true.
        ("(//@currency)[1]", "attribute(*, Currency)", True),
        ("data(/site/item[2]/price)", "xs:string", False),  # The paper says true.
        ("data(/site/item[2]/price)", "xs:decimal", True),
        ("data(//@currency)[1]", "Currency", True),
        ("string((//@currency)[1])", "Currency", False),
        ("/site/item", "element(item, CarAuctionItem)+", False),
        ("/site/item", "element(item, AuctionItem)+", True),
        ("/site/item", "element(item)?", False),
        ("//item | //car", "element(item)*", False),
        ("//item | //car", "schema-element(item)+", True),
        ("//item[1]", "schema-element(car)", False),
        ("//car/price", "element(price, Price)", False),
        ("//car/price", "element(price, Price?)", True),
        ("//car/price", "element(price)", True),
        ("data(//car/price)", "empty-sequence()", True),
        ("/", "document-node(schema-element(site))", True),
        ("/", "document-node(element(item))", False),
        ("/site/node()", "(element() | processing-instruction(note))+", True),
        ("//comment(), //name/text()", "node()+", True),
        ("//*:other/@k", "attribute(k, xs:untypedAtomic)", True),
        ("1, /site", "node()*", False),
        ("1, /site, map {}, [1]", "item()+", True),
        ("map {}, [1]", "function(*)+", True),
        # A union is no single range of ranks.
        ("1, 1e0, xs:float(1)", "xs:numeric+", True),
        ("data(//codes)", "Code+", True),
        ("data(//codes), xs:duration('P1D')", "Code+", False),
        ("data(//codes)", "xs:integer+ | xs:date+", False),
        # The paths themselves see the annotations.
        ("//item[@sold = true()][price < 10]", "element()", True),
        ("//element(*, CarAuctionItem)", "element(){2}", True),
        ("/site/schema-element(item)", "element(){3}", True),
        ("//*/attribute(*, Currency)", "attribute(){3}", True),
        ("//item/@*[. instance of attribute(*, xs:boolean)+]", "attribute(sold){2}", True),
        ("/site/*[. instance of element(*, CarAuctionItem)]", "element(){2}", True),
        ("/site[item instance of element(*, AuctionItem)+]", "element()", True),
    ],
)
def test_instance_of(match, select, case, expected):
    assert match(select, case, loop=".") == [expected, not expected]


def test_each_node_takes_the_first_case_that_fits(match):
    cases = ["element(*, CarAuctionItem)", "element(*, AuctionItem)", "element(car)"]
    assert match("/site/*", *cases) == [2, 1, 0, 1]
    assert match("/site/*", *cases, texts=[DOCUMENT] * 2) == [4, 2, 0, 2]


def test_iterations_with_an_empty_sequence_are_kept(match):
    assert match("make", "element(make)+", "element(name)?", loop="/site/*") == [2, 2, 0]
    assert match("make", "element(make)", loop="/site/*") == [2, 2]


def test_an_invalid_document_is_named_with_its_line(match):
    with pytest.raises(SchemaError, match=r"0\.xml:5: not valid: .*'cost'"):
        match("/", "node()", texts=[DOCUMENT.replace('<price xsi:nil="true"/>', "<cost/>")])
    with pytest.raises(SchemaError, match=r"0\.xml:4: not valid: .*cheap"):
        match("/", "node()", texts=[DOCUMENT.replace("9.95", "cheap")])
    with pytest.raises(SchemaError, match=r"0\.xml:1: not valid: .*unknown"):
        match("/", "node()", texts=["<unknown/>"])


@pytest.mark.parametrize(
    ("select", "case", "message"),
    [
        ("//[", "node()", "XPST0003"),
        ("data(/site)", "node()", "FOTY0012"),
        ("/", "element(*, Nothing)", "no type `Nothing`"),
        ("/", "text(), comment()", "not a sequence type"),
        ("/", "a[]", "ranks cannot decide"),
    ],
)
def test_a_faulty_path_or_case(match, select, case, message):
    with pytest.raises(SelectionError, match=message):
        match(select, case)


def test_a_path_reads_no_other_resource(match, folder):
    with pytest.raises(SelectionError):
        match(f"unparsed-text('{(folder / 's.xsd').as_uri()}')", "xs:string")
