import pytest

from tests.support.data import PROJECT
from tests.support.ide import marked_project
from tests.support.workspace import at_cursor, module_of
from xqtype.ide.hover import hover
from xqtype.ide.markup import render

LIBRARY = PROJECT / "examples/library.dtd"


def shown(marked, markdown=False, **options):
    text, offset = at_cursor(marked)
    found = hover(module_of(text, **options), offset)
    return found and render(found.blocks, markdown)


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("let $0$x := (1, 'a') return $x", "$x as xs:integer, xs:string"),
        ("let $x := <a/> return $x$0", "$x as a[]"),
        ("$0let $x := <a/> return ($x, $x, $x)", "a[]{3}"),
        ("if (1) $0then 1 else ()", "xs:integer?"),
        ("map { 'a': 1.5 }?$0a", "xs:decimal"),
        ("1 $0+ 1.5", "xs:decimal"),
        ("f$0or $x in (<a/>, <b/>) return $x", "μXQ+  a[], b[]\nW3C   (a[] | b[])+"),
        ("for $x in (<a/>, <b/>) return $0$x", "$x as a[] | b[]"),
        (
            "let $y := for $x in (<a/>, <b/>) return $x return $0$y",
            "$y\nμXQ+  a[], b[]\nW3C   (a[] | b[])+",
        ),
        ("declare variable $0$v := 1; $v", "$v as xs:integer"),
        ("declare function local:f($0$p as node()?) { $p }; 1", "$p as node()?"),
        ("declare namespace p = 'urn:p'; <p:$0a/>", "p:a[]"),
        ("let $x := 1 return ($0$x +", "$x as xs:integer"),
        ("1 (: a $0comment :) + 2", None),
        ("declare namespace $0p = 'urn:p'; 1", None),
    ],
)
def test_the_type_of_what_is_under_the_cursor(marked, expected):
    assert shown(marked) == expected


def test_a_step_has_the_type_of_its_path_and_the_declaration_beneath():
    assert shown("/library/science/bo$0ok/title", schema=LIBRARY) == (
        "element(book)*\n\n---\n\n`book` in library.dtd\n\n"
        "content     title, author+, year?, chapter*\n"
        "attributes  @id ID #REQUIRED\n"
        "            @lang? CDATA #IMPLIED"
    )
    assert shown("/library/science/book/@l$0ang", schema=LIBRARY).endswith("@lang CDATA #IMPLIED")


def test_a_call_has_its_signature_and_description():
    type_, _, signature, description = shown("co$0unt(1)").split("\n\n")
    assert (type_, signature) == ("xs:integer", "count($arg as item()*) as xs:integer")
    assert description.endswith(".")


def test_what_a_user_wrote_is_escaped():
    query = """(:~ Is <b>*odd*</b>,
     : [click](command:x) `$n`.
     : @param $n a number :)
    declare function local:f($n as xs:integer) as xs:integer { $n }; local:$0f(1)"""
    assert shown(query, markdown=True).split("\n\n")[-2:] == [
        r"Is \<b\>\*odd\*\</b\>, \[click\](command:x) `$n`.",
        "- `$n` a number",
    ]
    assert shown("$0element Q{urn:```}a {}", markdown=True) == "````xquery\nQ{urn:```}a[]\n````"


def test_a_long_type_is_shortened():
    text = shown("let $0$x := (" + ", ".join(f"<e{n}/>" for n in range(200)) + ") return $x")
    assert text.endswith("…")
    assert len(text) < 320


def test_it_says_when_a_type_was_widened():
    loops = "".join(f"for $v{n} in (<a{n}/>, <b{n}/>) " for n in range(25))
    result = ", ".join(f"$v{n}" for n in range(25))
    assert "Widened" in shown(f"$0{loops} return ({result})")


def test_a_parameter_has_its_part_of_the_comment():
    query = "(:~ @param $n a count :) declare function local:f($n as xs:int) { $0$n }; 1"
    assert shown(query) == "$n as xs:int\n\n---\n\na count"


def test_a_name_in_a_declared_type_has_the_declaration():
    text = shown("declare function local:f($c as element(chap$0ter)) { 1 }; 1", schema=LIBRARY)
    assert text == "`chapter` in library.dtd\n\ncontent  title, para*"


def test_an_attribute_at_any_depth_has_its_declaration():
    assert shown("//@i$0d", schema=LIBRARY).endswith("@id ID #REQUIRED")


def test_an_import_has_the_comment_of_its_library(tmp_path):
    files = {
        "l.xqm": '(:~ Tools.\n : @version 2 :) module namespace l = "urn:l";',
        "q.xq": 'import module namespace $0x = "urn:l" at "l.xqm"; 1',
    }
    module, offset, _ = marked_project(tmp_path, files)
    assert render(hover(module, offset).blocks) == "`urn:l` in l.xqm\n\nTools.\n\n- Version: 2"


def test_a_comment_keeps_its_paragraphs_and_lists():
    comment = "(:~ One\n : line.\n :\n : Cases:\n : * a\n : - b\n : @deprecated\n :)"
    text = shown(comment + "declare variable $0$v := 1; 1")
    assert text.endswith("One line.\n\nCases:\n\n- a\n- b\n- Deprecated")
