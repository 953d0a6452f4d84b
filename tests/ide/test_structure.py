import pytest

from tests.support.ide import marked_module
from tests.support.workspace import module_of
from xqtype.ide.cursor import units_in
from xqtype.ide.folding import folds_in, import_folds
from xqtype.ide.outline import outline
from xqtype.ide.selection import selection_spans
from xqtype.ide.semantic_tokens import classify

MODULE = """import module namespace a = "urn:a";
declare namespace b = "urn:b";
(: xqtype: type T = t[] :)
declare %private variable $v as xs:integer := 1;
(:~ Old.
 : @deprecated :)
declare function local:f(
  $x
) as node() {
  <a>
    <b/>
  </a>
};
for $x in (1,
  2)
return $x"""


def test_the_outline():
    entries = list(outline(module_of(MODULE).parsed))
    assert [(each.kind.name, each.title, each.detail) for each in entries] == [
        ("IMPORT", "a", '"urn:a"'),
        ("NAMESPACE", "b", '"urn:b"'),
        ("TYPE", "T", "= t[]"),
        ("VARIABLE", "$v", "as xs:integer"),
        ("FUNCTION", "local:f#1", "( $x ) as node()"),
        ("BODY", "query body", ""),
    ]
    assert [MODULE[slice(*each.name_span)] for each in entries[:-1]] == [
        "a",
        "b",
        "T",
        "$v",
        "local:f",
    ]
    assert [each.title for each in entries if each.is_private] == ["$v"]
    assert [each.title for each in entries if each.documentation.is_deprecated] == ["local:f#1"]


def test_the_outline_leaves_out_what_has_no_name_yet():
    parsed = module_of("declare variable $ := 1;\ndeclare function local:f($a, {").parsed
    assert [each.written for each in outline(parsed)] == ["local:f"]


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_fold_leaves_its_closing_line_in_view(line_end):
    text = MODULE.replace("\n", line_end)
    module = module_of(text)
    folds = [(0, each) for each in import_folds(module)]
    folds += [(start, each) for unit, start in units_in(module) for each in folds_in(unit)]
    found = [
        (*[text.count("\n", 0, start + at) for at in f.span], f.kind.name) for start, f in folds
    ]
    assert found == [
        (0, 1, "IMPORTS"),
        (4, 5, "COMMENT"),
        (6, 11, "CODE"),
        (8, 11, "CODE"),
        (9, 10, "CODE"),
        (13, 15, "CODE"),
        (13, 14, "CODE"),
    ]


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        (
            "f(1, 'a$0b' + 2) ",
            ["ab", "'ab'", "'ab' + 2", "1, 'ab' + 2", "(1, 'ab' + 2)", "f(1, 'ab' + 2)"],
        ),
        ("a/b$0[1]/c ", ["b", "b[1]", "a/b[1]", "a/b[1]/c"]),
        ("<a>x<$0b/></a> ", ["b", "<b/>", "x<b/>", "<a>x<b/></a>"]),
        ("(: n$0ote :) 1 ", ["(: note :)", "(: note :) 1"]),
        ("$0", []),
    ],
)
def test_a_selection_grows_by_the_syntax(marked, expected):
    module, offset = marked_module(marked)
    found = [module.text[slice(*each)] for each in selection_spans(module, offset)]
    assert found == [*expected, module.text]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "for $for in for return div div div",
            "for:keyword $for:variable+declaration in:keyword for:property return:keyword "
            "div:property div:keyword div:property",
        ),
        (
            "declare %private function local:f($p as element(a)) { fn:abs($p), local:f($g)?k }; 1",
            "declare:keyword private:decorator function:keyword local:namespace "
            "f:function+declaration $p:parameter+declaration as:keyword element:type a:property "
            "fn:namespace abs:function+built_in $p:parameter local:namespace f:function "
            "$g:variable+global k:property",
        ),
        ("<a b='c'>if {Q{urn:q}d}</a>", "d:property"),
    ],
)
def test_each_word_has_the_role_that_the_parser_gave_it(text, expected):
    module = module_of(text)
    unit = module.parsed.units[0]
    found = [
        f"{unit.text[start:end]}:{role}" + "".join(f"+{each.name.lower()}" for each in traits)
        for start, end, role, traits in classify(module, unit)
    ]
    assert " ".join(found) == expected
