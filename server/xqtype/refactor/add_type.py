"""Adds the inferred type to a variable, a parameter or a function."""

from collections.abc import Iterator

from xqtype.core import nodes as core
from xqtype.core.declarations import FunctionDeclaration, Symbol
from xqtype.refactor.action import Action, ActionKind, RefusalError
from xqtype.refactor.code import Code
from xqtype.refactor.edits import insertion
from xqtype.refactor.effects import called_symbol
from xqtype.refactor.lexical import Setting
from xqtype.refactor.source import Selection, Source
from xqtype.refactor.written_types import written_type
from xqtype.syntax.tree import Node
from xqtype.types.model import NONE, Type
from xqtype.types.names import FN, QName
from xqtype.types.regex import choice

_BINDINGS = ("let_binding", "for_binding", "quantified_binding")
_LOOKUP: Symbol = QName(FN, "function-lookup"), 2


def actions(selection: Selection) -> Iterator[Action]:
    anchor = _anchor(selection)
    if anchor is None or selection.unit.errors:
        return
    code = Code(selection.source, selection.unit)
    holder = code.holder(anchor)
    if holder.has("type_declaration"):
        return
    subject = "the result" if anchor.kind == "param_list" else code.text_of(anchor)
    try:
        found = _inferred(code, holder, anchor)
    except RefusalError as refusal:
        yield Action(f"Add the type of {subject}", ActionKind.REWRITE, None, str(refusal))
        return
    if written := written_type(found, code.source.context, Setting.around(code, anchor)):
        edit = selection.placed(insertion(anchor.end, f" as {written}"))
        yield Action(f"Add the type of {subject}: {written}", ActionKind.REWRITE, lambda: [edit])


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
        return code.inference.result
    if variable and holder.kind in _BINDINGS:
        return code.type_of(variable)
    if isinstance(declaration, FunctionDeclaration) and declaration.body:
        if variable in declaration.parameters:
            return _parameter_type(code.source, declaration, declaration.parameters.index(variable))
        if holder.kind == "function_decl" and not declaration.signature.updating:
            _calls(code.source, declaration.signature.symbol)
            return code.inference.result
    return NONE


def _parameter_type(source: Source, function: FunctionDeclaration, index: int) -> Type:
    """What its directive says, or else all that the callers pass."""
    calls = _calls(source, function.signature.symbol)
    if assumed := function.assumptions[index]:
        return assumed.type
    if source.context.target_namespace is not None and not function.signature.private:
        raise RefusalError("Other modules may call this function, with any arguments.")
    passed = [(code, call.arguments[index]) for code, call in calls]
    own = function.parameters[index]
    types = [
        code.type_of(argument)
        for code, argument in passed
        if argument and not (isinstance(argument, core.Local) and argument.variable is own)
    ]
    return choice(*types)


def _calls(source: Source, symbol: Symbol) -> list[tuple[Code, core.Call]]:
    """The module's calls of a function. Refuses if the function is also used as a value."""
    found = []
    for unit in source.parsed.units:
        if any(each.symbol in (symbol, _LOOKUP) for each in source.lowered(unit).references):
            code = Code(source, unit)
            for use in code.expressions:
                if called_symbol(use) not in (symbol, _LOOKUP):
                    continue
                if not isinstance(use, core.Call) or None in use.arguments or use.name != symbol[0]:
                    raise RefusalError("The function is used as a value, whose type would change.")
                found.append((code, use))
    return found
