"""What a function's parameters can hold, as far as its calls tell."""

from collections.abc import Mapping

from xqtype.core import nodes as core
from xqtype.core.declarations import FunctionDeclaration, Symbol
from xqtype.core.nodes import Clause, Expr, Variable
from xqtype.infer.assumptions import assumed_parameters
from xqtype.infer.entry import walk_under
from xqtype.infer.program import System
from xqtype.infer.recording import Recorder
from xqtype.infer.walk import Subject
from xqtype.refactor.code import Code
from xqtype.refactor.effects import called_symbol
from xqtype.refactor.reflection import REACH_FUNCTIONS, first_use
from xqtype.refactor.source import Source
from xqtype.types.common import ANYTHING
from xqtype.types.matching import matching
from xqtype.types.model import NONE, AnyItem, Node, Type
from xqtype.types.names import XQUERY
from xqtype.types.regex import choice, items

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


def trusted_types(
    code: Code, levels: int = _MOST_LEVELS
) -> Mapping[Expr | Variable | Clause, Type]:
    """The code's types. A parameter holds what its directive says, or else what its calls pass.

    Callers that are out of sight are taken to pass the declared type, as the schema has it.
    """
    function, program = code.lowered.declaration, code.source.trusted_program
    if not (isinstance(function, FunctionDeclaration) and function.body and function.parameters):
        inference = code.source.inference(code.unit, trusted=True)
        return inference.types if inference else {}
    calls = _calls(code, function.signature.symbol) if levels else None
    typed = {caller: trusted_types(caller, levels - 1) for caller in dict(calls or ())}
    has_other_callers = not (calls and is_sealed(code.source, function))
    types: dict[Subject, Type] = {}
    for at, stated in enumerate(assumed_parameters(function, program)):
        parameter, given = (
            function.parameters[at],
            [(c, call.arguments[at]) for c, call in calls or ()],
        )
        found = [typed[c].get(each, ANYTHING) if each else ANYTHING for c, each in given]
        found += [ANYTHING] if calls is None else [stated] if has_other_callers else []
        received = _received(choice(*found), parameter, code.source)
        types[parameter] = stated if function.assumptions[at] else received
    walk = walk_under(program, types, System.MUXQ)
    walk.recorder = Recorder()
    walk.type_of(function.body)
    return walk.recorder.types.joined()


def _received(found: Type, parameter: Variable, source: Source) -> Type:
    if parameter.declared is None:
        return found
    declared = parameter.declared.type
    converts = not all(isinstance(each, Node | AnyItem) for each in items(declared))
    passing = declared if converts else matching(found, declared)
    return declared if passing is NONE else passing


def _calls(callee: Code, symbol: Symbol) -> list[tuple[Code, core.Call]] | None:
    """Those in its own module. None if the function is used in any other way there."""
    source, found = callee.source, []
    for unit in source.parsed.units:
        if any(each.symbol[0] == symbol[0] for each in source.lowered(unit).references):
            caller = Code(source, unit)
            for use in caller.expressions:
                called = called_symbol(use)
                if called and called[0] == symbol[0]:
                    if called != symbol or not isinstance(use, core.Call) or unit.vendor_syntax:
                        return None
                    found.append((caller, use))
    return found
