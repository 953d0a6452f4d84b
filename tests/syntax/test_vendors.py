import pytest

from tests.support.syntax import errors, vendor_uses
from xqtype.syntax.module import parse
from xqtype.syntax.vendors import VENDOR_KINDS

SAMPLES = {
    "basex": [
        "declare fixed default element namespace 'u'; 1",
        "declare context value as item()* := (); 1",
        "declare type t as enum('a', 'b'); 1",
        "declare record r(a as xs:int, 'b c'? := 1); 1",
        "declare %a(true(), -1) function f($a := 1) { f(a := 2) }; 1",
        "for member $m in [] while $m trace $m return 1",
        "for key $k value $v in {'a': 1, $m} return 1",
        "let $($a, $b) := (1, 2) return 1",
        "for tumbling window $w in 1 end $e return 1",
        "for tumbling window $w in 1 start $s return 1",
        "if (1) then 2",
        "if (1) { 2 } else if (3) { 4 } else { 5 }",
        "$a ?: $b ?? 1 !! 2",
        "updating $f(1)",
        "switch () case 1, 2 return 3 default return 4",
        "switch (1) { case 1 return 3 default return 4 }",
        "typeswitch (1) { case (xs:int | xs:date) return 1 default return 2 }",
        "try { 1 } finally { () }",
        "replace nodes a with 1, replace value of nodes a with 1, rename nodes a as 'b'",
        "a precedes b otherwise 0xFF × 1_000",
        "$a +:= $b coerce to record(a, *)",
        "$a update { delete node b } transform with {} transform with {}",
        "1 -> (. + 1) =!> f() => fn { . }()",
        "following-or-self::(a | b)/child::{ 'c' }/jnode()",
        "$m?'a'?$k =?> method(#xml:lang)",
        "fn($a, $b as fn(*)) as fn($c as item()) as item() { `{ $a }``{{` }",
        "1 cast as enum('a')",
        "element(a | p:*), document-node(a), . instance of map((xs:int | xs:date), item())",
        "declare ft-option using stemming using language 'en'; 1",
        "for $a score $s in a let score $t := 1 return 1",
        "a contains text 'b' all words ftand ftnot { $c } ordered window 2 words",
        "a contains text ('b' ftor 'c') using no stop words using fuzzy weight { 1 }",
    ],
    "exist": [
        "declare variable $a as map() := 1, 2; $a",
        "update insert <a/> following $b, update delete $a, update value $a with 1",
        "update replace $a with $b, update rename $a as 'b'",
        "declare variable $a { 1 }; 1",
        "try { 1 } catch * ($code, $text) { 2 }",
    ],
    "marklogic": [
        "declare private variable $a := 1; try { 1 } catch ($e) { 2 }",
        "declare %a() function f() { 1 }; 1",
        "xquery version '1.0-ml'; 1;\nxquery version '1.0-ml'; import module 'm'; 2;",
        "object-node { 'a': array-node { null-node {} } }/array-node('a')/text('b')",
        "binary { 'FF' } instance of binary()",
        "property::a, namespace::*, '&nbsp;'",
        "validate as t { . } treat as document-node(object-node()), . treat as schema-type()",
    ],
}


@pytest.mark.parametrize(
    ("dialect", "query"), [(dialect, query) for dialect in SAMPLES for query in SAMPLES[dialect]]
)
def test_vendor_syntax_parses_and_names_its_dialect(dialect, query):
    assert errors(query) == []
    assert {dialect in use.extension.dialects for use in vendor_uses(parse(query))} == {True}


def test_the_samples_show_every_extension():
    shown = set()
    for unit in (u for queries in SAMPLES.values() for q in queries for u in parse(q).units):
        spans = {(use.start, use.end) for use in unit.vendor_syntax}
        shown |= {tree.kind for tree in unit.tree.walk() if (tree.start, tree.end) in spans}
    assert VENDOR_KINDS - shown == set()


def test_a_likely_slip_is_no_evidence_of_a_dialect():
    uses = vendor_uses(parse("if (1) then $a otherwise 2"))
    assert {use.extension.what: use.extension.telling for use in uses} == {
        "'if' without 'else'": False,
        "'otherwise'": True,
    }


def test_recovery_neither_invents_vendor_syntax_nor_loses_it():
    assert vendor_uses(parse("if (1) then map { 1")) == []
    assert len(vendor_uses(parse("f($a otherwise 1, "))) == 1
