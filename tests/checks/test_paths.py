import pytest

from tests.support.data import shared_data
from tests.support.findings import fixed_texts, only
from tests.support.workspace import codes, module_of, write_files

SITE = """<!ELEMENT site (people)>
<!ELEMENT people (person*)>
<!ELEMENT person (name)>
<!ATTLIST person id CDATA #REQUIRED>
<!ELEMENT name (#PCDATA)>"""


@pytest.fixture
def dtd(tmp_path):
    return write_files(tmp_path, {"site.dtd": SITE}) / "site.dtd"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("/site/peple", "/site/people"),
        ("/site/person[1]", "/site/people/person[1]"),
        ("/site/@id", "/site/people/person/@id"),
        ("//person[id = 1]", "//person[@id = 1]"),
        ("//person/@name", "//person/name"),
        ("//id", "//@id"),
        ("//name/parent::persn", "//name/parent::person"),
    ],
)
def test_the_fix_for_a_dead_path(text, expected, dtd):
    assert fixed_texts(text, "dead-path", schema=dtd) == [expected]
    assert codes(module_of(expected, schema=dtd)) == []


def test_the_message_names_the_parent_and_the_schema(dtd):
    assert only("/site/person", "dead-path", schema=dtd).message == (
        "`person` selects nothing: `site` has no child `person` in site.dtd. "
        "Did you mean `people/person`?"
    )


def test_a_missing_prefix_is_added_and_declared_if_need_be(tmp_path):
    sample = write_files(tmp_path, {"s.xml": '<a xmlns="urn:s"><b/></a>'}) / "s.xml"
    bound = 'declare namespace s = "urn:s"; /s:a/b'
    assert fixed_texts(bound, "dead-path", schema=sample) == [bound.replace("/b", "/s:b")]
    assert fixed_texts("/a", "dead-path", schema=sample) == [
        'declare namespace ns = "urn:s";\n/ns:a'
    ]


def test_an_unknown_name_is_mended_from_the_whole_schema(dtd):
    text = "declare function local:f($x) { $x/preson }; 1"
    assert fixed_texts(text, "unknown-name", schema=dtd) == [text.replace("preson", "person")]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("/a/c", "dead-path"),
        ("declare function local:f($x) { $x/c }; 1", "unknown-name"),
        ("typeswitch (/a/*) case element(c) return 1 default return 2", "unreachable-case"),
        ("/a/* treat as element(c)+", "XPDY0050"),
        ("(: xqtype: expect element(c)* :) /a/*", "unmet-expectation"),
    ],
)
def test_what_rests_on_samples_is_a_warning_that_says_so(text, code, tmp_path):
    sample = write_files(tmp_path, {"s.xml": "<a><b/></a>"}) / "s.xml"
    finding = only(text, code, schema=sample)
    assert finding.severity == "warning"
    assert "the samples" in finding.message


def test_an_unreachable_case_is_removed_unless_it_is_the_only_one():
    cases = "typeswitch (1)\n  case xs:string return 1\n{}  default return 3"
    other = "  case xs:integer return 2\n"
    assert fixed_texts(cases.format(other), "unreachable-case") == [
        f"typeswitch (1)\n{other}  default return 3"
    ]
    assert fixed_texts(cases.format(""), "unreachable-case") == []


def test_the_benchmark_queries_have_one_mistake():
    xmark = shared_data("xmark")
    found = {
        query.stem: codes(module_of(query.read_text(), schema=xmark / "auction.dtd"))
        for query in (xmark / "queries").glob("*.xq")
    }
    assert len(found) == 58
    assert {name: each for name, each in found.items() if each} == {"C7": ["dead-path"]}


def test_a_declared_element_may_be_the_root(dtd):
    assert 'say so with `root "people"`' in only("/people", "dead-path", schema=dtd).message
    assert "say so" not in only("/site/person", "dead-path", schema=dtd).message
