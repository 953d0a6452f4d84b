import random

import pytest

from tests.support.lowering import body, error_codes, lower, outline
from xqtype.core import nodes
from xqtype.core.walk import children, descendants
from xqtype.types.names import FN, NameTest, QName

SHAPES = {
    "(1, 2.5, 1e0, 'a''b')": """Sequence(1 Decimal('2.5') 1.0 "a'b")""",
    "((1))": "1",
    "1 or 2 or 3 and 4": "Logical(or 1 2 Logical(and 3 4))",
    "1 || 2 || 3": "Concatenation(1 2 3)",
    "``[a`{1}`]``": "Concatenation('a' 1 joins_sequences)",
    "a | b": "SetOperation(union Step(child element(a)) Step(child element(b)))",
    "1 castable as xs:int?": "Cast(1 int allows_empty only_tests)",
    "1 => f(?, 2)": "Call(f 1 ? 2)",
    "1 => (f#1)()": "DynamicCall(FunctionReference(f 1) 1)",
    "?a?*": "Lookup(Lookup(ContextItem() 'a'))",
    "unordered { 1 }": "Call(unordered 1)",
    "(# local:p #) { ordered { 1 } }": "1",
    "..": "Step(parent node())",
    "attribute(a)": "Step(attribute attribute(a))",
    "ancestor::a[1]": "Step(ancestor element(a) 1)",
    "(ancestor::a)[1]": "Filter(Step(ancestor element(a)) 1)",
    "//@a": "Path(Path(Root() Step(descendant-or-self node())) Step(attribute attribute(a)))",
    "for $a in 1, $b at $i in $a return $i": "Flwor(For($a 1) For($b $a $i) $i)",
    "for $a in 1 group by $k := $a return $k": (
        "Flwor(For($a 1) Let($k Call(data $a)) GroupBy($k) $k)"
    ),
    "<a b='x{1}'> <c/> </a>": (
        "Constructor(element a Constructor(attribute b 'x' 1 direct) "
        "Constructor(element c direct) direct)"
    ),
    "<a> &#32;<![CDATA[<]]>{{</a>": "Constructor(element a '  <{' direct)",
    "declare boundary-space preserve; <a> </a>": "Constructor(element a ' ' direct)",
    "<?p  a b?>": "Constructor(processing-instruction p 'a b' direct)",
    "element {'a'} {}": "Constructor(element a Sequence())",
    "element {'not a name'} {}": "Constructor(element 'not a name' Sequence())",
    "insert node 1 as first into 2": "Insert(2 1 as first into)",
    "1 transform with { delete node . }": (
        "CopyModify(Let($copy 1) SimpleMap($copy Delete(ContextItem())) $copy)"
    ),
    "1 + ": "Arithmetic(+ 1 Opaque(item()*))",
    "p:f(1)": "Opaque(item()* 1)",
    "1 instance of xs:nothing": "Opaque(xs:boolean 1)",
}


@pytest.mark.parametrize(("text", "expected"), SHAPES.items())
def test_shape(text, expected):
    assert outline(body(text)) == expected


@pytest.mark.parametrize(
    ("predicate", "is_positional"),
    [
        ("@id", False),
        ("b = 1", False),
        ("not(b)", False),
        ("b[last()]", False),
        ("b/position() = 1", False),
        ("1", True),
        ("$n", True),
        ("count(b)", True),
        ("b/count(.)", True),
        ("position() = 1", True),
        ("not(last() = 1)", True),
        ("position#0() = 1", True),
        ("local:f(.)", True),
    ],
)
def test_double_slash_is_one_step_unless_positions_count(predicate, is_positional):
    axis = body(f".//a[{predicate}]").right.axis
    assert axis.value == ("child" if is_positional else "descendant")


def test_a_namespace_attribute_holds_for_the_whole_element_and_no_further():
    element, after = body("(<a b='{p:c}' xmlns:p='urn:p' xmlns='urn:d'>{d}</a>, e)").items
    tests = [each.test.name for each in descendants(element) if isinstance(each, nodes.Step)]
    assert element.name == QName("urn:d", "a")
    assert tests == [NameTest("urn:p", "c"), NameTest("urn:d", "d")]
    assert after.test.name == NameTest("", "e")


def test_a_literal_qname_takes_the_namespaces_where_it_stands():
    call = body("<a xmlns:p='urn:p'>{xs:QName(' p:b ')}</a>").content[0]
    assert call.literal_name == QName("urn:p", "b")
    assert body("xs:QName('q:b')").literal_name is None


def test_uses_go_to_the_innermost_binding():
    (unit,) = lower("let $x := $x let $x := ($x, $x) return function($x) { $x, $y }")
    assert [each.uses for each in unit.variables] == [2, 0, 1]
    assert [(each.symbol[0].local, each.locals_in_scope) for each in unit.references] == [
        ("x", ()),
        ("y", ("$x",)),
    ]


def test_a_window_variable_is_not_in_scope_in_its_conditions():
    (unit,) = lower("for sliding window $w in 1 start $s when $w end when $s return $w")
    assert [each.symbol for each in unit.references] == [(QName("", "w"), None)]


def test_a_catch_lists_the_error_variables_that_it_uses():
    (catch,) = body("try { 1 } catch err:* { $err:code }").catches
    assert [outline(each.declared) for each in catch.variables] == ["xs:QName"]


def test_an_arrow_counts_its_left_side_in_the_arity():
    (unit,) = lower("1 => concat(2)")
    assert unit.references[0].symbol == (QName(FN, "concat"), 2)


def test_huge_numbers():
    assert body("9" * 5000).value == 10**5000 - 1
    assert outline(body("concat#" + "9" * 40)) == "Opaque(function(*))"


@pytest.mark.parametrize(
    "code",
    [
        "%p:a function() {}",
        "(# p:a #) { 1 }",
        "xs:QName('p:a')",
        "p:*",
        "1 instance of element(p:a)",
        "(: xqtype: expect a[p:b[]] :) <a/>",
        "declare option p:a 'b'; 1",
        "declare option local:a 'x p:b'; 1",
    ],
)
def test_what_uses_a_prefix(code):
    units = lower(f"declare namespace p = 'urn:p';\n{code}")
    assert any("p" in each.used_prefixes for each in units)


def test_a_shadowed_prefix_is_not_used():
    units = lower("declare namespace p = 'urn:p'; <p:a xmlns:p='urn:q'/>")
    assert not any(each.used_prefixes for each in units)


def test_names_from_a_schema_that_is_not_loaded_raise_nothing_and_prove_nothing():
    text = """import schema namespace s = 'urn:s';
        typeswitch (.) case $a as s:t return $a cast as s:u
        case schema-element(s:e) return 1 default return element(*, s:t)"""
    assert error_codes(text) == []
    assert not any(isinstance(each, nodes.Typeswitch) for each in descendants(body(text)))


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("1 instance of xs:NMTOKENS", "XPST0051"),
        ("1 instance of xs:anySimpleType", "XPST0051"),
        ("1 cast as xs:untyped", "XQST0052"),
        ("element(a, xs:nothing)", "XPST0008"),
        ("schema-attribute(a)", "XPST0008"),
        ("processing-instruction('a b')", "XPTY0004"),
        ("Q{http://www.w3.org/2000/xmlns/}a", "XQST0070"),
        ("<a xmlns='http://www.w3.org/XML/1998/namespace'/>", "XQST0070"),
        ("declare namespace local = ''; local:a", "XPST0081"),
        ("(# p:a #) { 1 }", "XPST0081"),
        ("1 instance of %fn:a function(*)", "XQST0045"),
        ("function($Q{}a, $a) { 1 }", "XQST0039"),
        ("for $a in 1 group by $a collation 'x' return 1", "XQST0076"),
        ("module namespace m = 'urn:m'; declare %private variable $a := 1;", "XQST0048"),
    ],
)
def test_static_error(text, code):
    assert error_codes(text) == [code]


@pytest.mark.parametrize(
    "text",
    [
        "<a xmlns:xml='http://www.w3.org/XML/1998/namespace' xmlns=''/>",
        "1 instance of xs:numeric, 1 cast as xs:NMTOKENS, 1 instance of xs:error",
        "for $a in 1 order by $a collation '?lang=de' return 1",
        "declare base-uri 'http://www.w3.org/2005/xpath-functions/collation/';"
        "for $a in 1 order by $a collation 'codepoint' return 1",
        "declare updating function local:f() as empty-sequence() { () }; 1",
    ],
)
def test_no_static_error(text):
    assert error_codes(text) == []


def test_vendor_syntax_lowers_to_the_standard_core():
    (unit,) = lower("for member $m in $array while $m return f(key := $m)")
    assert isinstance(unit.code, nodes.Flwor)
    assert unit.code.result.keywords == ("key",)
    assert [each.symbol[0].local for each in unit.references] == ["array", "f"]


def test_children_reach_into_clauses_and_cases():
    flwor = body("for tumbling window $w in 1 start when 2 where 3 order by 4 return 5")
    assert [each.value for each in children(flwor)] == [1, 2, 3, 4, 5]
    switch = body("switch (1) case 2 return map { 3: 4 } default return 5")
    literals = [each.value for each in descendants(switch) if isinstance(each, nodes.Literal)]
    assert literals == [1, 2, 3, 4, 5]


def test_half_typed_code_lowers_within_its_own_text():
    rng = random.Random(1)
    whole = ", ".join(f"({each})" for each in SHAPES if "declare" not in each and each != "1 + ")
    for _ in range(60):
        start = rng.randrange(len(whole))
        text = whole[:start] + whole[start + rng.randrange(1, 30) :]
        spans = [each.span for unit in lower(text) if unit.code for each in descendants(unit.code)]
        assert spans
        assert all(0 <= span.start <= span.end <= len(text) for span in spans)
