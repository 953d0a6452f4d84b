"""Replaces a call of a function that is not recursive by its body."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from xqtype.core import nodes as core
from xqtype.core.declarations import FunctionDeclaration
from xqtype.core.nodes import Declared, Expr, Variable
from xqtype.refactor.action import Action, ActionKind, RefusalError, Rewrite, offer
from xqtype.refactor.code import Code, unwrapped
from xqtype.refactor.conversions import Conversion, conversion
from xqtype.refactor.edits import Edit, fresh_name
from xqtype.refactor.effects import focus_readers, free_variables, is_trivial, name_of
from xqtype.refactor.lexical import Setting
from xqtype.refactor.precedence import Precedence, parenthesized
from xqtype.refactor.relocation import relocation
from xqtype.refactor.routes import Runs
from xqtype.refactor.source import Function, Selection, find_function
from xqtype.refactor.substitution import Uses, Value
from xqtype.syntax.tree import Node, Span
from xqtype.types.model import Type
from xqtype.types.names import XQUERY


def actions(selection: Selection) -> Iterator[Action]:
    tree = selection.innermost("function_call", "arrow_expr")
    name = tree.name if tree else None
    if tree is None or name is None:
        return
    is_on_name = name.start <= selection.span.start <= name.end
    if not (is_on_name or selection.span == (tree.start, tree.end)):
        return
    named = (each for each in selection.lowered.references if each.span.start == name.start)
    if not any(selection.source.owner(each.symbol) for each in named):
        return
    code = Code(selection.source, selection.unit)
    call = code.expression_of(tree)
    if isinstance(call, core.Call) and None not in call.arguments:
        function = find_function(selection.source, (call.name, len(call.arguments)))
        if function and function.declaration.body and not _is_recursive(function):
            plan = partial(_plan, selection, Value(code, call, tree), function)
            yield offer(f"Inline this call of {name.text}", ActionKind.INLINE, plan)


def _is_recursive(function: Function) -> bool:
    symbol = function.declaration.signature.symbol
    return function.source.trusted_program.on_cycle(symbol, symbol) is not None


def _plan(selection: Selection, call: Value, function: Function) -> Rewrite:
    inlining = _Inlining(call, Code(function.source, function.unit), function.declaration)
    return lambda: [selection.placed(call.code.replace_or_break(call.tree, inlining.text()))]


@dataclass(frozen=True, slots=True)
class _Argument:
    parameter: Variable
    value: Value
    conversion: Conversion


class _Inlining:
    """Making one refuses, if the body cannot stand in for the call."""

    def __init__(self, call: Value, callee: Code, function: FunctionDeclaration) -> None:
        assert function.body is not None
        self._call, self._callee, self._function, self._body = call, callee, function, function.body
        self._setting = Setting.around(call.code, call.tree)
        self._braces = callee.unit.tree.nodes()[-1]
        self._require_movable_body()
        self._respellings = relocation(callee, call.code.source, self._setting)
        self._arguments = list(self._read_arguments())
        self._result = self._conversion(callee.type_of(self._body), function.returns, "its result")

    def text(self) -> str:
        callee, braces = self._callee, self._braces
        substituted = [each for each in self._arguments if self._is_substituted(each)]
        names = self._new_names([each.parameter for each in substituted])
        edits = [*self._respellings, *self._renamings(names)]
        for each in substituted:
            edits += Uses(callee, each.parameter).replaced_by(
                each.conversion.applied(each.value.text)
            )
        lets = [self._let(each, names) for each in self._arguments if each not in substituted]
        code = braces.nodes()
        inside = [each for each in edits if each.span.start > braces.start]
        body = self._result.applied(callee.lifted(code[0], *inside) if code else "()")
        comments = self._call.code.comments_in(
            self._call.expr.span, *[a.value.tree for a in self._arguments]
        )
        comments += callee.comments_in(Span(braces.start, braces.end), *code)
        return comments + self._bound(lets, body)

    def _require_movable_body(self) -> None:
        caller, callee = self._call.code, self._callee
        caller.require_understood()
        callee.require_understood("The function")
        callee.require_no_expectation(*self._braces.nodes())
        if any(each.uri != XQUERY for each in self._function.annotations):
            raise RefusalError("The function has an annotation that may change what a call does.")
        if any(focus_readers(self._body, callee.source.context)):
            raise RefusalError("The function reads a context item, which it does not have.")
        in_scope = {name for each in caller.route(self._call.expr) for name in each.binds}
        if isinstance(own := caller.lowered.declaration, FunctionDeclaration):
            in_scope.update(each.name for each in own.parameters)
        for use in free_variables(self._body):
            if isinstance(use, core.Global) and use.name in in_scope:
                written = callee.text_of(use.span)
                raise RefusalError(f"A local variable here hides `{written}` from the function.")

    def _read_arguments(self) -> Iterator[_Argument]:
        caller, tree, call = self._call.code, self._call.tree, self._call.expr
        assert isinstance(call, core.Call)
        trees: list[Node] = [*tree.nodes()[:-1], *tree.nodes()[-1].nodes()]
        values = filter(None, call.arguments)
        for parameter, expr, written in zip(self._function.parameters, values, trees, strict=True):
            subject = f"`{self._callee.text_of(parameter.span)}`"
            needed = self._conversion(caller.type_of(expr), parameter.declared, subject)
            if needed.checks and caller.source.context.dialect == "marklogic":
                raise RefusalError(f"MarkLogic may call the function for each item of {subject}.")
            caller.require_no_expectation(unwrapped(written))
            yield _Argument(parameter, Value(caller, expr, unwrapped(written)), needed)

    def _conversion(self, found: Type, declared: Declared | None, subject: str) -> Conversion:
        if declared is None:
            return Conversion()
        needed = conversion(found, declared.type, self._call.code.source.context, self._setting)
        if needed is None:
            written = self._callee.text_of(declared.span)
            raise RefusalError(f"The call may convert {subject} to `{written}`.")
        return needed

    def _is_substituted(self, argument: _Argument) -> bool:
        """Otherwise it gets a `let`, so that it is still evaluated once, and checked."""
        uses = self._callee.uses(argument.parameter)
        runs_once = len(uses) == 1 and all(c.runs is Runs.ONCE for c in self._callee.route(uses[0]))
        is_cheap = is_trivial(argument.value.expr) and argument.conversion.function is None
        if argument.conversion.checks or not (is_cheap or runs_once):
            return False
        return Uses(self._callee, argument.parameter).obstacle(argument.value) is None

    def _new_names(self, substituted: list[Variable]) -> dict[Variable, str]:
        """For the parameters that stay, and whose `let` would hide a variable from an argument."""
        taken = self._callee.variable_names | self._call.code.variable_names
        names = {}
        for index, parameter in enumerate(self._function.parameters):
            exposed = [
                each.value.expr
                for at, each in enumerate(self._arguments)
                if at > index or each.parameter in substituted
            ]
            if parameter not in substituted and any(_mentions(e, parameter) for e in exposed):
                local = fresh_name(parameter.name.local, taken)
                taken.add(local)
                names[parameter] = f"${local}"
        return names

    def _renamings(self, names: dict[Variable, str]) -> Iterator[Edit]:
        for parameter, name in names.items():
            yield from Uses(self._callee, parameter).replaced_by(name)

    def _let(self, argument: _Argument, names: dict[Variable, str]) -> str:
        parameter = argument.parameter
        name = names.get(parameter) or self._callee.text_of(parameter.span)
        value = argument.conversion.applied(argument.value.text)
        return self._binding(
            name, parameter.declared if argument.conversion.checks else None, value
        )

    def _binding(self, name: str, declared: Declared | None, value: str) -> str:
        checked = f" as {self._callee.text_of(declared.span)}" if declared else ""
        return f"let {name}{checked} := {parenthesized(value, Precedence.SINGLE)}"

    def _bound(self, lets: list[str], body: str) -> str:
        if self._result.checks:
            lets, body = [*lets, self._binding("$result", self._function.returns, body)], "$result"
        elif self._can_go_on():
            return "\n".join([*lets, body])
        result = f"return {parenthesized(body, Precedence.SINGLE)}"
        return "\n".join([*lets, result]) if lets else body

    def _can_go_on(self) -> bool:
        """Whether the body is a FLWOR that can take more clauses at its head."""
        flwor = self._braces.node("flwor_expr")
        return bool(flwor and not self._result.function and not flwor.has("group_by_clause"))


def _mentions(expr: Expr, variable: Variable) -> bool:
    return any(name_of(use) == variable.name for use in free_variables(expr))
