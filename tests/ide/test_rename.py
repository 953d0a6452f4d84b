import re

import pytest

from tests.support.ide import marked_module, marked_project
from xqtype.ide.rename import renamable, rename
from xqtype.refactor.action import RefusalError
from xqtype.refactor.edits import apply_edits

LIBRARY = """module namespace lib = "urn:lib";
declare variable $lib:size := 1;
declare function lib:f($a) { lib:f($a, $lib:size) };
declare function lib:f($a, $b) { lib:f(1) };
declare function lib:taken($a) { $a };"""


def renamed(marked, name, **options):
    module, offset = marked_module(marked, **options)
    return apply_edits(module.text, rename(module, offset, name).get(module, []))


def renamed_project(folder, files, name):
    module, offset, index = marked_project(folder, files)
    edits = rename(module, offset, name, index)
    return {each.path.name: apply_edits(each.text, edits[each]) for each in edits}


@pytest.mark.parametrize(
    "marked",
    [
        "let $0$OLD := 1 return ($OLD, let $old := $OLD return $old, '$old')",
        "for $OLD at $i in 1 group by $OLD$0 return <a b='{$OLD}'>$old{$OLD}</a>",
        "for $x in 1 group by $OLD := $x return $$0OLD",
        "let $OLD := 1 let $f := function($old) { $old } return $f($0$ OLD)",
        "let $0$OLD := 1 let $new := $OLD return $new",
        "typeswitch (1) case $0$OLD as xs:integer return $OLD default $old return $old",
        "declare variable $0$OLD := 1; $OLD, let $old := $OLD return $old",
        "(: xqtype: $OLD as a[] :) declare variable $OLD external; $0$OLD, $Q{}OLD",
        "(:~ @param $OLD an old one :)(: xqtype: $OLD as a[] :)\n"
        "declare function local:f($0$OLD) { $OLD/old }; 1",
        "declare function local:OLD$0($a) { local:OLD#1, 1 => local:OLD(), local:OLD(?) };\n"
        "declare function local:old() { function-lookup(xs:QName('local:OLD'), 1) }; local:old()",
        "declare function $0local:OLD() { 1 }; local:OLD() +",
        "declare namespace $0OLD = 'urn:p'; declare variable $OLD:v := 1;\n"
        "(: xqtype: expect OLD:a[]* :) /OLD:a/OLD:*[$OLD:v], <a xmlns:old='urn:q'>{old:b}</a>",
    ],
)
def test_just_the_names_in_capitals_change(marked):
    expected = marked.replace("$0", "").replace("OLD", "new")
    assert renamed(marked.replace("OLD", "old"), "new") == expected


@pytest.mark.parametrize(
    ("dialect", "marked"),
    [
        ("basex", "for member $0$OLD in [1] while $OLD return `{$OLD}` -> fn { $OLD }"),
        ("basex", "for key $0$OLD value $v in {} return map {}?$OLD otherwise $OLD =!> abs()"),
        ("basex", "let $($0$OLD, $b) := (1, 2) return <a/> update { insert node $OLD into . }"),
        ("basex", "let $0$OLD := 'a' return 'b' contains text { $OLD }"),
        ("basex", "declare variable $0$OLD := 1; declare function local:f($a := $OLD) { 1 }; 1"),
        ("exist", "let $0$OLD := <a/> return update insert $OLD into $OLD"),
        ("exist", "try { 1 } catch * ($0$OLD, $b) { $OLD }"),
        ("marklogic", "try { 1 } catch ($0$OLD) { object-node { 'a': $OLD }, $OLD/property::a }"),
    ],
)
def test_names_within_the_syntax_of_vendors(dialect, marked):
    expected = marked.replace("$0", "").replace("OLD", "new")
    assert renamed(marked.replace("OLD", "old"), "new", dialect=dialect) == expected


def test_a_parameter_is_renamed_where_a_call_names_it():
    marked = "declare function local:f($0$OLD, $b) { $OLD }; local:f(b := 1, OLD := 2)"
    expected = marked.replace("$0", "").replace("OLD", "new")
    assert renamed(marked.replace("OLD", "old"), "new", dialect="basex") == expected


@pytest.mark.parametrize("name", ["é", "$é", "local:é", " $local:é "])
def test_the_new_name_may_come_with_its_dollar_and_prefix(name):
    marked = "declare variable $local:v := 1; $0$local:v"
    assert renamed(marked, name) == "declare variable $local:é := 1; $local:é"


def test_the_local_part_is_what_is_offered_for_editing():
    module, offset = marked_module("declare variable $local:size := 1; $0$local:size")
    assert renamable(module, offset) == (len(module.text) - len("size"), len(module.text))


def test_each_module_keeps_its_own_prefix(tmp_path):
    def project(name):
        return {
            "lib.xqm": LIBRARY.replace("f($a)", f"{name}($a)").replace("f(1)", f"{name}(1)"),
            "a.xq": f'import module namespace a = "urn:lib" at "lib.xqm"; a:{name}(1), a:f(1, 2)',
            "b.xq": f'import module "urn:lib" at "lib.xqm"; Q{{urn:lib}}{name}#1',
            "c.xq": 'import module "urn:lib" at "lib.xqm";\n'
            f'declare default function namespace "urn:lib"; {name}(1)',
        }

    files = project("f") | {
        "copy/lib.xqm": LIBRARY,
        "copy/d.xq": 'import module namespace a = "urn:lib" at "lib.xqm"; a:f(1)',
    }
    files["a.xq"] = files["a.xq"].replace("a:f(1)", "a:$0f(1)")
    assert renamed_project(tmp_path, files, "g") == project("g")


@pytest.mark.parametrize(
    ("marked", "name", "reason"),
    [
        (
            "let $0$a := 1 let $b := 2 return $a",
            "b",
            "`$a` on line 1 of query.xq would be captured",
        ),
        (
            "let $b := 1 let $0$a := 2 return\n$b",
            "b",
            "`$b` on line 2 of query.xq would be captured",
        ),
        ("declare variable $g := 1; let $0$a := 2 return $g", "g", "`$g` on line 1"),
        ("declare variable $0$g := 1; let $a := 2 return $g", "a", "`$g` on line 1"),
        ("let $0$a := 1 return $undeclared", "undeclared", "would be captured"),
        ("declare variable $0$g := 1; $undeclared", "undeclared", "capture the undeclared"),
        ("declare function local:f($0$a, $b) { 1 }; 1", "b", "already has a parameter `$b`"),
        ("for $0$a at $i in 1 return 1", "i", "needs another name"),
        ("declare variable $0$a := 1;\ndeclare variable $b := 1; 1", "b", "declared on line 2"),
        (
            "declare function local:$0f() { 1 }; declare function local:g() { 1 }; 1",
            "g",
            "`local:g#0` is already declared",
        ),
        (
            "declare default function namespace 'urn:f'; declare function $0f() { 1 }; f()",
            "text",
            "would be read as a keyword",
        ),
        ("let $0$a := 1 return $a", "1st", "not a valid name"),
        ("let $0$a := 1 return $a", "two words", "not a valid name"),
        ("let $0$a := 1 return $a", "", "not a valid name"),
        ("let $0$a := 1 return $a", "local:a", "keeps the namespace"),
        ("let $0$a := 1 return ($a, 'x $a)", "b", "A syntax error hides"),
        ("let $0$a := 1 return $a a a a ~ a", "b", "A syntax error hides"),
        ("co$0unt(1)", "b", "`count` is built in"),
        ("try { 1 } catch * { $0$err:code }", "b", "`$err:code` is built in"),
        ("local:$0nowhere()", "b", "cannot be found"),
        ("/a/$0b", "c", "Only a variable, a function or a prefix"),
        ("/$0xs:b", "c", "does not declare the prefix"),
        ("declare namespace $0p = 'urn:p'; 1", "xs", "already bound"),
        ("declare namespace $0p = 'urn:p'; <p:a/>", "q", "part of a node that is built"),
        ("declare namespace $0p = 'urn:p'; xs:QName('p:a')", "q", "may be read as a name"),
        ("declare namespace $0p = 'urn:p'; <a xmlns:q='urn:q'>{p:a}</a>", "q", "binds the prefix"),
    ],
)
def test_a_refusal_gives_the_reason(marked, name, reason):
    with pytest.raises(RefusalError, match=re.escape(reason)):
        renamed(marked, name)


def test_a_clash_that_only_an_importer_of_two_files_sees(tmp_path):
    files = {
        "one.xqm": 'module namespace l = "urn:l"; declare function l:$0f() { 1 };',
        "two.xqm": 'module namespace l = "urn:l"; declare function l:g() { 1 };',
        "q.xq": 'import module namespace l = "urn:l" at "one.xqm", "two.xqm"; 1',
    }
    with pytest.raises(RefusalError, match=r"already declared on line 1 of two\.xqm"):
        renamed_project(tmp_path, files, "g")


def test_a_capture_in_another_module(tmp_path):
    files = {
        "lib.xqm": LIBRARY.replace("$lib:size :=", "$0$lib:size :="),
        "q.xq": 'import module namespace a = "urn:lib" at "lib.xqm"; let $a:n := 1 return $a:size',
    }
    with pytest.raises(RefusalError, match=r"`\$a:size` on line 1 of q\.xq would be captured"):
        renamed_project(tmp_path, files, "n")


def test_a_use_behind_an_import_that_cannot_be_found_is_not_left_behind(tmp_path):
    files = {
        "lib.xqm": LIBRARY.replace("lib:taken", "lib:$0taken"),
        "q.xq": 'import module namespace a = "urn:lib" at "elsewhere/gone.xqm"; a:taken(1)',
    }
    with pytest.raises(RefusalError, match=r"`a:taken` on line 1 of q\.xq may mean this too"):
        renamed_project(tmp_path, files, "g")
