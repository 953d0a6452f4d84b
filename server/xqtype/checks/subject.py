"""What the checks of one unit are given."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

from xqtype.core.catalog.functions import builtin_signature
from xqtype.core.context import StaticContext
from xqtype.core.declarations import LoweredUnit, Signature, Symbol
from xqtype.infer.facts import ImpreciseLoop, Inference
from xqtype.syntax.tree import Span
from xqtype.syntax.unit import Unit
from xqtype.types.model import Type
from xqtype.types.names import QName
from xqtype.types.printing import show, show_name
from xqtype.types.values import show_value

if TYPE_CHECKING:
    from xqtype.schema.grammar import Grammar

_LONGEST_TYPE = 120
_LONGEST_DIRECTIVE = 2000


class Surroundings(Protocol):
    """The rest of the program. Findings hold for as long as the answers that they asked for."""

    @property
    def context(self) -> StaticContext: ...

    @property
    def grammar(self) -> "Grammar | None":
        """The schema that is attached to the module, if any."""

    def signature(self, symbol: Symbol) -> Signature | None:
        """A function or variable of this module or of one that it imports, even a private one."""

    def declares(self, symbol: Symbol) -> bool:
        """Whether this module declares it itself."""

    def symbols(self) -> Iterable[Symbol]:
        """All that has a `signature`."""

    def is_open(self, uri: str) -> bool:
        """Whether an import of this namespace was not found, so that it may hold any name."""


@dataclass(frozen=True)
class Subject:
    unit: Unit
    lowered: LoweredUnit
    surroundings: Surroundings

    @property
    def context(self) -> StaticContext:
        return self.surroundings.context

    def signature(self, symbol: Symbol) -> Signature | None:
        """A built-in, declared or imported function or variable."""
        name, arity = symbol
        declared = self.surroundings.signature(symbol)
        return (
            declared if declared or arity is None else builtin_signature(name, arity, self.context)
        )

    @cached_property
    def referenced(self) -> Mapping[Symbol, Signature | None]:
        """The signature of each function and variable that the unit refers to."""
        symbols = dict.fromkeys([each.symbol for each in self.lowered.references])
        return {symbol: self.signature(symbol) for symbol in symbols}

    def source(self, span: Span) -> str:
        return self.unit.text[span.start : span.end]

    def show(self, type_: Type) -> str:
        return show(type_, self.context.prefixes, _LONGEST_TYPE)

    def directive_type(self, type_: Type) -> str | None:
        """The whole type, to write into a directive. None if it is too long for one."""
        text = show(type_, self.context.prefixes, _LONGEST_DIRECTIVE)
        return None if "…" in text else text

    def show_value(self, witness: Type) -> str:
        return show_value(witness, self.context.prefixes)

    def function_name(self, name: QName) -> str:
        if name.uri == self.context.default_function_namespace:
            return name.local
        return show_name(name, self.context.prefixes)


@dataclass(frozen=True, slots=True)
class Typing:
    """What inference found in the unit."""

    inference: Inference
    loops: Sequence[ImpreciseLoop]
    strict: bool
    without_guesses: Callable[[], Inference]
    """The inference with no grammar that was guessed from samples. Only that proves an error."""
