"""What inference needs to know about the code around one declaration."""

from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING, NamedTuple, Protocol

from xqtype.core.context import StaticContext
from xqtype.core.declarations import FunctionDeclaration, Signature, Symbol, VariableDeclaration
from xqtype.infer.facts import Mismatch
from xqtype.types.model import Type

if TYPE_CHECKING:
    from xqtype.schema.grammar import Grammar


class System(Enum):
    W3C = "w3c"
    MUXQ = "muxq"
    HYBRID = "hybrid"

    __hash__ = object.__hash__  # Enum's own is written in Python.


class Request(NamedTuple):
    """A question for the type of a global variable, or of a call."""

    symbol: Symbol
    system: System
    arguments: tuple[Type, ...] | None = None
    """None for a call with any arguments that the signature allows."""
    depth: int = 0
    """How many calls deep this is in typing calls from their arguments."""


@dataclass(frozen=True, slots=True)
class Summary:
    """The answer to a request. It depends on nothing but the request and the program."""

    type: Type
    widened: bool = False
    cost: int = 0
    """The work done, in coarse units, which the caller charges to its own budget."""
    failure: Mismatch | None = None
    """A type error that leaves the call with no result. Its span means nothing to the caller."""


class Program(Protocol):
    """One module's view of its own declarations, its imports and its data."""

    @property
    def context(self) -> StaticContext: ...

    @property
    def grammar(self) -> "Grammar | None":
        """The schema that is attached to the module, if any."""

    def signature(self, symbol: Symbol) -> Signature | None:
        """A function that this module declares or imports."""

    def summary(self, request: Request) -> Summary:
        """`entry.summarise` for the symbol, in the module that declares it.

        An unknown symbol gives `item()*`. A symbol from a module that imports this one in
        turn gives its declared type, so that no request leads back to itself.
        """

    def on_cycle(
        self, origin: Symbol, symbol: Symbol
    ) -> FunctionDeclaration | VariableDeclaration | None:
        """The declaration of `symbol`, if it and `origin` refer to each other in this module.

        Inference solves such a cycle by itself and asks for no summary within it.
        """

    def are_tangled(self, origin: Symbol, symbol: Symbol) -> bool:
        """Whether they are two members of a cycle that is too large to solve."""

    def context_item(self) -> Type:
        """`entry.context_item_type` for this module."""

    def document(self, uri: str | None) -> Type | None:
        """The document node that `doc` or `collection` gives, if a schema describes it.

        The URI is None where it is not a literal.
        """

    def checkpoint(self) -> None:
        """Called now and then during a long walk. It may raise, to abandon stale work."""
