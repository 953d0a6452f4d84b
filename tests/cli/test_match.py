import pytest

from tests.support.cli import xqtype
from tests.support.grammars import written, xsd

SCHEMA = xsd(
    """<xs:complexType name="Base"/>
    <xs:complexType name="Derived"><xs:complexContent><xs:extension base="t:Base"/>
    </xs:complexContent></xs:complexType>
    <xs:element name="r"><xs:complexType><xs:choice maxOccurs="unbounded">
      <xs:element name="a" type="t:Base"/><xs:element name="b" type="t:Derived"/>
    </xs:choice></xs:complexType></xs:element>""",
    'targetNamespace="urn:t" xmlns:t="urn:t" elementFormDefault="qualified"',
)


@pytest.fixture
def match(tmp_path):
    def invoke(*arguments, document='<r xmlns="urn:t"><a/><b/><b/></r>', schema=SCHEMA):
        path = written(tmp_path, "d.xml", document) if document else tmp_path / "gone.xml"
        schema = written(tmp_path, "s.xsd", schema)
        return xqtype("match", path, "--schema", schema, *arguments)

    return invoke


def test_text_has_a_line_for_each_case(match):
    status, out, _ = match("--select", "//*", "--case", "element(b)", "--case", "element(*, Base)")
    assert (status, out) == (0, "2  element(b)\n1  element(*, Base)\n1  default\n")


def test_json_counts_iterations(match):
    case = "element(*, t:Base)+"
    run = match("--for", "//t:*", "--select", "*", "--case", case, "--format", "json")
    assert run.json == [{"case": case, "count": 1}, {"case": "default", "count": 3}]


@pytest.mark.parametrize(
    ("select", "files", "status", "message"),
    [
        ("/", {"document": '<r xmlns="urn:t">\n<c/></r>'}, 1, "d.xml:2: not valid"),
        ("/", {"document": "<r>"}, 1, "d.xml:1: not well-formed"),
        ("/", {"document": None}, 2, "gone.xml: no such file"),
        ("/", {"schema": "<r/>"}, 2, "not an XML Schema"),
        ("1 +", {}, 2, "XPST0003"),
    ],
)
def test_faults(match, select, files, status, message):
    found, out, err = match("--select", select, "--case", "node()", **files)
    assert (found, out) == (status, "")
    assert message in err
