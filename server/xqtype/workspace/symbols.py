"""What one module declares, kept so that a reader depends only on the facts that it asks for."""

from collections import Counter
from collections.abc import Iterator, Sequence

from xqtype.core.declarations import (
    FunctionDeclaration,
    LoweredUnit,
    Signature,
    Symbol,
    VariableDeclaration,
)
from xqtype.syntax.unit import Unit
from xqtype.types.names import QName
from xqtype.workspace.cells import Derived, Graph, Input, InputMap
from xqtype.workspace.cycles import cycles

Named = FunctionDeclaration | VariableDeclaration

LARGEST_CYCLE = 8
"""Each member's check solves its whole cycle, so the cost grows with the square of this."""


class Symbols:
    """Of several declarations of one symbol, the first counts."""

    def __init__(self, graph: Graph) -> None:
        self.declarations: InputMap[Symbol, Named] = InputMap(graph)
        self.signatures: InputMap[Symbol, Signature] = InputMap(graph)
        """A variable has one too, with no parameters and its declared type as the result."""
        self.components: InputMap[Symbol, Symbol] = InputMap(graph)
        """Symbols that refer to each other map to the same one of them."""
        self.tangles: InputMap[Symbol, Symbol] = InputMap(graph)
        """The same, for only the components that are too large to solve after each edit."""
        self.declared: Input[frozenset[Symbol]] = Input(graph, frozenset())
        declared = self.declared
        self._in_order = Derived(graph, lambda: sorted(declared.get(), key=_order))
        self._declarers: dict[Symbol, dict[Unit, LoweredUnit]] = {}
        self._references: dict[Symbol, frozenset[Symbol]] = {}
        self._shortened: dict[Symbol, Symbol] = {}
        """For a call that leaves out parameters with defaults, the function that it reaches."""
        self._unsettled: set[Symbol] = set()

    def __iter__(self) -> Iterator[Symbol]:
        """In an order that does not depend on the history of edits."""
        return iter(self._in_order.get())

    def add(self, unit: Unit, lowered: LoweredUnit) -> None:
        if symbol := lowered.symbol:
            self._declarers.setdefault(symbol, {})[unit] = lowered
            self._unsettled.add(symbol)

    def remove(self, unit: Unit, lowered: LoweredUnit) -> None:
        if symbol := lowered.symbol:
            del self._declarers[symbol][unit]
            self._unsettled.add(symbol)

    def in_full(self, symbol: Symbol) -> Symbol:
        """The symbol under which what a reference reaches is declared."""
        return symbol if symbol in self._declarers else self._shortened.get(symbol, symbol)

    def unit_of(self, symbol: Symbol, units: Sequence[Unit]) -> Unit | None:
        declarers = self._declarers.get(self.in_full(symbol), {})
        if len(declarers) > 1:
            return next(unit for unit in units if unit in declarers)
        return next(iter(declarers), None)

    def settle(self, units: Sequence[Unit]) -> None:
        """Tell the readers what was added and removed."""
        winners = {symbol: self._winner(symbol, units) for symbol in self._unsettled}
        changes = [self._settle_outside(*each) for each in winners.items()]
        changes.append(self._settle_shortened(winners))
        if any(changes):
            forwarding = {short: frozenset([full]) for short, full in self._shortened.items()}
            self._settle_cycles(cycles(forwarding | self._references))
            self.declared.set(frozenset(self._references))
        # An edit within one body seldom changes its type, so its callers need not hear of it.
        is_local = len(winners) == 1 and not any(changes)
        for symbol, lowered in winners.items():
            self.declarations.set(symbol, _named(lowered), eagerly=is_local)
        # Which of two rivals comes first can change while neither does.
        self._unsettled = {each for each in winners if len(self._declarers.get(each, ())) > 1}

    def _settle_cycles(self, found: dict[Symbol, Symbol]) -> None:
        """The first member stands for each cycle, so that the order of edits changes nothing."""
        firsts = {found[symbol]: symbol for symbol in sorted(found, key=_order, reverse=True)}
        components = {symbol: firsts[each] for symbol, each in found.items()}
        sizes = Counter(components.values())
        self.components.replace(components)
        self.tangles.replace(
            {symbol: each for symbol, each in components.items() if sizes[each] > LARGEST_CYCLE}
        )

    def _settle_shortened(self, winners: dict[Symbol, LoweredUnit | None]) -> bool:
        """Give each shorter form of a function its signature, and say whether the forms changed."""
        before = self._shortened
        self._shortened = {short: full for short, full in before.items() if full not in winners}
        for symbol in winners:
            if signature := symbol in self._declarers and self.signatures.get(symbol):
                self._shortened |= dict.fromkeys(signature.shorter_symbols, symbol)
        for short in (before.keys() | self._shortened.keys()) - self._declarers.keys():
            full = self._shortened.get(short)
            self.signatures.set(short, self.signatures.get(full) if full else None)
        return self._shortened != before

    def _winner(self, symbol: Symbol, units: Sequence[Unit]) -> LoweredUnit | None:
        unit = self.unit_of(symbol, units)
        return self._declarers[symbol][unit] if unit else None

    def _settle_outside(self, symbol: Symbol, lowered: LoweredUnit | None) -> bool:
        """Take a symbol's signature and references, and say whether the cycles may have changed."""
        declaration = _named(lowered)
        self.signatures.set(symbol, _signature(declaration) if declaration else None)
        if lowered is None:
            self._declarers.pop(symbol, None)
            return self._references.pop(symbol, None) is not None
        before = self._references.get(symbol)
        self._references[symbol] = frozenset([each.symbol for each in lowered.references])
        if before is None:
            return True
        gained, lost = self._references[symbol] - before, before - self._references[symbol]
        matters = gained | lost if self.components.get(symbol) else gained
        return any(self.in_full(each) in self._declarers for each in matters)


def _order(symbol: Symbol) -> tuple[QName, int]:
    return symbol[0], -1 if symbol[1] is None else symbol[1]


def _named(lowered: LoweredUnit | None) -> Named | None:
    return lowered.declaration if lowered and isinstance(lowered.declaration, Named) else None


def _signature(declaration: Named) -> Signature:
    if isinstance(declaration, FunctionDeclaration):
        return declaration.signature
    declared = declaration.declared.type if declaration.declared else None
    return Signature(declaration.name, (), declared, private=declaration.private)
