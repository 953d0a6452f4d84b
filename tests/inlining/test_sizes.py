"""Where full expansion would be huge, there is a function for each type."""

from tests.support.data import shared_data
from tests.support.saxon import results_in_place
from tests.support.workspace import write_files

LEVELS = 10


def test_a_schema_that_doubles_at_each_level(project):
    rules = [
        f"<!ELEMENT a{at} (a{at + 1}?, b{at + 1}?)> <!ELEMENT b{at} (b{at + 1}?, a{at + 1}?, t?)>"
        for at in range(LEVELS)
    ]
    leaves = [f"<!ELEMENT {name} (#PCDATA)>" for name in (f"a{LEVELS}", f"b{LEVELS}", "t")]
    write_files(project.folder, {"wide.dtd": "\n".join(["<!ELEMENT r (a0, b0)>", *rules, *leaves])})
    query = """
        declare function local:f($n) { if ($n/self::t) then $n else <x>{$n/* ! local:f(.)}</x> };
        local:f(/r)"""
    out = project.run(query, "--remove-unused", schema="wide").out
    assert LEVELS < out.count("declare function") <= 2 * LEVELS + 1
    assert "declare function local:f-b3($n as element(b3)) as element(x) {" in out
    document = "<r><a0><b1><t>x</t></b1></a0><b0><t>y</t></b0></r>"
    assert results_in_place(out, project.folder, document) == results_in_place(
        query, project.folder, document
    )


def test_in_tei_the_types_share_one_dispatch(project):
    query = """
        declare namespace tei = "http://www.tei-c.org/ns/1.0";
        declare function local:html($node as node()) as item()* {
          typeswitch ($node)
            case text() return $node
            case element(tei:teiHeader) return ()
            case element(tei:p) return <p>{local:children($node)}</p>
            case element(tei:hi) return <b>{local:children($node)}</b>
            case element(tei:para) return <never/>
            default return local:children($node)
        };
        declare function local:children($node) { $node/node() ! local:html(.) };
        local:html(/tei:TEI)"""
    schema = shared_data("tei", "tei_all.rng")
    _, out, err = project.run(query, "--remove-unused", "--schema", schema, schema=None)
    assert err == ""
    assert "declare function local:html-p($node as element(tei:p)) as element(p) {" in out
    assert "<never/>" not in out
    document = """<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader/><text><body>
        <div><head>h</head><p>a<hi>b<!--c--></hi></p></div></body></text></TEI>"""
    assert results_in_place(out, project.folder, document) == results_in_place(
        query, project.folder, document
    )
