"""What one module declares, kept so that a reader depends only on the facts that it asks for."""

from collections.abc import Iterator, Sequence

from xqtype.core.declarations import (
    FunctionDeclaration,
    LoweredUnit,
    Signature,
    Symbol,
    VariableDeclaration,
)
from xqtype.syntax.unit import Unit
from xqtype.workspace.cells import Graph, Input, InputMap
from xqtype.workspace.cycles import cycles

Named = FunctionDeclaration | VariableDeclaration


class Symbols:
    """Of several declarations of one symbol, the first counts."""

    def __init__(self, graph: Graph) -> None:
        self.declarations: InputMap[Symbol, Named] = InputMap(graph)
        self.signatures: InputMap[Symbol, Signature] = InputMap(graph)
        """A variable has one too, with no parameters and its declared type as the result."""
        self.components: InputMap[Symbol, Symbol] = InputMap(graph)
        """Symbols that refer to each other map to the same one of them."""
        self.declared: Input[frozenset[Symbol]] = Input(graph, frozenset())
        self._declarers: dict[Symbol, dict[Unit, LoweredUnit]] = {}
        self._references: dict[Symbol, frozenset[Symbol]] = {}
        self._unsettled: set[Symbol] = set()

    def __iter__(self) -> Iterator[Symbol]:
        """In an order that does not depend on the history of edits."""
        return iter(sorted(self.declared.get(), key=lambda each: (each[0], each[1] or 0)))

    def add(self, unit: Unit, lowered: LoweredUnit) -> None:
        if symbol := lowered.symbol:
            self._declarers.setdefault(symbol, {})[unit] = lowered
            self._unsettled.add(symbol)

    def remove(self, unit: Unit, lowered: LoweredUnit) -> None:
        if symbol := lowered.symbol:
            del self._declarers[symbol][unit]
            self._unsettled.add(symbol)

    def unit_of(self, symbol: Symbol, units: Sequence[Unit]) -> Unit | None:
        declarers = self._declarers.get(symbol, {})
        if len(declarers) > 1:
            return next(unit for unit in units if unit in declarers)
        return next(iter(declarers), None)

    def settle(self, units: Sequence[Unit]) -> None:
        """Tell the readers what was added and removed."""
        changes = [self._settle(symbol, units) for symbol in self._unsettled]
        if any(changes):
            self.components.replace(cycles(self._references))
            self.declared.set(frozenset(self._references))
        # Which of two rivals comes first can change while neither does.
        self._unsettled = {each for each in self._unsettled if self._has_rivals(each)}

    def _has_rivals(self, symbol: Symbol) -> bool:
        return len(self._declarers.get(symbol, ())) > 1

    def _settle(self, symbol: Symbol, units: Sequence[Unit]) -> bool:
        """Say whether the graph of references has changed."""
        unit = self.unit_of(symbol, units)
        if unit is None:
            del self._declarers[symbol]
            self.declarations.set(symbol, None)
            self.signatures.set(symbol, None)
            return self._references.pop(symbol, None) is not None
        lowered = self._declarers[symbol][unit]
        assert isinstance(lowered.declaration, Named)
        self.declarations.set(symbol, lowered.declaration)
        self.signatures.set(symbol, _signature(lowered.declaration))
        before = self._references.get(symbol)
        self._references[symbol] = frozenset([each.symbol for each in lowered.references])
        return self._references[symbol] != before


def _signature(declaration: Named) -> Signature:
    if isinstance(declaration, FunctionDeclaration):
        return declaration.signature
    declared = declaration.declared.type if declaration.declared else None
    return Signature(declaration.name, (), declared, private=declaration.private)
