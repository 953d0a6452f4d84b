"""What is left of a document, where XQuery is subtler than the paper's language."""

import pytest

from tests.support.cli import xqtype
from tests.support.saxon import parsed, result_on
from tests.support.workspace import write_files

DTD = """
<!ELEMENT r (p | s | e)*> <!ATTLIST r xml:lang CDATA #IMPLIED xml:base CDATA #IMPLIED>
<!ELEMENT p (#PCDATA | k)*> <!ATTLIST p id ID #IMPLIED to IDREFS #IMPLIED v CDATA "given">
<!ELEMENT k (#PCDATA)> <!ELEMENT s (p | s)*> <!ELEMENT e EMPTY>
<!ENTITY word "<k>w &amp;amp; 100&#37;</k>"> <!ENTITY quote '"'>
"""
DOCUMENT = """<?first?><!DOCTYPE r SYSTEM "s.dtd" [<!--in the DTD--><!ATTLIST e v CDATA "own">]>
<!--top--><r xml:lang="en" xml:base="urn:base">
 <p id="one" v="&quote;&lt;&#9;&#10;&#13;"
   >x<k>in</k>y<!--<&>-->z<?i <&>?><![CDATA[<&]]>]]&gt;&#13;</p>
 <s> <p to=" one  two ">&word;</p> <s/> <s><p id="two"/></s> </s>
 <e/>
</r><!--end-->"""


@pytest.fixture
def prune(tmp_path):
    """Checks that Saxon sees no difference, and returns the root element that is left."""

    def run(query, document=DOCUMENT, **files):
        write_files(tmp_path, {"s.dtd": DTD, "q.xq": query, "in.xml": document} | files)
        source, output = tmp_path / "in.xml", tmp_path / "elsewhere" / "in.xml"
        outcome = xqtype("prune", source, "--query", tmp_path / "q.xq", "-o", f"{output.parent}/")
        assert outcome.status == 0, outcome.err
        before, after = (result_on(tmp_path / "q.xq", parsed(each)) for each in (source, output))
        assert before == after
        text = output.read_text("utf-8")
        inherited = ' xml:lang="en" xml:base="urn:base"'
        return text[text.index("<r") :].strip().replace(inherited, "")

    return run


@pytest.mark.parametrize(
    ("query", "left"),
    [
        ("1 + 1", "<r/>"),
        ("count(//k)", "<r><p><k/></p><s><p><k/></p></s></r>"),
        ("count(/r/s/s/p)", "<r><s><s><p/></s></s></r>"),
        ("count(/r/s/s[2]/p)", "<r><s><s/><s><p/></s></s></r>"),
        ("for $s in /r/s/s return count($s/p)", "<r><s><s/><s><p/></s></s></r>"),
        ("count(/r/s/s[not(p)])", "<r><s><s/><s><p/></s></s></r>"),
        ("string(/r/s/p)", "<r><s><p><k>w &amp;amp; 100%</k></p></s></r>"),
        ("data(/r/s/p/@v), data(//e/@v)", '<r><s><p v="given"/></s><e v="own"/></r>'),
        ("data(//@to)", '<r><s><p to="one two"/></s></r>'),
        ("count(id('two'))", '<r><p id="one"/><s><s><p id="two"/></s></s></r>'),
        ("lang('en', //e), base-uri(//e)", "<r><e/></r>"),
        ("count(//e/ancestor::*[last()])", "<r><e/></r>"),
        ("count(/r/e/preceding-sibling::p)", "<r><p/><e/></r>"),
        ("//processing-instruction(i)", "<r><p><?i <&>?></p></r>"),
        (
            "declare function local:f($n) { $n/s ! (1, local:f(.)) }; local:f(/r)",
            "<r><s><s/><s/></s></r>",
        ),
        ("let $f := function($n) { count($n/e) } return $f(/r)", "<r><e/></r>"),
        (
            "/r/* ! (typeswitch (.) case element(p) | element(s) return 1 default return .)",
            '<r><p/><s/><e v="own"/></r>',
        ),
        ("count(map { 1: [/r] }?1?*/e)", "<r><e/></r>"),
    ],
)
def test_what_is_left(query, left, prune):
    assert prune(query) == left


def test_text_nodes_stay_apart(prune):
    assert prune("count(/r/p/text())").startswith("<r><p>x<k/>y<!---->z<?i?>")


@pytest.mark.parametrize(
    "query",
    [
        ".",
        "/r/p",
        "/r/s",
        "/node()[not(self::*)]",
        "count(/r/s/text()), string(/r)",
        "idref('two')/../@v",
        "//k ! path()",
        "typeswitch (/r/*) case element(p) | element(s) return 1 default $all return $all",
        "for $n in /r/* group by $k := 1 return typeswitch ($n) case element() return 1 "
        "default return $n",
        "<x>{ /r/s }</x>//k",
        "deep-equal(/r/s/s[1], /r/s/s[2])",
        "try { error(xs:QName('e'), '', /r/s) } catch * { $err:value//k }",
        "function-lookup(xs:QName('fn:string'), 1)(/r)",
    ],
)
def test_the_result_stays(query, prune):
    assert prune("declare namespace err = 'http://www.w3.org/2005/xqt-errors';" + query)


def test_a_small_document_gets_only_the_declarations_of_its_own_elements(prune, tmp_path):
    prune(".", '<!DOCTYPE r SYSTEM "s.dtd"><r> <e/> </r>')
    assert "[\n<!ELEMENT r (_)*>\n]>" in (tmp_path / "elsewhere" / "in.xml").read_text()


def test_namespaces_and_prefixes_stay(prune):
    document = (
        '<r xmlns="urn:a" xmlns:u="urn:u"><b xmlns:v="urn:v"/><u:c xmlns="" u:k="1"><d/></u:c></r>'
    )
    left = prune("//d, data(//@*:k)", document)
    assert left == '<r xmlns="urn:a" xmlns:u="urn:u"><u:c xmlns="" u:k="1"><d/></u:c></r>'


def test_functions_in_modules_are_followed(prune):
    library = "module namespace m = 'urn:m'; declare function m:f($r) { count($r/e) };"
    query = "import module namespace m = 'urn:m' at 'm.xqm'; m:f(/r)"
    assert prune(query, **{"m.xqm": library}) == "<r><e/></r>"


def test_derived_types_and_wildcards(prune):
    schema = """<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:t"
      xmlns:t="urn:t" elementFormDefault="qualified">
      <complexType name="A"/>
      <complexType name="B"><complexContent><extension base="t:A">
        <sequence><element name="x"/></sequence></extension></complexContent></complexType>
      <element name="r"><complexType><sequence><element name="a" type="t:A"/>
        <any namespace="##other" processContents="skip" maxOccurs="2"/>
      </sequence></complexType></element></schema>"""
    start = '<r xmlns="urn:t" xmlns:i="http://www.w3.org/2001/XMLSchema-instance"'
    content = '<a i:type="B"><x/></a><o xmlns="urn:o"><x/></o><o xmlns="urn:o"/>'
    left = prune(
        "count(//*:x)", f'{start} i:schemaLocation="urn:t s.xsd">{content}</r>', **{"s.xsd": schema}
    )
    assert left == f'{start}><a><x/></a><o xmlns="urn:o"><x/></o></r>'


def test_an_element_that_only_its_content_can_type(prune):
    schema = "element r { (element a { element x { text } } | element a { element y { text } })* }"
    document = '<?xml-model href="s.rnc"?><r><a><y>1</y></a><a><x>2</x></a></r>'
    assert prune("/r/a[2]/x", document, **{"s.rnc": schema}) == "<r><a/><a><x>2</x></a></r>"


def test_a_deep_document_over_many_chunks(prune, monkeypatch):
    monkeypatch.setattr("xqtype.analysis.pruning.reading._CHUNK", 64)
    monkeypatch.setattr("xqtype.analysis.pruning.automaton._MOST_STATES", 2)
    empty, full = ("<s>" * 50 + inner + "</s>" * 50 for inner in ("<p/>", "<p><k>é</k></p>"))
    assert prune("//k", f"<!--{'é' * 99}--><r>{empty}{full}{empty}</r>") == f"<r>{full}</r>"
