"""What a function's parameters can hold, where all of its calls are in sight."""

from dataclasses import replace

from xqtype.core import nodes as core
from xqtype.core.declarations import FunctionDeclaration, Symbol
from xqtype.core.nodes import Declared
from xqtype.infer.entry import infer_declaration
from xqtype.infer.facts import Inference
from xqtype.infer.program import System
from xqtype.infer.semantics.conversion import convert
from xqtype.refactor.code import Code
from xqtype.refactor.effects import called_symbol
from xqtype.refactor.reflection import REACH_FUNCTIONS, first_use
from xqtype.refactor.source import Source
from xqtype.types.common import ANYTHING
from xqtype.types.model import NONE, Type
from xqtype.types.names import XQUERY
from xqtype.types.regex import choice

_MOST_LEVELS = 3


def is_sealed(source: Source, function: FunctionDeclaration) -> bool:
    """Whether every call of the function is written in its own module."""
    if source.context.target_namespace and not function.signature.private:
        return False
    if any(each.uri != XQUERY for each in function.annotations):
        return False
    lowered = {unit: source.lowered(unit) for unit in source.parsed.units}
    return not any(
        unit.errors or each.errors or first_use(each, REACH_FUNCTIONS)
        for unit, each in lowered.items()
    )


def inference_from_callers(code: Code, levels: int = _MOST_LEVELS) -> Inference:
    """The code's types, with each parameter as its directive or else all of its calls have it."""
    function = code.lowered.declaration
    if not (levels and isinstance(function, FunctionDeclaration) and function.parameters):
        return code.inference
    calls = _calls(code, function.signature.symbol) if is_sealed(code.source, function) else []
    if not calls:
        return code.inference
    typed = {caller: inference_from_callers(caller, levels - 1) for caller, _ in calls}
    assumptions = []
    for at, parameter in enumerate(function.parameters):
        given = [(typed[caller], call.arguments[at]) for caller, call in calls]
        found = choice(*[each.types.get(arg, ANYTHING) if arg else ANYTHING for each, arg in given])
        passed = Declared(parameter.span, _received(found, parameter, code.source))
        assumptions.append(function.assumptions[at] or passed)
    informed = replace(function, assumptions=tuple(assumptions))
    return infer_declaration(informed, code.source.trusted_program, System.MUXQ)


def _received(found: Type, parameter: core.Variable, source: Source) -> Type:
    if parameter.declared is None:
        return found
    passing = convert(found, parameter.declared.type, source.context.schema_aware).type
    return parameter.declared.type if passing is NONE else passing


def _calls(callee: Code, symbol: Symbol) -> list[tuple[Code, core.Call]]:
    """None at all if the function is used in any other way."""
    source, found = callee.source, []
    for unit in source.parsed.units:
        if any(each.symbol[0] == symbol[0] for each in source.lowered(unit).references):
            caller = Code(source, unit)
            for use in caller.expressions:
                called = called_symbol(use)
                if called and called[0] == symbol[0]:
                    if called != symbol or not isinstance(use, core.Call) or unit.vendor_syntax:
                        return []
                    found.append((caller, use))
    return found
