"""Pairs that can be proved independent, and pairs that BaseX and Saxon show not to be."""

import pytest

from tests.support.basex import updated
from tests.support.footprints import verdicts
from tests.support.saxon import results
from tests.support.workspace import module_of, write_files
from xqtype.analysis.independence.verdicts import Method

DTD = """
<!ELEMENT r (a*, b, p?)> <!ELEMENT a (b?, c)*> <!ELEMENT b (#PCDATA)> <!ELEMENT c (d)>
<!ELEMENT d EMPTY> <!ELEMENT p (#PCDATA | d)*> <!ATTLIST a k CDATA #IMPLIED n CDATA #IMPLIED>
"""
DOCUMENT = (
    '<r><a k="1" n="2"><b>x</b><c><d/></c></a><a><c><d/></c></a><b>y</b>'
    "<p>s<d/>t<!--c-->u<?i j?></p></r>"
)
FUNCTIONS = """
declare namespace x = "urn:x";
declare function local:all($n) { $n/b, $n/a ! local:all(.) };
declare function local:value($s as xs:string) { $s };
"""
UPDATING = """
declare namespace x = "urn:x";
declare updating function local:drop($n) {
  delete nodes $n/b, for $a in $n/a return local:drop($a)
};
"""

DEPENDENT = [
    ("//note", "insert node <note/> into /r/b"),
    ("count(//note)", "insert node <x><note/></x> into /r/b"),
    ("count(//d)", "insert node /r/a[1] into /r/b"),
    ("count(//@z)", "insert node <x z='1'/> into /r/b"),
    ("count(/r/note)", "rename node /r/b as 'note'"),
    ("count(/r/b)", "rename node /r/b as 'note'"),
    ("count(/r/b/d)", "rename node /r/p as concat('b', '')"),
    ("count(//d[parent::b])", "rename node /r/p as 'b'"),
    ("count(/r/*[self::note])", "rename node /r/p as 'note'"),
    ("[/] instance of array(document-node(element(r)))", "rename node /r as 'z'"),
    ("count(/r/a/@z)", "rename node //@k as 'z'"),
    ("count(/r/p/text())", "delete node /r/p/d"),
    ("count(/r/p/text())", "delete node /r/p/comment()"),
    ("count(/r/b/text())", "replace value of node /r/b/text() with ''"),
    ("count(/r/p/d)", "replace value of node /r/p with 'new'"),
    ("name(/r/*[3])", "delete node /r/a[1]"),
    ("name(/r/*[3])", "insert node <z/> before /r/a[1]"),
    ("count(/r/b/preceding::d)", "replace node /r/a[1]/c with <z/>"),
    ("count(/r/a[. = 'x'])", "replace value of node /r/a/b with 'z'"),
    ("local:value(/r/a[1])", "insert node 'z' into /r/a[1]/c/d"),
    ("count(/r/a[@k = 1])", "replace value of node //@k with 2"),
    ("/r/a", "delete node //@n"),
    ("string(/r/p/comment())", "replace value of node //comment() with 'z'"),
    ("count(//processing-instruction(z))", "rename node //processing-instruction() as 'z'"),
    ("/r/a/b", "insert node attribute x:z { 1 } into /r"),
    ("in-scope-prefixes(/r/b)", "rename node /r as 'x:r'"),
    ("lang('en', /r/b)", "insert node attribute xml:lang { 'en' } into /r"),
    ("count(id('k'))", "insert node attribute xml:id { 'k' } into /r/b"),
    ("path(/r/b)", "insert node <b/> as first into /r"),
    ("has-children(/r/p/d)", "insert node <!--z--> into /r/p/d"),
    ("count(local:all(/r))", "local:drop(/r/a[1])"),
    ("count(for-each(/r/a, function($a) { $a/c }))", "delete node /r/a[1]/c"),
    ("function-lookup(xs:QName('fn:string'), 1)(/r)", "delete node /r/b"),
]
INDEPENDENT = [
    ("/r/b", "delete nodes /r/a/c/d"),
    ("/r/b", "delete nodes //d"),
    ("for $x in /r/a/b return <c>{ $x }</c>", "delete node /r/b"),
    ("/r/a", "insert node <z/> after /r/a[1]"),
    ("//note", "insert node <z/> into /r/b"),
    ("count(/r/*)", "rename node /r/b as 'z'"),
    ("count(/r/a)", "rename node /r/b as 'z'"),
    ("count(/r/a)", "replace value of node /r/a[1] with 'z'"),
    ("string(/r)", "delete nodes (//@k, //comment())"),
    ("string(/r/b)", "insert node <z/> into /r/b"),
    ("data(//@k)", "replace value of node //@n with 3"),
    ("data(//@k)", "insert node attribute z { 1 } into /r/b"),
    ("local:all(/r/a)", "delete nodes //c"),
    ("/r/a/c", "local:drop(/r)"),
    ("/r", "insert node <z/> into <r/>"),
    ("/r", "delete nodes (copy $c := /r modify delete nodes $c/a return $c)/b"),
    ("1 + 1", "delete node /r"),
]


@pytest.fixture
def decide(tmp_path):
    write_files(tmp_path, {"s.dtd": DTD})

    def verdict(query, update, method=Method.CHAINS, schema="s.dtd"):
        options = {"schema": tmp_path / schema if schema else None}
        query = module_of(query, tmp_path / "q.xq", **options)
        update = module_of(update, tmp_path / "u.xq", **options)
        assert not query.parsed.all_errors() + update.parsed.all_errors()
        return verdicts([query], [update], method)[0][0]

    return verdict


def test_the_dependent_pairs_really_are(tmp_path):
    after = updated([(UPDATING, update, [DOCUMENT]) for _, update in DEPENDENT], tmp_path)
    for (query, update), (document,) in zip(DEPENDENT, after, strict=True):
        assert document, update
        one, other = results(FUNCTIONS, query, [DOCUMENT, document])
        assert one != other, (query, update)


@pytest.mark.parametrize(("query", "update"), DEPENDENT)
def test_dependent(query, update, decide):
    for method in Method:
        for schema in ("s.dtd", None):
            assert not decide(FUNCTIONS + query, UPDATING + update, method, schema).independent


@pytest.mark.parametrize(("query", "update"), INDEPENDENT)
def test_independent(query, update, decide):
    assert decide(FUNCTIONS + query, UPDATING + update).independent


def test_the_papers_method_proves_its_first_two_examples_but_not_the_third(decide, tmp_path):
    write_files(tmp_path, {"s.dtd": DTD.replace(", p?", "")})
    variable = "declare variable $doc as element(r) external;"
    examples = [("$doc/b", "$doc/a/c/d"), ("$doc/b", "$doc//d"), ("<c>{$doc/a/b}</c>", "$doc/b")]
    proved = {
        method: [
            decide(variable + query, f"{variable} delete nodes {path}", method).independent
            for query, path in examples
        ]
        for method in Method
    }
    assert proved == {Method.TYPES: [True, True, False], Method.CHAINS: [True, True, True]}


def test_types_of_one_name_alias_only_if_one_node_can_have_both(decide, tmp_path):
    apart = "element r { element a { element n { element x { empty }* } }, "
    apart += "element b { element n { element y { empty }* } } }"
    write_files(
        tmp_path, {"apart.rnc": apart, "alike.rnc": apart.replace("element b", "element a")}
    )
    query, update = "//x/..", "delete nodes //y"
    assert decide("/r/a/n", update, Method.TYPES, "apart.rnc").independent
    assert not decide(query, update, Method.TYPES, "alike.rnc").independent


@pytest.mark.parametrize("method", Method)
@pytest.mark.parametrize(
    "query", ["name($n/..)", "count($n/ancestor::*)", "root($n) instance of document-node()"]
)
def test_a_node_from_outside_can_be_cut_loose(query, method, decide):
    variable = "declare variable $n as element(b) external;"
    assert not decide(variable + query, "delete nodes /r/a/b", method).independent


def test_documents_differ_only_if_their_file_names_do(decide):
    assert decide("doc('one.xml')//b", "delete nodes doc('two.xml')//b").independent
    for other in ("doc('../x/ONE.xml')", "doc(string(/r))", "collection('c')", "."):
        assert not decide("doc('one.xml')//b", f"delete nodes {other}//b").independent


def test_a_root_that_the_schema_lacks_proves_nothing(decide):
    assert not decide("/a/b", "delete nodes /a/b").independent


def test_no_proof_rests_on_samples(decide, tmp_path):
    write_files(tmp_path, {"sample.xml": DOCUMENT})
    assert decide("/r/b", "delete nodes //d").independent
    assert not decide("/r/b", "delete nodes //d", schema="sample.xml").independent


@pytest.mark.parametrize(
    "code",
    [
        "local:missing(/r/a)",
        "declare function local:f() external; local:f()",
        "import module namespace m = 'urn:m' at 'missing.xqm'; m:f()",
        "declare variable $f as function(*) external; $f()",
        "db:open('d')/r/a",
        "db:replace('d', 'x.xml', <r/>)",
        "xquery:eval('/r/b')",
        "put(<r/>, 'x.xml')",
        'xquery version "1.0-ml"; xdmp:node-delete(/r/a)',
        "import module namespace u = 'http://exist-db.org/xquery/util'; update delete /r/a",
    ],
)
def test_unknown_code_may_read_and_change_anything(code, decide):
    assert "line 1 of u.xq" in decide("/r/b", code).reason
    assert not decide("/r/b", code).independent
    assert not decide(code, "delete node /r/b").independent


@pytest.mark.parametrize(
    ("query", "update", "reason"),
    [
        ("1,\n/r/a/b", "delete nodes //b", "changes /r/a/b, which q.xq reads at line 2"),
        ("/r/a", "delete nodes /r/a/c", "changes /r/a/c, and so /r/a, which q.xq reads at line 1"),
        (
            "/r/b/z",
            "insert node <z/> into /r/b",
            "changes /r/b (by adding z), which q.xq reads at line 1",
        ),
    ],
)
def test_reasons(query, update, reason, decide):
    assert decide(query, update).reason == reason
