"""Every feature, anywhere in damaged code. `XQTYPE_SEEDS` asks for more rounds."""

import os
import random
from contextlib import suppress
from itertools import pairwise

import pytest

from tests.support.data import PROJECT
from tests.support.ide import LIBRARY_DTD, complete
from xqtype.ide import calls
from xqtype.ide.cursor import units_in
from xqtype.ide.definition import definitions
from xqtype.ide.folding import folds_in, import_folds
from xqtype.ide.full_types import full_types
from xqtype.ide.hover import hover
from xqtype.ide.index import Index
from xqtype.ide.inlay_hints import parameter_hints, type_hints
from xqtype.ide.links import links_in
from xqtype.ide.markup import render
from xqtype.ide.outline import outline
from xqtype.ide.references import references
from xqtype.ide.rename import renamable, rename
from xqtype.ide.search import search
from xqtype.ide.selection import selection_spans
from xqtype.ide.semantic_tokens import classify
from xqtype.ide.signature_help import signature_help
from xqtype.refactor.action import RefusalError
from xqtype.refactor.edits import apply_edits, covers
from xqtype.syntax.tree import Span
from xqtype.workspace.configuration import Options
from xqtype.workspace.workspace import Workspace

EXAMPLES = PROJECT / "examples"
VARIED = """xquery version "3.1";
import module namespace b = "urn:example:books" at "books.xqm";
declare namespace é = "urn:é"; (: xqtype: type T = t[T*] :)
declare variable $é:m := map { "a": [1, 2], "b c": function($x as xs:int) { $x } };
(:~ 😀 @param $p a part :) (: xqtype: $p as T :)
declare %private function local:f($p, $q as element(book)* := ()) as item()* {
  typeswitch ($p) case $t as element(t) return $t/t ! local:f(., q := $q) default return $é:m?a?1
};
for tumbling window $w in //book[@id]/ancestor::*/.. start $s at $i when true()
let $d := doc("library.xml") group by $k := $s/title order by $k descending count $n
return <é:r xmlns:p="urn:p" p:a="{$w => count()}">it's {
  try { b:published-before($w[1], 1) } catch err:* { $err:code, ``[`{$n}`]`` },
  copy $c := $d modify delete node $c//year return some $y in $c satisfies $é:m("b c")(1),
  for member $m in [1] return $m =!> fn { . + 1 }()
}</é:r>"""
TEXTS = [VARIED, VARIED, *(each.read_text() for each in sorted(EXAMPLES.glob("*.xq*")))]
TYPED = [
    *"$/@?:(){}[]<>\"'%#*,;. \n\r😀é",
    "(:",
    ":)",
    "//",
    "::",
    "</",
    "Q{",
    " return ",
    "declare ",
]


def damaged(chance, text):
    for _ in range(chance.randint(0, 3)):
        at = chance.randint(0, len(text))
        text = text[:at] + chance.choice(["", *TYPED]) + text[at + chance.choice([0, 0, 1, 9]) :]
    return text[: chance.randint(0, len(text))] if chance.random() < 0.2 else text


def ask_of_module(module):
    whole = Span(0, len(module.text))
    for entry in outline(module.parsed):
        assert entry.title
        assert covers(whole, entry.span)
        assert covers(entry.span, entry.name_span)
    assert all(covers(whole, each.span) for each in import_folds(module))
    for unit, start in units_in(module):
        assert all(covers(Span(0, len(unit.text)), each.span) for each in folds_in(unit))
        tokens = classify(module, unit)
        assert all(one.end <= other.start for one, other in pairwise(tokens))
        assert all(len(unit.text[each.start : each.end].splitlines()) == 1 for each in tokens)
        assert all(covers(whole, each.span) for each in links_in(module, unit, start))
        hints = [*type_hints(module, unit, whole), *parameter_hints(module, unit, whole)]
        assert all(0 <= each.offset <= len(unit.text) for each in hints)


def ask_at(module, offset, index):
    found = complete(module, offset, index)
    assert found.span.start <= found.span.end == offset
    assert not found.items or not {"\n", "\r"} & set(module.text[slice(*found.span)])
    for item in found.items[:2]:
        render(item.documentation() if item.documentation else ())
    if shown := hover(module, offset):
        assert render(shown.blocks)
    if help_ := signature_help(module, offset):
        assert help_.signatures[help_.active_signature].label
    spans = selection_spans(module, offset)
    assert all(covers(outer, inner) for inner, outer in pairwise([Span(offset, offset), *spans]))
    definitions(module, offset)
    full_types(module, Span(offset, min(offset + offset % 7, len(module.text))))
    calls.function_at(module, offset)
    calls.incoming(module, offset, index)
    calls.outgoing(module, offset)
    search(index, module.text[offset : offset + 3])
    uses = references(module, offset, index)
    with suppress(RefusalError):
        old = module.text[slice(*renamable(module, offset))]
        changes = rename(module, offset, "fresh", index)
        assert sum(map(len, changes.values())) == len(uses)
        for changed, edits in changes.items():
            assert {changed.text[slice(*each.span)] for each in edits} == {old}
            apply_edits(changed.text, edits)


@pytest.mark.parametrize("seed", range(int(os.environ.get("XQTYPE_SEEDS", 8))))
def test_no_feature_fails(seed, caplog):
    chance, path = random.Random(seed), EXAMPLES / "damaged.xq"
    workspace = Workspace(Options(schema=LIBRARY_DTD))
    index = Index(workspace, lambda wait: [EXAMPLES / "books.xqm", path])
    for _ in range(5):
        workspace.open(path, damaged(chance, chance.choice(TEXTS)))
        module = workspace.module(path)
        ask_of_module(module)
        for _ in range(10):
            ask_at(module, chance.randint(0, len(module.text)), index)
    assert not caplog.records
