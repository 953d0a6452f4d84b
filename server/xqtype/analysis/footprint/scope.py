"""The state of the walk: what it has found so far, and what is in scope where it stands."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable
from dataclasses import dataclass, field, replace
from typing import NoReturn

from xqtype.analysis.footprint.documents import Document
from xqtype.analysis.footprint.model import (
    Aspect,
    Doubt,
    Footprint,
    Read,
    Search,
    Site,
    Sought,
    Source,
)
from xqtype.analysis.footprint.places import Forest, Place, Top, ancestors
from xqtype.analysis.footprint.shapes import Labels
from xqtype.analysis.footprint.values import (
    ATOMIC,
    NOTHING,
    Accumulator,
    FunctionItem,
    Value,
    places_in,
)
from xqtype.core.nodes import Expr, Variable
from xqtype.syntax.unit import Unit
from xqtype.types.model import Function, Kind
from xqtype.types.names import ANY_NAME

_BUDGET = 8_000_000
"""One for each place that an expression returns, and `_EXPRESSION_COST` for the expression."""
_EXPRESSION_COST = 20

Arguments = tuple[Value, ...]


class DoubtError(Exception):
    """Ends the walk, since everything now counts as read and changed."""

    def __init__(self, doubt: Doubt) -> None:
        self.doubt = doubt


class Walk:
    """The code is walked in rounds, until one of them learns nothing new about any loop."""

    def __init__(
        self, main: Source, forest: Forest, rule: "Callable[[Scope, Expr], Value]"
    ) -> None:
        self.main = main
        self.forest = forest
        self.rule = rule
        self.footprint = Footprint()
        self.context_item = NOTHING
        self.closures: dict[FunctionItem, Scope] = {}
        self.coercions: defaultdict[FunctionItem, set[Function]] = defaultdict(set)
        """The function types that an item was passed as. Each converts what goes in and out."""
        self.singles: set[Variable] = set()
        """The variables that never hold more than one item."""
        self.unsettled = True
        self._spent = 0
        self._accumulators: defaultdict[Hashable, Accumulator] = defaultdict(Accumulator)
        self._results: dict[tuple[Hashable, Arguments], Value] = {}
        self._active: dict[Hashable, Arguments] = {}
        self._recursive: set[Hashable] = set()

    def begin_round(self) -> None:
        self.unsettled = False
        self._results.clear()

    def affords(self, value: Value) -> bool:
        self.forest.checkpoint()
        self._spent += _EXPRESSION_COST + len(value)
        return self._spent <= _BUDGET

    def accumulate(self, key: Hashable, value: Value = NOTHING) -> Value:
        """All that has ever been given under this key."""
        accumulator = self._accumulators[key]
        self.unsettled |= accumulator.add(value)
        return accumulator.value

    def activate(
        self, function: Hashable, arguments: Arguments, body: Callable[[Arguments], Value]
    ) -> Value:
        """A call. A function is walked once for each set of arguments, or for all if it recurs."""
        if function in self._active and function not in self._recursive:
            self._recursive.add(function)
            self._merged(function, self._active[function])
            self.unsettled = True
        if function in self._recursive:
            arguments = self._merged(function, arguments)
        if function in self._active:
            return self.accumulate(function)
        if (function, arguments) not in self._results:
            self._active[function] = arguments
            result = body(arguments)
            del self._active[function]
            if function in self._recursive:
                result = self.accumulate(function, result)
            self._results[function, arguments] = result
        return self._results[function, arguments]

    def _merged(self, function: Hashable, arguments: Arguments) -> Arguments:
        return tuple(self.accumulate((function, at), each) for at, each in enumerate(arguments))


@dataclass(frozen=True, slots=True)
class Scope:
    walk: Walk
    source: Source
    unit: Unit
    focus: Value = NOTHING
    variables: dict[Variable, Value] = field(default_factory=dict)

    @property
    def is_typed(self) -> bool:
        return self.source.context.schema_aware or self.walk.main.context.schema_aware

    def evaluate(self, expr: Expr) -> Value:
        return self.charged(expr, self.walk.rule(self, expr))

    def charged(self, expr: Expr, value: Value) -> Value:
        return value if self.walk.affords(value) else self.give_up(expr, "is too much to follow")

    def focused(self, focus: Value) -> "Scope":
        return replace(self, focus=focus)

    def site(self, expr: Expr) -> Site:
        return Site(self.source, self.unit, expr.span.start)

    def read(self, expr: Expr, value: Value, aspect: Aspect) -> None:
        if aspect is Aspect.VALUE and self.is_typed:
            aspect = Aspect.WHOLE  # Any update inside a validated element takes its type away.
        if places := places_in(value):
            self.walk.footprint.reads[Read(self.site(expr), aspect)] |= places
            self.walk.footprint.needs_validation |= self.is_typed

    def read_position(self, expr: Expr, value: Value) -> None:
        """It matters which tree the nodes are in, and where."""
        self.read(expr, value, Aspect.NODE)
        self.climb(expr, lambda: ancestors(places_in(value)))

    def climb(self, expr: Expr, to: Callable[[], Collection[Place]]) -> None:
        """Rule (Up). A chain tells which parents have to hold on to a node, but a type does not."""
        if self.walk.forest.forgets:
            self.search(expr, to(), frozenset(), deep=False)

    def atomize(self, operands: Iterable[Expr]) -> Value:
        for operand in operands:
            self.read(operand, self.evaluate(operand), Aspect.VALUE)
        return ATOMIC

    def search(
        self, expr: Expr, places: Collection[Place], test: Labels, deep: bool, by_name: bool = False
    ) -> None:
        search = Search(self.site(expr), Sought(test, deep, by_name or tests_names(test)))
        if parents := [each for each in places if each.kind in (Kind.ELEMENT, Kind.DOCUMENT)]:
            self.walk.footprint.searches[search].update(parents)

    def open(self, document: Document, uri: str | None = None) -> Top:
        """A library that has no schema of its own takes that of the query."""
        own, main = self.source.trusted_program, self.walk.main.trusted_program
        schema = own.document(uri) or (main.document(uri) if main.grammar else None)
        return self.walk.forest.top(document, schema)

    def give_up(self, expr: Expr, cause: str) -> NoReturn:
        raise DoubtError(Doubt(self.site(expr), cause))


def tests_names(test: Labels) -> bool:
    return any(label.name != ANY_NAME for label in test)
