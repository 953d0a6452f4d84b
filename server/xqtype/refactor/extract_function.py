"""Moves the selected expression into a new function, with inferred types."""

from collections.abc import Iterator
from dataclasses import dataclass

from xqtype.core import nodes as core
from xqtype.core.nodes import Expr
from xqtype.core.walk import children
from xqtype.refactor.action import Action, ActionKind, RefusalError, Rewrite, offer
from xqtype.refactor.code import Code
from xqtype.refactor.edits import Edit, fresh_name, insertion
from xqtype.refactor.effects import focus_readers, free_variables, is_updating, reads_position
from xqtype.refactor.extraction import has_selected_code, selected_value
from xqtype.refactor.layout import indentation_step
from xqtype.refactor.lexical import Setting, change_of_meaning
from xqtype.refactor.precedence import Precedence, parenthesized
from xqtype.refactor.routes import Runs, crossings
from xqtype.refactor.source import Selection, Source
from xqtype.refactor.substitution import Value
from xqtype.refactor.written_types import as_clause
from xqtype.syntax.tree import Span
from xqtype.types.common import ANYTHING, ITEM
from xqtype.types.model import EMPTY, Type
from xqtype.types.names import LOCAL


@dataclass(frozen=True, slots=True)
class _Parameter:
    name: str
    type: Type
    argument: str


def actions(selection: Selection) -> Iterator[Action]:
    if has_selected_code(selection):
        yield offer("Extract function", ActionKind.EXTRACT, lambda: _plan(selection))


def _plan(selection: Selection) -> Rewrite:
    value, selected = selected_value(selection)
    source = selection.source
    here, there = Setting.around(value.code, selected), Setting.of_module(source.context)
    if reason := change_of_meaning(value.tree, here, there):
        raise RefusalError(reason)
    if value.code.type_of(value.expr) is EMPTY and not is_updating(value.expr, source):
        # Saxon would get comparisons with the result of such a function wrong.
        raise RefusalError("The selection is always empty.")
    readers = list(focus_readers(value.expr, source.context))
    _require_portable_focus(value, readers)
    name = _new_name(source, here)

    def rewrite() -> list[Edit]:
        parameters, body = _variables(value), value.text
        if readers:
            focus = _focus(value, readers)
            parameters, body = [focus, *parameters], _under_focus(value, readers, focus.name)
        comments = value.code.comments_in(Span(selected.start, selected.end), value.tree)
        call = f"{name}({', '.join(each.argument for each in parameters)})"
        declaration = _declaration(value, name, parameters, comments + body)
        return selection.placed_all(
            [_placed(value, declaration), value.code.replace(selected, call)]
        )

    return rewrite


def _require_portable_focus(value: Value, readers: list[Expr]) -> None:
    if not readers:
        return
    code = value.code
    if any(map(reads_position, readers)):
        raise RefusalError("The selection reads the context position or size.")
    if is_updating(value.expr, code.source):
        raise RefusalError("The selection is an update that depends on the context item.")
    focuses = [each.owner for each in code.route(value.expr) if each.refocuses]
    has_focus = bool(focuses) and not isinstance(focuses[-1], core.InlineFunction)
    if not has_focus and not _needs_focus(code, value.expr, set(readers)):
        raise RefusalError("There may be no context item to pass, as the code can do without.")


def _needs_focus(code: Code, expr: Expr, readers: set[Expr]) -> bool:
    """Whether no processor finds its value without the context item."""
    if expr in readers:
        return not isinstance(expr, core.FunctionReference | core.Opaque)
    parts = children(expr)
    match expr:
        case core.Logical():
            return all(_needs_focus(code, each, readers) for each in parts)
        case core.Binary() if any(code.type_of(each).high == 0 for each in (expr, *parts)):
            return False
        case core.Flwor(clauses=clauses):
            for let in [each for each in clauses if isinstance(each, core.Let)]:
                parts.remove(let.value)  # It may wait until its variable is needed.
                if _needs_focus(code, let.value, readers):
                    readers = readers | set(code.uses(let.variable))
    sure = (p for p in parts if all(each.runs is Runs.ONCE for each in crossings(expr, p)))
    return any(_needs_focus(code, each, readers) for each in sure)


def _always_runs(value: Value, part: Expr) -> bool:
    return all(each.runs is Runs.ONCE for each in value.code.route(part, value.expr))


def _new_name(source: Source, setting: Setting) -> str:
    uri = source.context.target_namespace or LOCAL
    prefixes = [
        p for p, u in source.context.namespaces.items() if u == setting.namespaces[p] == uri
    ]
    symbols = (source.lowered(unit).symbol for unit in source.parsed.units)
    local = fresh_name("extracted", {symbol[0].local for symbol in symbols if symbol})
    return f"{prefixes[0]}:{local}" if prefixes else f"Q{{{uri}}}{local}"


def _variables(value: Value) -> list[_Parameter]:
    uses: dict[core.Variable, list[core.Local]] = {}
    for use in free_variables(value.expr):
        if isinstance(use, core.Local):
            uses.setdefault(use.variable, []).append(use)
    written = {variable: value.code.text_of(each[0].span) for variable, each in uses.items()}
    return [_Parameter(written[v], _type_on_entry(value, uses[v]), written[v]) for v in uses]


def _type_on_entry(value: Value, uses: list[core.Local]) -> Type:
    """A use in a branch may know more of a variable than the call does."""
    code = value.code
    for use in uses:
        if _always_runs(value, use):
            return code.type_of(use)
    is_grouped = any(isinstance(each.owner, core.GroupBy) for each in code.route(value.expr))
    return ANYTHING if is_grouped else code.type_of(uses[0].variable)


def _focus(value: Value, readers: list[Expr]) -> _Parameter:
    inference = value.code.inference
    sure = [each for each in readers if _always_runs(value, each)]
    items = [inference.types.get(each) for each in sure if isinstance(each, core.ContextItem)]
    known = filter(None, [*items, *map(inference.focus.get, sure)])
    name = fresh_name("context", value.code.variable_names)
    return _Parameter(f"${name}", next(known, ITEM), ".")


def _under_focus(value: Value, readers: list[Expr], name: str) -> str:
    """The expression with a variable for its focus, spelt out at each reader where that can be."""
    code, edits = value.code, []
    for reader in readers:
        tree = code.syntax_of(reader)
        if tree and isinstance(reader, core.ContextItem):
            edits.append(code.replace(tree, name))
        elif tree and tree.kind == "axis_step":
            edits.append(insertion(tree.start, f"{name}/"))
        else:
            return f"{name} ! {parenthesized(value.text, Precedence.PATH)}"
    return code.lifted(value.tree, *edits)


def _declaration(value: Value, name: str, parameters: list[_Parameter], body: str) -> str:
    code, context = value.code, value.code.source.context
    setting = Setting.of_module(context)
    listed = ", ".join(each.name + as_clause(each.type, context, setting) for each in parameters)
    updates = is_updating(value.expr, code.source)
    hides = context.target_namespace is not None and not (context.version or "").startswith("1.")
    modifiers = "%private " * hides + "updating " * updates
    result = "" if updates else as_clause(code.type_of(value.expr), context, setting)
    step = indentation_step(code.source.text)
    head = f"declare {modifiers}function {name}({listed}){result}"
    return f"{head} {{\n{step}{code.indented(body, step)}\n}};"


def _placed(value: Value, declaration: str) -> Edit:
    """Before the present declaration, and before the comments that belong to it."""
    text = value.code.text
    return insertion(len(text) - len(text.lstrip()), f"{declaration}\n\n")
