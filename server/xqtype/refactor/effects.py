"""What an expression takes from its surroundings, and what evaluating it does."""

from collections.abc import Iterator
from enum import IntEnum

from xqtype.core import nodes as core
from xqtype.core.catalog.functions import builtin_signature, has_trait
from xqtype.core.context import StaticContext
from xqtype.core.declarations import Signature, Symbol
from xqtype.core.nodes import Expr
from xqtype.core.walk import children, descendants
from xqtype.refactor.routes import crossings
from xqtype.refactor.source import Source, find_function
from xqtype.types.model import Function
from xqtype.types.names import ARRAY, FN, MAP, MATH, XS, QName
from xqtype.types.regex import items

_STANDARD_NAMESPACES = (FN, MATH, MAP, ARRAY, XS)
_LOOKUP = QName(FN, "function-lookup")
_POSITIONAL = (QName(FN, "position"), QName(FN, "last"), _LOOKUP)
_TRACE = QName(FN, "trace")
READS_RESOURCES = frozenset(
    QName(FN, local)
    for local in (
        *("doc", "doc-available", "collection", "uri-collection", "json-doc", "transform"),
        *("unparsed-text", "unparsed-text-lines", "unparsed-text-available"),
        *("load-xquery-module", "parse-xml", "parse-xml-fragment"),
    )
)


class Effect(IntEnum):
    NONE = 0
    CREATES = 1
    """A second evaluation can be told from the first, most often by the identity of new nodes."""
    UNKNOWN = 2
    """It may read or change the world, so that even its order matters."""


def effect_of(expr: Expr, source: Source) -> Effect:
    """The strongest effect of the expression, and of every function that it leads to."""
    effects = (_own_effect(each, context) for each, context in _reached(expr, source))
    return max(effects, default=Effect.NONE)


def sees_side_effects(expr: Expr, source: Source) -> bool:
    """Whether its value may depend on whether it runs before or after one."""
    if source.context.dialect == "exist":  # Its updates change nodes at once.
        return not is_trivial(expr)
    return any(
        (isinstance(each, core.Global) and context.dialect == "marklogic")
        or ((symbol := called_symbol(each)) is not None and symbol[0] in READS_RESOURCES)
        for each, context in _reached(expr, source)
    )


def _reached(expr: Expr, source: Source) -> Iterator[tuple[Expr, StaticContext]]:
    """All that evaluating it may run, with the body of a declared function for each call of it."""
    seen: set[Symbol] = set()
    pending = [(expr, source)]
    while pending:
        code, owner = pending.pop()
        for each in descendants(code):
            symbol = called_symbol(each)
            function = find_function(owner, symbol) if symbol else None
            if function is None or function.declaration.body is None:
                yield each, owner.context
            elif symbol and symbol not in seen:
                seen.add(symbol)
                pending.append((function.declaration.body, function.source))


def called_symbol(expr: Expr) -> tuple[QName, int] | None:
    """The function that an expression calls or names."""
    match expr:
        case core.Call(name=name, arguments=arguments):
            return name, len(arguments)
        case core.FunctionReference(name=name, arity=arity):
            return name, arity
    return None


def _own_effect(expr: Expr, context: StaticContext) -> Effect:
    calls_anything = Effect.CREATES if context.dialect == "w3c" else Effect.UNKNOWN
    if symbol := called_symbol(expr):
        signature = builtin_signature(*symbol, context)
        if signature is None or signature.name.uri not in _STANDARD_NAMESPACES:
            return Effect.UNKNOWN
        if _takes_function(signature):
            return calls_anything
        varies = symbol[0] == _TRACE or has_trait(symbol[0], "nondeterministic", context)
        return Effect.CREATES if varies else Effect.NONE
    match expr:
        case core.Constructor() | core.Validate() | core.CopyModify() | core.Update():
            return Effect.CREATES
        case core.DynamicCall():
            return calls_anything
        case core.Opaque():
            return Effect.UNKNOWN
    return Effect.NONE


def _takes_function(signature: Signature) -> bool:
    taken = (item for each in signature.parameters for item in items(each.type))
    return any(isinstance(item, Function) for item in taken)


def focus_readers(expr: Expr, context: StaticContext) -> Iterator[Expr]:
    """The parts of an expression that read the focus of the whole."""
    if isinstance(expr, core.ContextItem | core.Root | core.Step | core.Opaque):
        yield expr
    elif symbol := called_symbol(expr):
        signature = builtin_signature(*symbol, context)
        if symbol[0] == _LOOKUP or (signature and signature.uses_focus):
            yield expr
    for child in children(expr):
        if not any(each.refocuses for each in crossings(expr, child)):
            yield from focus_readers(child, context)


def reads_position(reader: Expr) -> bool:
    symbol = called_symbol(reader)
    return symbol is not None and symbol[0] in _POSITIONAL


def free_variables(expr: Expr) -> list[core.Local | core.Global]:
    """The uses of variables that are bound outside an expression, in the order of the text."""
    start, end = expr.span
    found = [
        each
        for each in descendants(expr)
        if isinstance(each, core.Global)
        or (isinstance(each, core.Local) and not start <= each.variable.span.start < end)
    ]
    return sorted(found, key=lambda each: each.span)


def name_of(use: core.Local | core.Global) -> QName:
    return use.name if isinstance(use, core.Global) else use.variable.name


def is_updating(expr: Expr, source: Source) -> bool:
    """Whether it gives pending updates."""
    match expr:
        case core.Update() | core.DynamicCall(updating=True):
            return True
        case core.Call(name=name, arguments=arguments):
            symbol = name, len(arguments)
            declared = source.trusted_program.signature(symbol)
            signature = declared or builtin_signature(*symbol, source.context)
            return bool(signature and signature.updating)
        case core.CopyModify(result=result):
            return is_updating(result, source)
        case core.InlineFunction():
            return False
    return any(is_updating(child, source) for child in children(expr))


def is_constant(expr: Expr) -> bool:
    """Whether it has the same value everywhere, and cannot fail."""
    return all(isinstance(each, core.Literal | core.Sequence) for each in descendants(expr))


def is_trivial(expr: Expr) -> bool:
    """Whether it is a constant or a variable, which costs nothing to repeat."""
    return isinstance(expr, core.Local | core.Global) or is_constant(expr)
