"""Adds the inferred type to a variable, a parameter or a function."""

from collections.abc import Iterable, Iterator
from functools import partial

from xqtype.core import nodes as core
from xqtype.core.declarations import FunctionDeclaration
from xqtype.infer.facts import Risk
from xqtype.refactor.action import Action, ActionKind, RefusalError
from xqtype.refactor.code import Code
from xqtype.refactor.edits import Edit, insertion
from xqtype.refactor.effects import called_symbol
from xqtype.refactor.guards import failures_without_guards, refusal_for
from xqtype.refactor.lexical import Setting
from xqtype.refactor.reflection import REACH_FUNCTIONS, REACH_VARIABLES, first_use
from xqtype.refactor.source import Selection, Source
from xqtype.refactor.written_types import written_type
from xqtype.syntax.tree import Node
from xqtype.syntax.unit import Unit
from xqtype.types.model import NONE, Type
from xqtype.types.names import XQUERY, QName
from xqtype.types.regex import choice

_BINDINGS = ("let_binding", "for_binding", "quantified_binding")
_MOST_CALLERS_IN_PASSING = 8
"""With more, the type waits until the action is chosen, and is not in its title."""


def actions(selection: Selection) -> Iterator[Action]:
    anchor = _anchor(selection)
    if anchor is None or selection.unit.errors:
        return
    code = Code(selection.source, selection.unit)
    holder = code.holder(anchor)
    if holder.has("type_declaration"):
        return
    subject = "the result" if anchor.kind == "param_list" else code.text_of(anchor)
    title = f"Add the type of {subject}"

    def written() -> str | None:
        found = _inferred(code, holder, anchor)
        return written_type(found, code.source.context, Setting.around(code, anchor))

    def edits(type_: str | None) -> list[Edit]:
        if type_ is None:
            raise RefusalError("Nothing is known of the type.")
        _require_no_guarded_failure(code, holder)
        return [selection.placed(insertion(anchor.end, f" as {type_}"))]

    if holder.kind in ("param", "function_decl") and len(_callers(code)) > _MOST_CALLERS_IN_PASSING:
        yield Action(title, ActionKind.REWRITE, lambda: edits(written()))
        return
    try:
        if type_ := written():
            yield Action(f"{title}: {type_}", ActionKind.REWRITE, partial(edits, type_))
    except RefusalError as refusal:
        yield Action(title, ActionKind.REWRITE, None, str(refusal))


def _require_no_guarded_failure(code: Code, holder: Node) -> None:
    """The type may tell a processor what it needs to see one."""
    users = _callers(code) if holder.kind in ("variable_decl", "function_decl") else [code.unit]
    for unit in users:
        inference = code.source.inference(unit, trusted=True)
        known = inference.mismatches if inference else []
        reported = {each.span for each in known if each.risk is Risk.CERTAIN}
        for failure in failures_without_guards(code.source, unit):
            if failure.span not in reported:
                raise refusal_for(unit, failure)


def _anchor(selection: Selection) -> Node | None:
    """What the type would follow."""
    tree = selection.unit.tree
    if variable := selection.innermost("variable"):
        return variable
    parameters = tree.node("param_list") if tree.kind == "function_decl" else None
    is_on_head = (
        parameters and tree.start <= selection.span.start <= selection.span.end <= parameters.end
    )
    return parameters if is_on_head else None


def _inferred(code: Code, holder: Node, anchor: Node) -> Type:
    """`none` where no type can be written."""
    declaration = code.lowered.declaration
    variable = next((v for v in code.lowered.variables if v.span.start == anchor.start), None)
    if holder.kind == "variable_decl":
        _require_no_use_of(REACH_VARIABLES, code.source, code.source.parsed.units)
        return code.inference.result
    if variable and holder.kind in _BINDINGS:
        _require_no_use_of(REACH_VARIABLES, code.source, [code.unit])
        return code.type_of(variable)
    if isinstance(declaration, FunctionDeclaration) and declaration.body:
        if variable in declaration.parameters:
            return _parameter_type(code, declaration, declaration.parameters.index(variable))
        if holder.kind == "function_decl" and not declaration.signature.updating:
            _calls(code)
            return code.inference.result
    return NONE


def _parameter_type(code: Code, function: FunctionDeclaration, index: int) -> Type:
    """What its directive says, or else all that the callers pass."""
    source, own = code.source, function.parameters[index]
    calls = _calls(code)
    if assumed := function.assumptions[index]:
        return assumed.type
    if source.context.target_namespace is not None and not function.signature.private:
        raise RefusalError("Other modules may call this function, with any arguments.")
    if any(each.uri != XQUERY for each in function.annotations):
        raise RefusalError("An annotation may have the processor call this function.")
    code.require_understood()
    types = []
    for caller, call in calls:
        caller.require_understood("A caller")
        argument = call.arguments[index]
        if argument and not (isinstance(argument, core.Local) and argument.variable is own):
            types.append(caller.type_of(argument))
    return choice(*types)


def _calls(function: Code) -> list[tuple[Code, core.Call]]:
    """The module's calls of a function. Refuses if the function may be used as a value."""
    source, symbol = function.source, function.lowered.symbol
    _require_no_use_of(REACH_FUNCTIONS, source, source.parsed.units)
    found = []
    for code in [Code(source, unit) for unit in _callers(function)]:
        for use in [each for each in code.expressions if called_symbol(each) == symbol]:
            if not isinstance(use, core.Call) or None in use.arguments:
                raise RefusalError("The function is used as a value, whose type would change.")
            found.append((code, use))
    return found


def _callers(function: Code) -> list[Unit]:
    source, symbol = function.source, function.lowered.symbol
    return [
        unit
        for unit in source.parsed.units
        if symbol in [each.symbol for each in source.lowered(unit).references]
    ]


def _require_no_use_of(names: frozenset[QName], source: Source, units: Iterable[Unit]) -> None:
    for unit in units:
        if use := first_use(source.lowered(unit), names):
            written = unit.text[use.span.start : use.span.end]
            raise RefusalError(f"`{written}` may reach it in a way that has no known type.")
