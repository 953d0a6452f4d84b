"""What a name stands for: a local variable, a function or global variable, or a prefix."""

from collections.abc import Iterator
from dataclasses import dataclass

from xqtype.core import nodes
from xqtype.core.declarations import FunctionDeclaration, LoweredUnit, Symbol, VariableDeclaration
from xqtype.core.nodes import Variable
from xqtype.core.walk import descendants
from xqtype.ide.cursor import Cursor
from xqtype.ide.functions import signature_of
from xqtype.ide.namespaces import prefix_span, xmlns_attributes
from xqtype.syntax.tree import Node, Span, Token
from xqtype.syntax.unit import Unit
from xqtype.workspace.module import Module


@dataclass(frozen=True, slots=True)
class LocalTarget:
    variable: Variable


@dataclass(frozen=True, slots=True)
class SymbolTarget:
    symbol: Symbol
    """As it is declared. A call may leave out the parameters that have defaults."""
    owner: Module | None
    """None if it is built in, or declared nowhere."""


@dataclass(frozen=True, slots=True)
class PrefixTarget:
    prefix: str
    element: Node | None
    """The constructor that binds it. None if the module does."""


Target = LocalTarget | SymbolTarget | PrefixTarget


@dataclass(frozen=True, slots=True)
class Named:
    """A name in the cursor's unit. The span covers it whole, with any `$`."""

    span: Span
    target: Target


def named_at(cursor: Cursor) -> Named | None:
    """On the prefix of a function or variable, it is still the function or variable."""
    lowered = cursor.module.lowered(cursor.unit)
    token = cursor.path()[-1]
    if not isinstance(token, Token) or token.missing:
        return None
    for span, variable in local_names(cursor.unit, lowered):
        if span.start <= token.start < span.end:
            return Named(span, LocalTarget(variable))
    for span, symbol in global_names(lowered):
        if span.start <= token.start < span.end:
            return Named(span, resolve(cursor.module, symbol))
    return prefix_at(cursor)


def prefix_at(cursor: Cursor) -> Named | None:
    """The prefix under the cursor, where it is bound or in a name of any kind."""
    path, text = cursor.path(), cursor.unit.text
    sites = (each.site for each in cursor.module.header.bindings)
    bound = (each.span for each in sites if each.unit is cursor.unit)
    span = next(bound, None) or prefix_span(path[-1])
    if span is None or not span.start <= cursor.offset <= span.end:
        return None
    prefix = text[span.start : span.end]
    binders = [e for e in path if isinstance(e, Node) and prefix in xmlns_attributes([e])]
    return Named(span, PrefixTarget(prefix, binders[-1] if binders else None))


def resolve(module: Module, symbol: Symbol) -> SymbolTarget:
    owner = module.owner(symbol)
    signature = signature_of(module, symbol) if owner else None
    return SymbolTarget(signature.symbol if signature else symbol, owner)


def local_names(unit: Unit, lowered: LoweredUnit) -> Iterator[tuple[Span, Variable]]:
    """Each binding of a local variable, and then each use but those that lowering made up."""
    yield from ((each.span, each) for each in lowered.variables)
    for expr in expressions(lowered):
        if type(expr) is nodes.Local:
            written = unit.text[expr.span.start : expr.span.end]
            if written.startswith("$") and written.endswith(expr.variable.name.local):
                yield expr.span, expr.variable


def declared_name(lowered: LoweredUnit) -> Span | None:
    if isinstance(lowered.declaration, FunctionDeclaration | VariableDeclaration):
        return lowered.declaration.name_span
    return None


def global_names(lowered: LoweredUnit) -> Iterator[tuple[Span, Symbol]]:
    """The function or variable that a unit declares, and then those that it refers to."""
    if (span := declared_name(lowered)) and lowered.symbol:
        yield span, lowered.symbol
    yield from ((each.span, each.symbol) for each in lowered.references)


def expressions(lowered: LoweredUnit) -> Iterator[nodes.Expr]:
    declaration = lowered.declaration
    defaults = declaration.defaults if isinstance(declaration, FunctionDeclaration) else ()
    for root in filter(None, (*defaults, lowered.code)):
        yield from descendants(root)
