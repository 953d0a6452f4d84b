"""Facts about the parse table that the lexer and recovery rely on."""

import subprocess
import sys
from collections import deque
from itertools import islice

from xqtype.syntax.constraints import CONSTRAINED_KINDS
from xqtype.syntax.driver import shared_driver
from xqtype.syntax.lalr import Automaton
from xqtype.syntax.recovery import closings
from xqtype.syntax.resources import grammar_text
from xqtype.syntax.table import build_table, cached_table, load_table
from xqtype.syntax.vendors import VENDOR_KINDS

TINY_GRAMMAR = 'unit: "a"\nlone_sequence_type: "b"\n'
TERMINALS_OF_MODES = [
    {"NCNAME", "or"},
    {"TAG_NAME", "TAG_EQUALS", "TAG_END"},
    {"ELEMENT_TEXT"},
    {"QUOT_TEXT"},
    {"APOS_TEXT"},
    {"TEMPLATE_TEXT"},
    {"STRING_CONSTRUCTOR_TEXT"},
]


def stacks_after_every_shift():
    driver = shared_driver()
    pending, seen = deque([driver.start("unit"), driver.start("lone_sequence_type")]), set()
    while pending:
        stack = pending.popleft()
        yield stack
        for kind in driver.actions[stack[0]]:
            after = driver.attempt(stack, kind)
            if after and after[0] not in seen:
                seen.add(after[0])
                pending.append(after)


def test_the_only_conflicts_are_those_where_shifting_is_right():
    assert Automaton(grammar_text("xquery.lark")).conflicts() == {
        *(("sequence_type", indicator) for indicator in "?*+"),
        *(("root_expr", step) for step in ("*", "<", "following", "preceding")),
        ("short_if_expr", "else"),
        ("braced_if_expr", "else"),
        ("_ft_thesaurus", "at"),
    }


def test_each_state_has_one_lexer_mode():
    for row in shared_driver().actions:
        assert sum(not mode.isdisjoint(row) for mode in TERMINALS_OF_MODES) <= 1, sorted(row)


def test_recovery_can_finish_whatever_is_open():
    for stack in stacks_after_every_shift():
        steps = list(islice(closings(stack, 0), 40))
        assert len(steps) < 40, [step[1] for step in steps[:10]]


def test_every_kind_that_is_looked_for_is_in_the_grammar():
    table = load_table()
    kinds = {rule[1] for rule in table["rules"]}.union(*table["actions"])
    assert kinds >= VENDOR_KINDS | CONSTRAINED_KINDS


def test_a_table_is_cached_by_its_grammar(tmp_path):
    cached_table(TINY_GRAMMAR, tmp_path)
    cached_table(TINY_GRAMMAR, tmp_path)
    assert len(list(tmp_path.iterdir())) == 1
    changed = cached_table(TINY_GRAMMAR.replace('"a"', '"c"'), tmp_path)
    assert "c" in changed["actions"][changed["starts"]["unit"]]


def test_a_damaged_cache_is_built_again(tmp_path):
    cached_table(TINY_GRAMMAR, tmp_path)
    next(tmp_path.iterdir()).write_text('{"rules": [')
    assert cached_table(TINY_GRAMMAR, tmp_path) == build_table(TINY_GRAMMAR)


def test_a_cache_that_cannot_be_written_does_no_harm(tmp_path):
    (tmp_path / "file").touch()
    assert cached_table(TINY_GRAMMAR, tmp_path / "file" / "cache") == build_table(TINY_GRAMMAR)


def test_parsing_does_not_import_lark():
    load_table()
    script = "import sys, xqtype.syntax.module as m; m.parse('1'); print('lark' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
