import re

import pytest

from tests.support.workspace import module_of
from xqtype.ide.cursor import units_in
from xqtype.ide.inlay_hints import parameter_hints, type_hints
from xqtype.infer.program import System
from xqtype.refactor.edits import apply_edits, insertion
from xqtype.syntax.tree import Span

ANYWHERE = Span(0, 10_000)


def with_hints(marked, hints, within=ANYWHERE):
    module = module_of(re.sub("«.*?»", "", marked))
    edits = [
        insertion(start + each.offset, f"«{each.label}»")
        for unit, start in units_in(module)
        for each in hints(module, unit, within)
    ]
    return apply_edits(module.text, edits)


@pytest.mark.parametrize(
    "marked",
    [
        "let $s«as a[], b[]» := (<a/>, <b/>) for $x«as a[] | b[]» at $i in $s count $n return $x",
        "let $n as xs:decimal := 1 return some $x«as xs:string» in 'a' satisfies $x",
        "declare variable $v«as xs:string» := 'a'; declare variable $e external;\n"
        "let $x := $e return 1",
        "declare function local:f($p)«as xs:integer» { count($p) };\n"
        "declare function local:g() as xs:integer { 1 }; 1",
        "let $x«as xs:integer» := 1 return $x +",
    ],
)
def test_inferred_types_stand_where_none_is_declared(marked):
    assert with_hints(marked, type_hints) == marked


def test_a_hint_is_in_the_system_that_is_asked_for():
    marked = "let $s«as (a[] | b[])+» := (<a/>, <b/>) ! . return $s"
    assert with_hints(marked, lambda *place: type_hints(*place, System.W3C)) == marked


def test_a_long_type_is_shortened_and_kept_whole_beside():
    elements = [f"e{number}" for number in range(20)]
    module = module_of(f"let $x := ({', '.join(f'<{each}/>' for each in elements)}) return $x")
    [hint] = type_hints(module, module.body, ANYWHERE)
    assert hint.label.endswith("…")
    assert hint.in_full == ", ".join(f"{each}[]" for each in elements)


@pytest.mark.parametrize(
    "marked",
    [
        "local:f(«size:»1, «name:»('a'))",
        "1 => local:f(«name:»2)",
        "let $size := 1 return local:f($size, /a/@name)",
        "local:f(«size:»?, «name:»2), local:f#2",
        "count(1), concat(1, 2), replace('a', «pattern:»'b', «replacement:»'c')",
        "local:f(1), no-such(1, 2)",
    ],
)
def test_parameter_names_stand_where_the_argument_does_not_say_it(marked):
    marked = "declare function local:f($size, $name) { 1 };" + marked
    assert with_hints(marked, parameter_hints) == marked


def test_only_the_hints_in_view():
    marked = "let $a := 1 let $b«as xs:integer» := 2 let $c := 3 return 1"
    assert with_hints(marked, type_hints, Span(12, 24)) == marked
    marked = "replace('a', 'b', «replacement:»'c'), replace('a', 'b', 'c')"
    assert with_hints(marked, parameter_hints, Span(16, 24)) == marked
