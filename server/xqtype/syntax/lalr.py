"""Has lark analyse the grammar. This is the one file that touches lark's private API."""

from collections import deque
from typing import Any

from lark.common import ParserConf
from lark.load_grammar import load_grammar
from lark.parsers.lalr_analysis import LALR_Analyzer

from xqtype.syntax.table import PASS, SPLICE, START_SYMBOLS, TableData


class Automaton:
    """The LALR(1) automaton of a grammar, numbered the same way in every run."""

    def __init__(self, grammar: str) -> None:
        starts = list(START_SYMBOLS)
        loaded, _ = load_grammar(grammar, "xquery.lark", [], True)  # type: ignore[no-untyped-call]
        terminals, rules, _ = loaded.compile(starts, set())
        analyzer: Any = LALR_Analyzer(ParserConf(rules, {}, starts))
        analyzer.compute_lr0_states()
        analyzer.compute_reads_relations()
        analyzer.compute_includes_lookback()
        analyzer.compute_lookaheads()
        self._spelling = {terminal.name: terminal.pattern.value for terminal in terminals}
        self._rules = {rule: number for number, rule in enumerate(sorted(rules, key=str))}
        self._starts = {name: analyzer.lr0_start_states[name] for name in starts}
        self._states = self._numbered_states()

    def table(self) -> TableData:
        runs = _symbols_of_runs(list(self._rules))
        return {
            "rules": [_describe(rule, runs) for rule in self._rules],
            "starts": {name: self._states[state] for name, state in self._starts.items()},
            "actions": [self._actions(state) for state in self._states],
            "gotos": [self._transitions(state, terminal=False) for state in self._states],
            "forced": [self._forced(state) for state in self._states],
        }

    def conflicts(self) -> set[tuple[str, str]]:
        """Each rule that gives way to a shift, with the terminal that is shifted."""
        return {
            (str(rule.alias or rule.origin.name), self._kind(terminal))
            for state in self._states
            for terminal, rules in state.lookaheads.items()
            for rule in rules
            if terminal in state.transitions
        }

    def _numbered_states(self) -> dict[Any, int]:
        numbers: dict[Any, int] = {}
        pending = deque(self._starts.values())
        while pending:
            state = pending.popleft()
            if state not in numbers:
                numbers[state] = len(numbers)
                pending.extend(state.transitions[s] for s in sorted(state.transitions, key=str))
        return numbers

    def _kind(self, symbol: Any) -> str:
        return str(self._spelling.get(symbol.name, symbol.name))

    def _transitions(self, state: Any, *, terminal: bool) -> dict[str, int]:
        return {
            self._kind(symbol): self._states[target]
            for symbol, target in state.transitions.items()
            if symbol.is_term == terminal
        }

    def _actions(self, state: Any) -> dict[str, int]:
        if self._forced(state):
            return {}
        reductions = {}
        for terminal, (rule, *others) in state.lookaheads.items():
            if others:
                raise ValueError(f"on {self._kind(terminal)}, {rule} collides with {others}")
            reductions[self._kind(terminal)] = ~self._rules[rule]
        return dict(sorted((reductions | self._transitions(state, terminal=True)).items()))

    def _forced(self, state: Any) -> int:
        """The reduction of a state that can do nothing else, or 0."""
        item, *others = state.closure
        if others or not item.is_satisfied or item.rule not in self._rules:
            return 0
        return ~self._rules[item.rule]


def _symbols_of_runs(rules: list[Any]) -> set[str]:
    """The `_rules` that may stand for several children. Many only choose one of several kinds."""
    spliced = [rule for rule in rules if rule.origin.name.startswith("_")]
    runs: set[str] = set()
    while more := {
        str(rule.origin.name)
        for rule in spliced
        if len(rule.expansion) > 1 or rule.expansion[0].name in runs
    }.difference(runs):
        runs |= more
    return runs


def _describe(rule: Any, runs: set[str]) -> tuple[str, str, int, bool]:
    """A rule's symbol, what it builds, its length, and whether a child is to be spliced."""
    symbol = str(rule.origin.name)
    splices = any(each.name in runs for each in rule.expansion)
    length = len(rule.expansion)
    if length == 0:
        raise ValueError(f"{symbol} can match nothing, so it would have no span")
    if rule.alias:
        builds = str(rule.alias)
    elif symbol.startswith("_"):
        builds = PASS if length == 1 else SPLICE
    else:
        builds = PASS if rule.options.expand1 and length == 1 else symbol
    return symbol, builds, length, splices
