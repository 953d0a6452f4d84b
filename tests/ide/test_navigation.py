import pytest

from tests.support.ide import LIBRARY_DTD, bracketed, marked_module, marked_project
from xqtype.ide import calls
from xqtype.ide.cursor import Located, units_in
from xqtype.ide.definition import definitions
from xqtype.ide.links import links_in
from xqtype.ide.references import references
from xqtype.ide.search import search

LIBRARY = """module namespace lib = "urn:lib";
declare variable $lib:size := lib:leaf();
declare function lib:leaf() { 1 };
declare function lib:tree-size($n) { lib:leaf() + lib:tree-size(lib:leaf()) + count($n) };"""
IMPORT = 'import module namespace x = "urn:lib" at "lib.xqm";'
XSD = """<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
  <xs:element name="r"><xs:complexType><xs:sequence>
    <xs:element name="item" type="xs:string"/>
    <xs:element name="box"><xs:complexType><xs:sequence>
      <xs:element name="item" type="xs:integer"/>
    </xs:sequence>
    <xs:attribute name="id"/>
    </xs:complexType></xs:element>
  </xs:sequence></xs:complexType></xs:element>
</xs:schema>"""


def unbracketed(marked):
    return marked.replace("«", "").replace("»", "")


def places(module, offset):
    found = definitions(module, offset)
    return [
        (each.module.path.name, each.module.text[slice(*each.span)])
        if isinstance(each, Located)
        else (each.path.name, each.line)
        for each in (found.places if found else ())
    ]


@pytest.mark.parametrize(
    "marked",
    [
        "let $x := 1 let «$x» := $x return $x$0",
        "let «$x» := 1 let $x := $0$x return $x",
        "for $x at «$i» in 1 return function($x) { $i$0+1 }",
        "declare variable «$g» := 1; declare function local:f() { $0$g }; 1",
        "declare function local:f() { 1 }; declare function «local:f»($a) { 1 }; local:f$0(1)",
        "declare function «local:f»($a) { 1 }; 1 => local:$0f()",
        "declare function «local:f»($a) { 1 }; local:$0f#1",
        "declare function «local:f»($a, $b) { 1 }; local:$0f(",
        "declare namespace «p» = 'urn:p'; /$0p:a",
        "declare namespace «p» = 'urn:p'; declare function p:f() { 1 }; $0p:f()",
        "declare namespace p = 'urn:p'; <a xmlns:«p»='urn:q'><$0p:b/></a>",
        "(: xqtype: type «T» = t[] :) (: xqtype: expect T$0* :) ()",
        "co$0unt(1)",
        "$0$undeclared",
        "1 $0+ 1",
        "$0",
    ],
)
def test_the_definition_is_in_brackets(marked):
    module, offset = marked_module(unbracketed(marked))
    found = definitions(module, offset)
    spans = [each.span for each in found.places] if found else []
    assert bracketed(module.text, spans) == marked.replace("$0", "")


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        (f"{IMPORT} x:le$0af()", ("lib.xqm", "lib:leaf")),
        (f"{IMPORT} $x:si$0ze", ("lib.xqm", "$lib:size")),
        (f"{IMPORT} $0x:leaf()", ("q.xq", "x")),
        (IMPORT.replace(" x ", " $0x "), ("lib.xqm", "lib")),
        (IMPORT.replace("lib.xqm", "lib$0.xqm"), ("lib.xqm", "lib")),
        (IMPORT.replace("urn:", "urn:$0"), ("lib.xqm", "lib")),
        ('(: xqtype: schema "s$0.xsd" :) 1', ("s.xsd", 1)),
        ('(: xqtype: schema "s.xsd" :) /r/it$0em', ("s.xsd", 3)),
        ('(: xqtype: schema "s.xsd" :) /r/box/it$0em', ("s.xsd", 5)),
        ('(: xqtype: schema "s.xsd" :) //@i$0d', ("s.xsd", 7)),
        ('(: xqtype: schema "s.xsd" :) //item/parent::b$0ox[@id]', ("s.xsd", 4)),
        ('(: xqtype: schema "s.xsd" :) . instance of element(b$0ox)', ("s.xsd", 4)),
        ('(: xqtype: schema "s.xsd" :) declare function local:f($n) { $n/b$0ox }; 1', ("s.xsd", 4)),
    ],
)
def test_definitions_in_other_files(tmp_path, marked, expected):
    module, offset, _ = marked_project(tmp_path, {"q.xq": marked, "lib.xqm": LIBRARY, "s.xsd": XSD})
    assert places(module, offset) == [expected]


def test_a_step_leads_to_each_declaration_that_it_selects():
    lines = LIBRARY_DTD.read_text().split("\n")
    found = places(*marked_module("//chapter/$0*", schema=LIBRARY_DTD))
    assert [lines[line - 1].split()[1] for _, line in found] == ["title", "para"]


@pytest.mark.parametrize(
    "marked",
    [
        "let «$x» := 1 return («$0$x», let $x := «$x» return $x, '$x')",
        "for «$x» in 1 group by «$x» order by «$x$0» return 1",
        "declare variable «$g» := 1; «$g$0», let $g := 1 return $g",
        "declare function «local:f»() { «local:$0f»#0 }; declare function local:f($a) { 1 };\n"
        "«local:f»(), local:f(1)",
        "«co$0unt»(«fn:count»(1))",
        "declare namespace «$0p» = 'urn:p'; <«p»:a «p»:b=''>{«p»:*}</«p»:a>, 'p:a'",
    ],
)
def test_the_references_are_in_brackets(marked):
    module, offset = marked_module(unbracketed(marked))
    found = references(module, offset)
    assert bracketed(module.text, [each.span for each in found]) == marked.replace("$0", "")
    declarations = [each for each in found if each.is_declaration]
    assert declarations == ([] if "count" in module.text else found[:1])


def test_references_come_from_every_module_that_imports_this_one(tmp_path):
    files = {
        "lib.xqm": LIBRARY.replace("$lib:size", "$lib:$0size"),
        "a.xq": f"{IMPORT} $x:size",
        "unrelated.xq": 'declare namespace x = "urn:lib"; declare variable $x:size := 1; $x:size',
    }
    found = references(*marked_project(tmp_path, files))
    assert [(each.module.path.name, each.module.text[slice(*each.span)]) for each in found] == [
        ("a.xq", "$x:size"),
        ("lib.xqm", "$lib:size"),
    ]


def test_a_call_that_leaves_out_a_default_is_a_reference():
    marked = "declare function «local:$0f»($a, $b := 1) { 1 }; «local:f»(1), «local:f»(1, 2)"
    module, offset = marked_module(unbracketed(marked), dialect="basex")
    spans = [each.span for each in references(module, offset)]
    assert bracketed(module.text, spans) == marked.replace("$0", "")


def test_the_call_hierarchy(tmp_path):
    files = {"lib.xqm": LIBRARY, "q.xq": f"{IMPORT} x:le$0af(), x:tree-size#1"}
    module, offset, index = marked_project(tmp_path, files)

    def counted(found):
        return {caller.entry.title: len(spans) for caller, spans in found.items()}

    leaf = calls.function_at(module, offset)
    incoming = calls.incoming(leaf.module, leaf.entry.name_span.start, index)
    assert counted(incoming) == {"$lib:size": 1, "lib:tree-size#1": 2, "query body": 1}
    assert counted(calls.outgoing(module, offset)) == {"lib:leaf#0": 1, "lib:tree-size#1": 1}
    outgoing = calls.outgoing(leaf.module, len(LIBRARY) - 1)
    assert counted(outgoing) == {"lib:leaf#0": 2, "lib:tree-size#1": 1}


def test_links_lead_only_to_files_that_exist(tmp_path):
    marked = """import module namespace x = "urn:lib" at "«lib.xqm»", "gone.xqm";
        import schema "" at "«s.xsd»"; (: xqtype: schema "«s.xsd»" :)
        doc('«d.xml»'), doc("gone.xml"), doc("http://example.org/d.xml"), "d.xml"$0"""
    files = {"q.xq": unbracketed(marked), "lib.xqm": LIBRARY, "s.xsd": XSD, "d.xml": "<r/>"}
    module, _, _ = marked_project(tmp_path, files)
    links = [link for unit, start in units_in(module) for link in links_in(module, unit, start)]
    assert bracketed(module.text, [each.span for each in links]) == marked.replace("$0", "")
    assert [each.path.name for each in links] == ["lib.xqm", "s.xsd", "s.xsd", "d.xml"]


def test_a_search_follows_the_files_and_puts_the_closest_name_first(tmp_path):
    module, _, index = marked_project(tmp_path, {"lib.xqm": LIBRARY, "q.xq": "$0 1"})

    def titles(query):
        return [entry.title for _, entry in search(index, query)]

    assert titles("size") == ["$lib:size", "lib:tree-size#1"]
    assert titles("trs") == titles("ee-s") == ["lib:tree-size#1"]
    module.workspace.open(module.path, "declare function local:getSize() { 1 }; 1")
    (tmp_path / "lib.xqm").unlink()
    assert titles("size") == titles("") == ["local:getSize#0"]
