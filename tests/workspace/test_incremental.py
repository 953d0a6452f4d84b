import gc
import os
import random
from pathlib import Path
from weakref import ref

import pytest

from tests.support.workspace import body_type, codes, module_of, shown_type, write_files
from xqtype.infer.program import System
from xqtype.types.common import ANYTHING
from xqtype.types.printing import show
from xqtype.types.subtyping import is_subtype
from xqtype.workspace import program, units
from xqtype.workspace.cells import Cell, Interrupted
from xqtype.workspace.symbols import LARGEST_CYCLE
from xqtype.workspace.workspace import Workspace

MAIN, ONE, TWO = (Path(f"/nowhere/{name}") for name in ("main.xq", "one.xqm", "two.xqm"))

PROJECT = {
    MAIN: """\
(: xqtype: type Sec = sec[title[], Sec*] :)
(: xqtype: context as Sec :)
import module namespace one = "urn:one" at "one.xqm";
declare namespace spare = "urn:spare";
declare variable $size := local:even(4);
declare function local:even($n) { if ($n = 0) then 1 else local:odd($n - 1) };
declare function local:odd($n) { if ($n = 0) then 0 else local:even($n - 1) };
declare %private function local:wrap($x) { <w>{$x}</w> };
(: xqtype: expect w[title[]] :)
declare function local:title() { local:wrap(<title/>) };
for $x in (title, sec) return (one:label($x) + $size, local:title()/title, $one:all/b)
""",
    ONE: """\
module namespace one = "urn:one";
import module namespace two = "urn:two" at "two.xqm";
declare variable $one:all := <a><b/>{two:leaf()}</a>;
declare function one:label($x) { count($x) };
declare %private function one:hidden() { 1 };
""",
    TWO: """\
module namespace two = "urn:two";
import module namespace one = "urn:one" at "one.xqm";
declare function two:leaf() as element() { <c>{one:label(1)}</c> };
""",
}
SNIPPETS = [
    *'"(){};$,<',
    *("(:", ":)", " + 1", ' + "a"', "/b", "local:odd(1)", "$size", "one:hidden()", "spare:x"),
    "\ndeclare function local:odd($n) { 'odd' };\n",
    "\ndeclare function one:label($x) { 'text' };\n",
    "\ndeclare context item := $size;\n",
    "\ndeclare default element namespace 'urn:d';\n",
    "(: xqtype: ignore[XPTY0004] :)",
    *(" local:title(), ", " local:wrap(1), ", " local:even(1), "),
]


def opened(texts):
    workspace = Workspace()
    for path, text in texts.items():
        workspace.open(path, text)
    return workspace


def results(workspace, paths):
    found = {}
    for path in paths:
        module = workspace.module(path)
        inferences = (module.inference(u, s) for u in module.parsed.units for s in System)
        found[path] = module.findings(), [each and show(each.result) for each in inferences]
    return found


def edited(text, original, chance):
    at = chance.randrange(len(text) + 1)
    lines = text.splitlines(keepends=True) or [""]
    line = lines.pop(chance.randrange(len(lines)))
    without = "".join(lines)
    lines.insert(chance.randrange(len(lines) + 1), line)
    typed = text[:at] + chance.choice(SNIPPETS) + text[at:]
    deleted = text[:at] + text[at + chance.randint(1, 9) :]
    return chance.choice(
        [typed, typed, typed, deleted, without, "".join(lines), original, original]
    )


def interrupt_after(workspace, checkpoints):
    left = iter(range(checkpoints))

    def checkpoint():
        if next(left, None) is None:
            raise Interrupted

    workspace.graph.checkpoint = checkpoint
    try:
        results(workspace, PROJECT)
    except Interrupted:
        pass
    finally:
        workspace.graph.checkpoint = lambda: None


@pytest.mark.parametrize("seed", range(int(os.environ.get("XQTYPE_SEEDS", 4))))
def test_any_series_of_edits_gives_what_a_fresh_start_does(seed, caplog):
    chance = random.Random(seed)
    texts = dict(PROJECT)
    workspace = opened(texts)
    for _ in range(25):
        path = chance.choice([MAIN, MAIN, ONE, TWO])
        texts[path] = edited(texts[path], PROJECT[path], chance)
        if chance.random() < 0.1:
            workspace.close(path)
        workspace.open(path, texts[path])
        if chance.random() < 0.4:
            interrupt_after(workspace, chance.randrange(25))
        else:
            order = chance.sample(list(texts), len(texts))
            assert results(workspace, order) == results(opened(texts), texts), texts
    assert not caplog.records


def chain(bodies):
    """Each function calls the one before it."""
    lines = [f"declare function local:f0() {{ {bodies.get(0, '0')} }};"]
    lines += [
        f"declare function local:f{n}() {{ {bodies.get(n, f'local:f{n - 1}()')} }};"
        for n in range(1, 10)
    ]
    return "\n".join([*lines, "local:f9()"])


@pytest.fixture
def rechecked(monkeypatch):
    """Gives, for an edit, the names of the functions that were typed again."""
    names = set()

    def counting(function):
        def counted(declaration, *arguments):
            signature = getattr(declaration, "signature", None)
            names.add(signature.name.local if signature else "body")
            return function(declaration, *arguments)

        return counted

    monkeypatch.setattr(units, "infer_declaration", counting(units.infer_declaration))
    monkeypatch.setattr(program, "summarise", counting(program.summarise))

    def after_edit(before, after):
        workspace = opened({MAIN: before})
        workspace.module(MAIN).findings()
        names.clear()
        workspace.open(MAIN, after)
        workspace.module(MAIN).findings()
        return names

    return after_edit


def test_an_edit_that_keeps_the_type_rechecks_one_function(rechecked):
    assert rechecked(chain({}), chain({0: "7"})) == {"f0"}


def test_a_new_type_goes_on_to_callers_only_while_theirs_change(rechecked):
    count = {3: "count(local:f2())"}
    assert rechecked(chain(count), chain(count | {1: "'a'"})) == {"f1", "f2", "f3"}


def test_a_new_function_above_rechecks_nothing_below(rechecked):
    rest = "\n" + chain({})
    assert rechecked(rest, "declare function local:g() { 1 };" + rest) == {"g"}


@pytest.mark.parametrize("version", ["3.1", "4.0", "1.0-ml"])
def test_no_state_of_a_half_typed_function_rechecks_the_others(rechecked, version):
    head, rest = f'xquery version "{version}";\n', "\n" + chain({})
    typed = "declare function local:g($a) { 1 };"
    for length in range(len("declare f"), len(typed)):
        assert "f5" not in rechecked(head + rest, head + typed[:length] + rest), typed[:length]


def ring(size, last="1"):
    """Each function may call the next, and the last the first."""
    call = "declare function local:f{}($n) {{ if ($n) then local:f{}($n - 1) else {} }};"
    lines = [call.format(n, (n + 1) % size, last if n == 3 else "1") for n in range(size)]
    return "\n".join([*lines, "local:f0(5)"])


def test_a_cycle_that_is_too_large_is_widened_and_not_solved_again(rechecked):
    assert shown_type(ring(LARGEST_CYCLE)) == "xs:integer"
    module = module_of(ring(LARGEST_CYCLE + 1))
    assert is_subtype(ANYTHING, body_type(module))
    assert module.inference(module.body).widened
    assert rechecked(ring(50), ring(50, last="'a'")) == {"f3"}


def test_memory_stays_flat():
    workspace = opened({})

    def cells_after(edits):
        for n in edits:
            workspace.open(MAIN, chain({4: f"local:id(<e{n}/>), local:gone{n}()"}) + "\n" + " " * n)
            workspace.module(MAIN).findings()
        gc.collect()
        return sum(
            isinstance(each, Cell) and each._graph is workspace.graph for each in gc.get_objects()
        )

    assert cells_after(range(10)) == cells_after(range(10, 40))


def test_modules_that_nothing_needs_are_let_go(tmp_path, monkeypatch):
    monkeypatch.setattr("xqtype.workspace.retention.MOST_CHARACTERS", 100)
    names = [f"{n}.xq" for n in range(30)]
    write_files(tmp_path, {path.name: text for path, text in PROJECT.items()})
    write_files(tmp_path, dict.fromkeys(names, "1, " * 10 + "1"))
    workspace = opened({tmp_path / MAIN.name: PROJECT[MAIN]})
    workspace.module(tmp_path / MAIN.name)
    library, held = ref(workspace.module(tmp_path / TWO.name)), workspace.module(tmp_path / "0.xq")
    others = [ref(workspace.module(tmp_path / name)) for name in names[1:]]
    assert 3 <= sum(each() is not None for each in others) <= 7
    assert workspace.module(tmp_path / TWO.name) is library()
    assert workspace.module(tmp_path / "0.xq") is held


def test_a_crash_in_one_unit_is_reported_and_harms_no_other(monkeypatch, caplog):
    def crashing(declaration, *arguments, infer=units.infer_declaration):
        if hasattr(declaration, "signature"):
            raise KeyError("surprise")
        return infer(declaration, *arguments)

    monkeypatch.setattr(units, "infer_declaration", crashing)
    module = opened({MAIN: "declare function local:f() { 1 };\nlocal:f() + 'a'"}).module(MAIN)
    assert codes(module) == ["internal-error", "XPTY0004"]
    assert "surprise" in caplog.text


def test_a_draft_leaves_the_workspace_alone():
    workspace = opened(PROJECT)
    before = results(workspace, PROJECT)
    draft = workspace.draft(workspace.module(MAIN), PROJECT[MAIN] + ", $missing")
    assert "XPST0008" in codes(draft)
    assert results(workspace, PROJECT) == before
