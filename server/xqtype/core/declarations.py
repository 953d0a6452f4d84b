"""What one unit of a module lowers to: a declaration, and what was noticed on the way."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from xqtype.core.immutable import immutable
from xqtype.core.nodes import Declared, Expr, Variable
from xqtype.syntax.tree import Span
from xqtype.types.model import Type
from xqtype.types.names import QName

if TYPE_CHECKING:
    from xqtype.core.directives import IgnoreDirective

Symbol = tuple[QName, int | None]
"""A function's name and arity, or a global variable's name and None."""


@dataclass(frozen=True, slots=True)
class Parameter:
    name: str
    type: Type
    """`item()*` where none is declared."""


@dataclass(frozen=True, slots=True)
class Signature:
    """All that a caller may know of a function. It is equal across edits to the body."""

    name: QName
    parameters: tuple[Parameter, ...]
    returns: Type | None
    builtin: bool = False
    """From a catalog, or the constructor function of a simple type."""
    updating: bool = False
    private: bool = False
    uses_focus: bool = False
    vendor: bool = False
    """From the catalog of an engine."""
    optional: int = 0
    """How many of the last parameters have a default value."""

    @property
    def symbol(self) -> Symbol:
        return self.name, len(self.parameters)

    @property
    def shorter_symbols(self) -> list[Symbol]:
        """What the calls refer to that leave out some of the parameters."""
        arity = len(self.parameters)
        return [(self.name, fewer) for fewer in range(arity - self.optional, arity)]


@immutable
class FunctionDeclaration:
    span: Span
    name_span: Span
    signature: Signature
    parameters: tuple[Variable, ...]
    assumptions: tuple[Declared | None, ...]
    """For each parameter, the type that a `$name as` directive gives it."""
    returns: Declared | None
    body: Expr | None
    """None if the function is external."""
    annotations: tuple[QName, ...]
    defaults: tuple[Expr, ...] = ()
    """The default values of the last parameters."""


@immutable
class VariableDeclaration:
    span: Span
    name_span: Span
    name: QName
    declared: Declared | None
    assumption: Declared | None
    """The type that a `$name as` directive gives it."""
    value: Expr | None
    external: bool
    private: bool


@immutable
class ContextItemDeclaration:
    span: Span
    declared: Declared | None
    value: Expr | None
    external: bool


@immutable
class QueryBody:
    span: Span
    body: Expr


Declaration = FunctionDeclaration | VariableDeclaration | ContextItemDeclaration | QueryBody


@immutable
class Reference:
    """A use of a function or global variable. The span covers the name, with its `$`."""

    span: Span
    symbol: Symbol
    locals_in_scope: tuple[str, ...] = ()
    """For a variable, the nearest local names as written, from which to suggest one."""


@dataclass(frozen=True, slots=True)
class StaticError:
    """A breach of a static rule of the specification, under its W3C code."""

    span: Span
    code: str
    message: str
    replacement: str | None = None
    """What the author probably meant to write in the span."""
    unbound_prefix: str | None = None
    """A prefix that a namespace declaration would have to bind."""


@immutable
class LoweredUnit:
    declaration: Declaration | None
    """None for the declarations that only shape the static context."""
    references: tuple[Reference, ...]
    variables: tuple[Variable, ...]
    """Every local variable and parameter that the author bound."""
    used_prefixes: frozenset[str]
    errors: tuple[StaticError, ...]
    ignores: "tuple[IgnoreDirective, ...]"
    has_update_syntax: bool = False
    """Whether anything of the Update Facility is written here. A call does not count."""

    @property
    def symbol(self) -> Symbol | None:
        """The function or variable that the unit declares."""
        match self.declaration:
            case FunctionDeclaration(signature=signature):
                return signature.symbol
            case VariableDeclaration(name=name):
                return name, None
        return None

    @property
    def code(self) -> Expr | None:
        """The body of the function or query, or the value of the variable or context item."""
        match self.declaration:
            case FunctionDeclaration(body=body) | QueryBody(body=body):
                return body
            case VariableDeclaration(value=value) | ContextItemDeclaration(value=value):
                return value
        return None
