import pytest

from tests.support.syntax import body_outline, errors, outline, vendor_uses
from xqtype.syntax.module import parse, parse_sequence_type


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("1 - 2 - 3 * 4", "additive_expr[additive_expr[1 - 2] - multiplicative_expr[3 * 4]]"),
        ("1, 2, 3", "sequence_expr[1 , 2 , 3]"),
        ("/a//b[1]", "path_expr[rooted_path[/ a] // bpredicate[[ 1 ]]]"),
        ("div div div", "multiplicative_expr[div div div]"),
        ("element div 2", "multiplicative_expr[element div 2]"),
        ("element (: :) div (: :) {}", "computed_element[element div enclosed_expr[{ }]]"),
        ("for, if, text, STRING", "sequence_expr[for , if , text , STRING]"),
        ("/ *", "rooted_path[/ *]"),
        ("$a<?b", "general_comparison[$a < unary_lookup[? b]]"),
        ("map{$m?a:b}", "map_constructor[map { map_entry[lookup_expr[$m ? a] : b] }]"),
        (
            "map{1 cast as t?:2}",
            "map_constructor[map { map_entry[cast_expr[1 cast as single_type[t ?]] : 2] }]",
        ),
        (
            "<a b='x{1}'>(:{{</a>",
            "direct_element[< a direct_attribute[b = attribute_value[' x enclosed_expr[{ 1 }] ']]"
            " > (:{{ </ a >]",
        ),
        ("``[a`{1}`]``", "string_constructor[``[ a interpolation[`{ 1 }`] ]``]"),
        ("fn($a)", "function_call[fn argument_list[( $a )]]"),
        ("binary(1)", "function_call[binary argument_list[( 1 )]]"),
        ("$a transform with {}", "transform_with_expr[$a transform with enclosed_expr[{ }]]"),
        ("invoke updating $f(1)", "updating_call[invoke updating $f argument_list[( 1 )]]"),
    ],
)
def test_standard_queries(query, expected):
    assert errors(query) == []
    assert vendor_uses(parse(query)) == []
    assert body_outline(query) == expected


@pytest.mark.parametrize(
    ("query", "place", "code"),
    [
        ("10div 3", "10div", "XPST0003"),
        ("item(1)", "item", "XPST0003"),
        ("'a & b'", "&", "XPST0003"),
        ("<a>&nosuch;</a>", "&nosuch;", "XPST0003"),
        ("'&#0;'", "&#0;", "XQST0090"),
        ("'\x01'", "\x01", "XPST0003"),
        ("<a></b>", "b", "XQST0118"),
        ("<!--a--b-->", "<!--a--b-->", "XPST0003"),
        ("<!--a--->", "<!--a--->", "XPST0003"),
        ("<?XmL a?>", "<?XmL a?>", "XPST0003"),
        ("(# a+ #){1}", "(# a+ #)", "XPST0003"),
    ],
)
def test_rules_beyond_the_grammar(query, place, code):
    assert [error[:2] for error in errors(query)] == [(place, code)]


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("", "expected a query body"),
        ("declare variable $a := 1;", "expected a query body"),
        ("module namespace m = 'm'; 1", "a library has no query body"),
        ("1\ndeclare variable $a := 1; 2", "the query body comes last"),
        ("declare variable $a := 1; import module 'm'; 1", "must come before all variables"),
        ("declare namespace a = 'a'; xquery version '3.1'; 1", "must come first"),
    ],
)
def test_the_order_of_a_module(query, words):
    (error,) = parse(query).errors
    assert words in error.message


def test_comments_go_with_what_follows_unless_they_finish_a_line():
    texts = [
        "module namespace m = 'm'; (: ends the line :) ",
        "\r\n(:~ doc (: nested :) :)\r\ndeclare variable $m:a := 1;",
        " (: leads :) declare variable $m:b := (: inside :) 2;",
        "\r\n(: last :)",
    ]
    module = parse("".join(texts))
    assert [unit.text for unit in module.units] == texts
    assert [[unit.text[c.start : c.end] for c in unit.comments] for unit in module.units] == [
        ["(: ends the line :)"],
        ["(:~ doc (: nested :) :)"],
        ["(: leads :)", "(: inside :)"],
        ["(: last :)"],
    ]
    assert module.units[-1].tree.kind == "blank"
    assert module.unit_at(module.starts[2]) is module.units[2]
    assert module.unit_at(len(module.text)) is module.units[3]


@pytest.mark.parametrize("wrapper", ['"%s"', "(:%s:) 1", "<pre>%s</pre>", "``[%s]``"])
def test_declarations_inside_text_are_text(wrapper):
    module = parse(wrapper % ("\ndeclare function local:f() { 1 };" * 10))
    assert len(module.units) == 1
    assert module.all_errors() == []


def test_the_trees_around_an_offset():
    tree = parse("$a+f(1)").units[0].tree
    assert [part.kind for part in tree.path_to(2)] == ["query_body", "additive_expr", "+"]
    assert tree.path_to(7)[-1].kind == ")"


def test_sequence_types():
    assert outline(parse_sequence_type("xs:int?")) == "sequence_type[atomic_type[xs:int] ?]"
    with pytest.raises(ValueError, match="expected a type"):
        parse_sequence_type("array(")


@pytest.mark.parametrize(("opener", "closer"), [("(", ")"), ("[", "]"), ("<a>{", "}</a>")])
def test_nesting_is_limited(opener, closer):
    assert errors(opener * 500 + closer * 500) == []
    assert [code for _, code, _ in errors(opener * 501 + closer * 501)] == ["input-limit"]


def test_size_is_limited():
    assert [code for _, code, _ in errors("é" * 6_000_000)] == ["input-limit"]


@pytest.mark.parametrize("link", ["1 + ", "a/", "if (1) then 2 else ", "let $a := (1) return "])
def test_a_chain_is_not_nesting(link):
    assert errors(link * 3000 + "1") == []
