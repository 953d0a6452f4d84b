"""Inferred types and parameter names, to be shown within the code. Spans count in the unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from xqtype.core.declarations import FunctionDeclaration, Symbol, VariableDeclaration
from xqtype.ide.cursor import nodes_touching
from xqtype.ide.descriptions import LONGEST_TYPE
from xqtype.ide.functions import signature_of
from xqtype.ide.outline import local_part
from xqtype.infer.facts import Inference
from xqtype.infer.program import System
from xqtype.syntax.tree import Span, Tree
from xqtype.syntax.unit import Unit
from xqtype.types.common import ANYTHING, ITEM
from xqtype.types.model import NONE, Type
from xqtype.types.printing import show
from xqtype.workspace.module import Module

_LONGEST_LABEL = 40
_EVIDENT = ("positional_variable", "count_clause", "param")
"""Where a variable has a type that the author knows without a hint."""
_SAYS_NOTHING = re.compile(r"(?:arg|value|input|item|node|operand|parameter)s?\d*")
"""What catalogs call a parameter that has no role to speak of."""


@dataclass(frozen=True, slots=True)
class Hint:
    offset: int
    """From the start of the unit."""
    label: str
    in_full: str | None = None
    """The type, if the label had to shorten it."""


def type_hints(
    module: Module, unit: Unit, within: Span, system: System = System.MUXQ
) -> Iterator[Hint]:
    """After each variable and function that declares no type, unless nothing is known of it."""
    inference, prefixes = module.inference(unit, system), module.context.prefixes
    for offset, type_ in _undeclared(module, unit, inference, within) if inference else ():
        if within.start <= offset <= within.end and type_ not in (ANYTHING, ITEM, NONE):
            label = show(type_, prefixes, _LONGEST_LABEL)
            yield Hint(
                offset, f"as {label}", show(type_, prefixes, LONGEST_TYPE) if "…" in label else None
            )


def _undeclared(
    module: Module, unit: Unit, inference: Inference, within: Span
) -> Iterator[tuple[int, Type]]:
    lowered = module.lowered(unit)
    match lowered.declaration:
        case FunctionDeclaration(returns=None) if parameters := unit.tree.node("param_list"):
            yield parameters.end, inference.result
        case VariableDeclaration(declared=None, assumption=None, name_span=name):
            yield name.end, inference.result
    evident = {each.end for each in nodes_touching(unit.tree, within) if each.kind in _EVIDENT}
    for variable in lowered.variables:
        if (
            not variable.declared
            and variable in inference.types
            and variable.span.end not in evident
        ):
            yield variable.span.end, inference.types[variable]


def parameter_hints(module: Module, unit: Unit, within: Span) -> Iterator[Hint]:
    """Before each argument that does not itself say what it is for."""
    symbols = {each.span.start: each.symbol for each in module.lowered(unit).references}
    for call in nodes_touching(unit.tree, within):
        arguments = call.node("argument_list")
        symbol = symbols.get(call.name.start) if arguments and call.name else None
        if arguments and symbol:
            hints = _of_call(module, unit, symbol, arguments.operands)
            yield from (each for each in hints if within.start <= each.offset <= within.end)


def _of_call(module: Module, unit: Unit, symbol: Symbol, arguments: list[Tree]) -> Iterator[Hint]:
    signature = signature_of(module, symbol)
    if signature is None or (signature.builtin and len(signature.parameters) < 2):
        return
    # From the end, since in `a => f(b)` the first argument stands elsewhere.
    given = signature.parameters[: symbol[1]]
    for parameter, argument in zip(reversed(given), reversed(arguments), strict=False):
        is_idle = signature.builtin and _SAYS_NOTHING.fullmatch(parameter.name)
        if not is_idle and not _speaks_for_itself(unit, argument, parameter.name):
            yield Hint(argument.start, f"{parameter.name}:")


def _speaks_for_itself(unit: Unit, argument: Tree, name: str) -> bool:
    last_word = re.split(r"[/@?]", unit.text[argument.start : argument.end][-100:])[-1]
    is_namesake = local_part(last_word).lower() == local_part(name).lower()
    return is_namesake or argument.kind in ("keyword_argument", "MISSING")
