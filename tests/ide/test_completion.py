import pytest

from tests.support.ide import LIBRARY_DTD, complete, marked_module, marked_project
from tests.support.workspace import codes, module_of
from xqtype.ide.completion.complete import Completer
from xqtype.ide.completion.items import MOST_COMPLETIONS
from xqtype.ide.markup import render
from xqtype.refactor.edits import Edit, apply_edits

BOOK = "title author year chapter @id @lang"
NAMESPACED = """<element name="r" ns="http://www.tei-c.org/ns/1.0"
    xmlns="http://relaxng.org/ns/structure/1.0"
    xmlns:a="http://relaxng.org/ns/compatibility/annotations/1.0">
  <element name="div"><a:documentation>A *part*.</a:documentation><text/></element></element>"""


def offered(marked, **options):
    return {each.label: each for each in complete(*marked_module(marked, **options)).items}


def labels(marked, **options):
    return list(offered(marked, **options))


def accepted(module, offset, label, index=None):
    found = complete(module, offset, index)
    [item] = [each for each in found.items if each.label == label]
    text = "".join(item.around_cursor or [item.text or item.label])
    return apply_edits(module.text, [*item.edits, Edit(found.span, text)])


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("/$0", "library"),
        ("/library/$0", "fiction science history"),
        ("/library/science/book/$0", BOOK),
        ("//book/@$0", "id lang"),
        ("//@$0", "id lang"),
        ("//chapter/@$0", ""),
        ("/library/science/book//$0", "title author year chapter para @id @lang"),
        ("//chapter/child::$0", "title para"),
        ("//book/attribute::$0", "id lang"),
        ("//book/year/following-sibling::$0", "chapter"),
        ("//book/year/preceding-sibling::$0", "title author"),
        ("/library/science/book/ancestor::$0", "library science"),
        ("//para/parent::$0", "chapter"),
        ("//chapter//ancestor::$0", "library fiction science history book chapter"),
        ("//book[@$0]", "id lang"),
        ("//book[chapter/$0 = 1]/title", "title para"),
        ("//book/(chapter/$0)", "title para"),
        ("doc('any.xml')/library/$0", "fiction science history"),
        ("/library/nothing/$0", ""),
        ("/library/nothing[@$0]", ""),
        ("<a x='1'><b/></a>/$0", "b @x"),
        ("(1, 2)/$0", ""),
        # Half-typed code
        ("for $b in //book return $b/$0", BOOK),
        ("for $b in //book\nlet $t := $b/$0\nreturn $t", BOOK),
        ("for $b in //book where count($b/$0 return $b", BOOK),
        ("for $b in //book return <a x='{$b/$0", BOOK),
        ("for $b in //book return <a>it's {if ($b/$0", BOOK),
        ("for $b in //book let $x := 1 + where ) return $b/$0", BOOK),
        (
            "declare function local:f($b as element(book)) {\n  $b/$0\n\ndeclare variable $v := 1;",
            BOOK,
        ),
        (
            "declare function local:f($b as element(book)) { $b/\n$0\ndeclare variable $v := 1;",
            BOOK,
        ),
        ("declare variable $b := //book; declare function local:f() { $b }; local:f()/$0", BOOK),
        ("(: xqtype: $p as p[q[]] :) declare function local:f($p) { $p/$0 }; 1", "q"),
        ("//* ! (typeswitch (.) case $c as element(chapter) return $c/$0", "title para"),
        ("for $e in //* return if ($e/self::chapter) then $e/$0", "title para"),
    ],
)
def test_a_step_has_only_the_names_that_the_type_allows(marked, expected):
    assert sorted(labels(marked, schema=LIBRARY_DTD)) == sorted(expected.split())


def test_earlier_parts_of_a_long_body_change_nothing():
    part = "<p>{ let $gone := 1 return ($gone, 2) }</p>"
    marked = (
        f"let $a := 1 return ({f'{part}, ' * 20} for $b in //book return <r x='1'>{part * 20}"
        f"{{ {f'{part}, ' * 20} %s"
    )
    assert labels(marked % "$b/$0", schema=LIBRARY_DTD) == BOOK.split()
    assert labels(marked % "$$0", schema=LIBRARY_DTD) == ["$b", "$a"]
    assert labels(marked % "1 }</$0") == ["r"]


def test_a_name_has_its_cardinality_and_its_declaration():
    found = offered("//book/$0", schema=LIBRARY_DTD)
    assert {label: each.detail for label, each in found.items()} == {
        "title": "exactly one",
        "author": "one or more",
        "year": "zero or one",
        "chapter": "zero or more",
        "@id": "exactly one",
        "@lang": "zero or one",
    }
    assert "title, para*" in render(found["chapter"].documentation())
    assert "ID #REQUIRED" in render(found["@id"].documentation())
    assert offered("<a><b/><c/><b/></a>/$0")["b"].detail == "exactly 2"


def test_once_a_step_is_begun_it_may_also_be_a_test_an_axis_or_a_call():
    found = labels("//book/t$0", schema=LIBRARY_DTD)
    assert found[:2] == ["title", "text()"]
    assert "tokenize" in found
    assert "ancestor::" in labels("//book/a$0", schema=LIBRARY_DTD)
    assert complete(*marked_module("//book/$0", schema=LIBRARY_DTD)).is_incomplete


def test_nodes_of_no_known_type_may_have_any_name_of_the_schema():
    found = offered("declare function local:f($n) { $n/$0 }; 1", schema=LIBRARY_DTD)
    assert found["para"].detail == "in the schema"
    assert {"text()", "descendant::"} <= set(labels("declare variable $n external; $n/$0"))


def test_without_a_schema_the_other_steps_of_the_declaration_suggest_names():
    query = "declare function local:f($n) { $n/title[@type], $n/%s }; 1"
    assert labels(query % "ti$0")[0] == "title"
    assert labels(query % "@$0") == ["type"]


def test_a_relative_step_starts_from_the_focus():
    assert labels("//book[$0]", schema=LIBRARY_DTD)[:6] == BOOK.split()
    assert labels("//chapter ! pa$0", schema=LIBRARY_DTD)[0] == "para"


@pytest.mark.parametrize(
    ("marked", "label", "expected"),
    [
        ("declare namespace t = 'NS'; /t:r/$0", "t:div", "declare namespace t = 'NS'; /t:r/t:div"),
        ("declare namespace t = 'NS'; //di$0", "t:div", "declare namespace t = 'NS'; //t:div"),
        ("declare namespace t = 'NS'; //t:$0", "t:div", "declare namespace t = 'NS'; //t:div"),
        ("<a xmlns='NS'>{//$0}</a>", "div", "<a xmlns='NS'>{//div}</a>"),
        ("//*:d$0", "*:div", "//*:div"),
        ("//$0", "tei:div", 'declare namespace tei = "NS";\n//tei:div'),
    ],
)
def test_names_are_written_with_the_prefixes_in_scope(tmp_path, marked, label, expected):
    uri = "http://www.tei-c.org/ns/1.0"
    (tmp_path / "s.rng").write_text(NAMESPACED)
    module, offset = marked_module(marked.replace("NS", uri), schema=tmp_path / "s.rng")
    assert accepted(module, offset, label) == expected.replace("NS", uri)
    [item] = [each for each in complete(module, offset).items if each.label == label]
    assert r"A \*part\*." in render(item.documentation())


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        (
            "let $m := map { 'id': 1, 'full name': 'x', 2: () } return $m?$0",
            ["id", '("full name")', "2"],
        ),
        ("map { 'a': map { 'b': 1, 'c': 2 } }?a?$0 + 1", ["b", "c"]),
        ("(map { 'a': 1 }, map { 'b': 1 })[?$0", ["a", "b"]),
        ("map { 'name': 1, 'id': 2 }?na$0", ["name"]),
        ("declare function local:f() { map { 'k': 1 } }; count(local:f()?$0", ["k"]),
        ("[1, 2]?$0", ["1", "2"]),
        ("declare variable $m external; $m?$0", []),
    ],
)
def test_a_lookup_has_the_known_keys(marked, expected):
    assert labels(marked) == expected


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("let $my-value := 1 let $other := 2 return $my$0", "$my-value"),
        ("let $a := 1 for $b at $i in $a return $$0", "$i $b $a"),
        ("let $a := 1 let $b := $$0 let $c := 3 return $c", "$a"),
        ("(let $gone := 1 return $gone), let $a := 1 return $$0", "$a"),
        ("some $a in 1 satisfies $$0", "$a"),
        ("let $a := 1 return function($p) { $$0", "$p $a"),
        ("typeswitch (1) case $i as xs:integer return 1 default $d return $$0", "$d"),
        ("for $a in 1 let $k := 2 group by $$0", "$k $a"),
        ("let $f := abs#1 return 1 => $$0", "$f"),
        ("try { 1 } catch * { $err:d$0", "$err:description $err:code $err:module $err:additional"),
        ("declare variable $g := 1; declare function local:f($p) { $$0 }; $g", "$p $g"),
        ("declare variable $g := 1; let $g := 2 return $$0", "$g"),
        ("declare variable $g := $$0; declare variable $h := 1; 1", "$h"),
        ("let $a := 1 return ``[`{$$0}`]``", "$a"),
        ("let $a := 1 let $$0", ""),
    ],
)
def test_the_variables_in_scope_come_nearest_first(marked, expected):
    assert labels(marked) == expected.split()


def test_as_an_argument_the_variables_that_suit_it_come_first():
    bound = "let $text := 'a' let $number := 1 let $map := map {} return "
    assert labels(bound + "substring($$0") == ["$text", "$map", "$number"]
    assert labels(bound + "substring('a', $$0") == ["$number", "$map", "$text"]
    assert labels(bound + "'a' => substring($$0") == ["$number", "$map", "$text"]


def test_after_an_arrow_only_the_functions_that_can_take_the_value():
    assert labels("map {} => si$0")[0] == "map:size"
    assert {"array:size", "math:sin"}.isdisjoint(labels("map {} => si$0"))
    assert "true" not in labels("declare variable $any external; $any => tr$0")


def test_a_variable_replaces_all_that_is_typed_and_has_its_type_there():
    marked = "let $my-value := 1 return $my-v$0 + 1"
    assert accepted(*marked_module(marked), "$my-value") == marked.replace("$0", "alue")
    narrowed = "for $x in (1, 'a') return if ($x instance of xs:string) then $$0"
    assert offered(narrowed)["$x"].detail == "xs:string"


@pytest.mark.parametrize(
    ("marked", "label", "expected"),
    [
        ("string-j$0", "string-join", "string-join()"),
        ("strjo$0", "string-join", "string-join()"),
        ("fn:cou$0(1)", "fn:count", "fn:count(1)"),
        ("map:$0", "map:keys", "map:keys()"),
        ("'a' => up$0", "upper-case", "'a' => upper-case()"),
        (
            "declare function local:go() { 1 }; go$0",
            "local:go",
            "declare function local:go() { 1 }; local:go()",
        ),
        ("ma$0", "math:", "math:"),
        ("1 instance of xs:int$0", "xs:integer", "1 instance of xs:integer"),
        ("let $x as el$0", "element()", "let $x as element()"),
        ("1 cast as dou$0", "xs:double", "1 cast as xs:double"),
        ("declare function lo$0", "local:", "declare function local:"),
        ("declare %pr$0", "private", "declare %private"),
        ("<a><b>text</$0", "b", "<a><b>text</b>"),
        ("<a><b/>{1}</$0>", "a", "<a><b/>{1}</a>"),
        ("<r><a><$0</r>", "/a", "<r><a></a></r>"),
        ("(: xq$0 :) 1", "xqtype:", "(: xqtype: :) 1"),
        ("(: xqtype: ex$0 :) 1", "expect", "(: xqtype: expect :) 1"),
        ("(: xqtype: $0", "ignore", "(: xqtype: ignore[]"),
        ("(: xqtype: ignore[dead-$0] :) 1", "dead-path", "(: xqtype: ignore[dead-path] :) 1"),
        (
            "(: xqtype: type T = t[T*], xs:s$0 :) 1",
            "xs:string",
            "(: xqtype: type T = t[T*], xs:string :) 1",
        ),
        ("(:~ @pa$0 :) 1", "@param", "(:~ @param :) 1"),
    ],
)
def test_what_accepting_a_completion_writes(marked, label, expected):
    assert accepted(*marked_module(marked), label) == expected


@pytest.mark.parametrize(
    ("marked", "present", "absent"),
    [
        ("for $x in 1 $0", "return,order by,where,instance of", "then,declare function,count#1"),
        ("for $x in 1 order $0", "by", "return"),
        ("for $x $0", "in,at,as,allowing empty", "return,member"),
        ("if (1) $0", "then", "else,return"),
        ("if (1) then 2 e$0", "else,eq,except", "every,empty"),
        ("for $t in //text re$0", "return", "reverse"),
        ("1 + $0", "map,abs", "for,return,otherwise"),
        ("decl$0", "declare function,declare variable", "return"),
        ("declare $0", "function,variable,default element namespace", "record,and"),
        ("declare variable $v := 1;\n$0", "declare function,for,$v", "return"),
        ("module namespace m = 'urn:m';\n$0", "declare function", "for,abs"),
        ("mod$0ule namespace m = 'urn:m';", "module namespace", "mod"),
        ("declare namespace r = 'http://exquery.org/ns/restxq'; declare %$0", "r:path", "abs"),
        ("declare type point as map(*); let $x as $0", "point,map(*),xs:date", "xs:anyType"),
        ("let $x as element($0", "book,para", "id,xs:string"),
    ],
)
def test_only_the_words_that_can_come_next(marked, present, absent):
    found = set(labels(marked, schema=LIBRARY_DTD))
    assert found >= set(present.split(","))
    assert found.isdisjoint(absent.split(","))


@pytest.mark.parametrize(
    "marked",
    [
        "'co$0'",
        "'co$0",
        "'a\nco$0'",
        "(: co$0 :) 1",
        "<a>co$0</a>",
        "<a b='co$0'/>",
        "<a co$0",
        "12$0",
    ],
)
def test_there_is_nothing_to_complete_in_text(marked):
    assert labels(marked) == []


@pytest.mark.parametrize("marked", ["1 <$0", "map { 1:$0", "let $x as xs:string?$0", "<a/$0"])
def test_an_operator_that_was_just_typed_opens_no_list(marked):
    assert not complete(*marked_module(marked), is_unasked=True).items


def test_a_long_list_is_cut_and_the_closest_names_stay():
    declarations = "".join(f"declare function local:a-b{n}() {{ 1 }};\n" for n in range(300))
    found = complete(*marked_module(declarations + "ab$0"))
    assert (len(found.items), found.is_incomplete) == (MOST_COMPLETIONS, True)
    assert found.items[0].label == "abs"


def test_a_completer_follows_the_edits():
    module, completer = module_of("1"), Completer()
    for parameter in ("a", "b"):
        text = f"declare function local:f(${parameter}) {{ 1 }}; local:"
        module.workspace.open(module.path, text)
        found = completer.complete(module.workspace.module(module.path), len(text))
        assert (found.items[0].label, found.items[0].detail) == ("local:f", f"(${parameter})")


LIBRARY = """module namespace util = "urn:util";
(:~ Says it twice. :)
declare function util:twice($text) { $text || $text };
declare %private function util:twist() { 1 };
declare variable $util:limit := 1;"""
IMPORT = 'import module namespace util = "urn:util" at "lib/my%20util.xqm";'


@pytest.mark.parametrize(
    ("marked", "label", "expected"),
    [
        ("twi$0(1)", "util:twice", f"{IMPORT}\nutil:twice(1)"),
        ("$lim$0", "$util:limit", f"{IMPORT}\n$util:limit"),
        (
            "xquery version '3.1'; (: why :)\nutil:$0(1)",
            "util:twice",
            f"xquery version '3.1'; (: why :)\n{IMPORT}\nutil:twice(1)",
        ),
        (
            "declare namespace util = 'urn:other';\ntwi$0(<util:a/>)",
            "util2:twice",
            f"declare namespace util = 'urn:other';\n{IMPORT.replace('util =', 'util2 =')}\n"
            "util2:twice(<util:a/>)",
        ),
        (
            "declare namespace u = 'urn:util';\ntwi$0(1)",
            "u:twice",
            f"declare namespace u = 'urn:util';\n{IMPORT.replace('namespace util = ', '')}\n"
            "u:twice(1)",
        ),
        (f"{IMPORT}\ntwi$0(1)", "util:twice", f"{IMPORT}\nutil:twice(1)"),
    ],
)
def test_a_name_from_a_library_brings_its_import(tmp_path, marked, label, expected):
    module, offset, index = marked_project(tmp_path, {"lib/my util.xqm": LIBRARY, "q.xq": marked})
    assert accepted(module, offset, label, index) == expected
    assert codes(module_of(expected, module.path)) == []
    found = {each.label: each for each in complete(module, offset, index).items}
    assert not any("twist" in each for each in found)
    assert label.startswith("$") or "Says it twice." in render(found[label].documentation())


def test_a_large_project_is_read_over_several_requests(tmp_path):
    library = "module namespace m = 'urn:%s'; declare function m:zz%s() { 1 }; (: %s :)"
    files = {f"{n}.xqm": library % (n, n, "x" * 30_000) for n in range(4)}
    module, offset, index = marked_project(tmp_path, files | {"q.xq": "zz$0"})
    rounds = [complete(module, offset, index) for _ in range(3)]
    assert [len(each.items) for each in rounds] == [2, 4, 4]
    assert (rounds[0].is_incomplete, rounds[2].is_incomplete) == (True, False)


def test_a_schema_directive_has_the_files_beside_the_module(tmp_path):
    files = {"q.xq": '(: xqtype: schema "$0" :) 1', "a.dtd": "", "notes.txt": "", "xsd/b.xsd": ""}
    module, offset, _ = marked_project(tmp_path, files)
    assert [each.label for each in complete(module, offset).items] == ["a.dtd", "xsd/"]
