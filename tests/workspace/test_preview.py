import os
import random
import re

import pytest

from tests.support.workspace import NOWHERE, module_of
from xqtype.workspace import preview
from xqtype.workspace.preview import Preview

PART = "for $p in $doc/b let $n := count($p) + {n} return <e n='{{$n}}'>{{ $p, $old{n} }}</e>"
PARTS = [PART.format(n=n).replace("$old", "$old" if n % 9 == 0 else "") for n in range(30)]
LETS = "".join(f"let $v{n} := ({part})\n" for n, part in enumerate(PARTS))
SHAPES = {
    "sequence": "(" + ",\n".join(PARTS) + ")",
    "content": "<r>" + "".join(f"<s>{{ {part} }}</s>\n" for part in PARTS) + "</r>",
    "clauses": f"{LETS}return ({', '.join(f'$v{n}' for n in range(30))})",
    "else if": "".join(f"if ($in) then {part} else\n" for part in PARTS) + "()",
    "typeswitch": "typeswitch ($in)\n"
    + "".join(f"case element(e{n}) return {part}\n" for n, part in enumerate(PARTS))
    + "default return ()",
}
TYPED = [" + 'a'", " + $nope", " + $doc/c", " +", " + nope(1)", " * 2", " + $first", " + ("]


@pytest.fixture(autouse=True)
def small_units_count_as_large(monkeypatch):
    monkeypatch.setattr(preview, "LARGE_UNIT", 2_000)


def query(shape):
    return (
        "declare function local:f($in) {\n"
        "let $first := 'a' let $bs := (<b/>, <b/>) let $doc := <a>{ $bs }</a>\n"
        f"return {SHAPES[shape]} }};\n$elsewhere"
    )


def checked(text):
    module, early = module_of(text), Preview()
    early.remember(module, module.reported())
    return module, early


def said(findings):
    return [(each.span, each.code) for each in findings if each.code != "unused-variable"]


@pytest.mark.parametrize("shape", SHAPES)
def test_a_local_edit_gives_what_the_whole_check_will(shape):
    text = query(shape)
    _, early = checked(text)
    places = [found.end() for found in re.finditer(r"count\(\$p\)", text)]
    chance = random.Random(shape)
    for typed in TYPED * int(os.environ.get("XQTYPE_SEEDS", 1)):
        at = chance.choice(places[:-1])
        edited = text[:at] + typed + text[at:]
        found, whole = early.findings(edited), module_of(edited).findings()
        if typed == " + (":  # Where a bracket was meant to close is anyone's guess.
            assert "XPST0003" in [each.code for each in found]
        else:
            assert said(found) == said(whole), edited


def test_it_leaves_the_module_alone_and_survives_a_broken_state():
    text = query("content")
    module, early = checked(text)
    before, broken = module.findings(), text.replace("+ 7", "+ 7 +")
    assert "XPST0003" in [each.code for each in early.findings(broken)]
    assert module.findings() == before
    module.workspace.open(NOWHERE, broken)
    early.remember(module, module.workspace.module(NOWHERE).reported())
    assert early.findings(broken) is None
    mended = text.replace("+ 7", "+ 7 + 1")
    assert said(early.findings(mended)) == said(module_of(mended).findings())


def test_ignore_holds_in_the_excerpt():
    text = query("sequence")
    edited = text.replace("+ 7", "+ $nope (: xqtype: ignore[XPST0008] :)")
    assert said(checked(text)[1].findings(edited)) == said(module_of(edited).findings())


@pytest.mark.parametrize(
    ("old", "new"), [("($in)", "($in, $more)"), ("$elsewhere", "1"), ("count", "sum")]
)
def test_there_is_none_for_a_signature_a_small_unit_or_a_wide_edit(old, new):
    text = query("content")
    assert checked(text)[1].findings(text.replace(old, new)) is None
