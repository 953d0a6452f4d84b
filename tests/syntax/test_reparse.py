import os
import random
from contextlib import suppress

import pytest

from tests.support.fuzzing import QUERIES, mutate
from tests.support.syntax import assert_well_formed, snapshot
from xqtype.syntax.module import parse, reparse
from xqtype.syntax.unit import UnitReader

FUNCTION = """declare function local:f%d($a as element()*) as item()* {
  for $x in $a/item[@id = "k"] (: each :)
  return <r id="{ $x/@id }">{ concat('a', $x) }</r>
};"""
MODULE = QUERIES[0]


@pytest.mark.parametrize("seed", range(int(os.environ.get("XQTYPE_SEEDS", 30))))
def test_any_series_of_edits_equals_a_fresh_parse(seed, monkeypatch):
    rng = random.Random(seed)
    if seed % 3 == 0:
        monkeypatch.setattr("xqtype.syntax.module.MAX_BROKEN_UNITS", 2)
    module, history = parse(MODULE), [MODULE]
    for _ in range(15):
        text = rng.choice(history) if rng.random() < 0.3 else mutate(module.text, rng)
        history.append(text)
        previous, module = module, reparse(module, text)
        assert_well_formed(module)
        assert snapshot(module) == snapshot(parse(text))
        assert len(set(module.units)) == len(module.units)
        assert set(module.added) == set(module.units) - set(previous.units)
        assert set(module.removed) == set(previous.units) - set(module.units)


def test_an_edit_replaces_only_its_own_unit():
    previous = parse(MODULE)
    module = reparse(previous, MODULE.replace("xs:int?", "xs:integer?"))
    assert module.removed == (previous.unit_at(MODULE.index("xs:int?")),)
    assert len(module.added) == 1


def test_an_interrupted_parse_goes_on_where_it_was():
    text = "".join(FUNCTION % n + "\n" for n in range(10)) + "1"
    checkpoints = iter(range(100))

    def checkpoint():
        if next(checkpoints) % 3 == 2:
            raise TimeoutError

    reader, module = UnitReader(text, checkpoint), None
    while module is None:
        with suppress(TimeoutError):
            module = reparse(parse(""), text, reader)
    assert snapshot(module) == snapshot(parse(text))
    assert 11 < next(checkpoints) < 20


def test_other_units_survive_while_a_function_is_typed():
    before = "".join(FUNCTION % n + "\n\n" for n in range(10))
    after = "".join("\n\n" + FUNCTION % n for n in range(10, 20)) + "\n1"
    module = parse(before + "d" + after)
    others = {*module.units[:10], *module.units[11:]}
    new = FUNCTION % 99
    for length in range(2, len(new) + 1):
        module = reparse(module, before + new[:length] + after)
        assert set(module.units) - others == set(module.added), new[:length]
        assert others.isdisjoint(module.removed), new[:length]
    assert module.all_errors() == []


def test_closing_a_string_far_below_mends_the_unit_that_opened_it():
    text = 'declare variable $a := "\ndeclare variable $b := 1;\ndeclare variable $c := 2;\n'
    assert reparse(parse(text), text + '"; 1').all_errors() == []
