"""Replaces the variable of a `let` by its value."""

from collections.abc import Iterator

from xqtype.core import nodes as core
from xqtype.refactor.action import Action, ActionKind, RefusalError, Rewrite, offer
from xqtype.refactor.code import Code, unwrapped
from xqtype.refactor.edits import Edit
from xqtype.refactor.source import Selection
from xqtype.refactor.substitution import Uses, Value
from xqtype.syntax.tree import Node, Span
from xqtype.types.subtyping import is_subtype

_OPENING_CLAUSES = ("for_clause", "let_clause", "window_clause")


def actions(selection: Selection) -> Iterator[Action]:
    written = selection.innermost("variable", "var_ref")
    if written is None:
        return
    code = Code(selection.source, selection.unit)
    use = code.expression_of(written)
    bound_at = use.variable.span.start if isinstance(use, core.Local) else written.start
    clauses = (c for each in code.expressions if isinstance(each, core.Flwor) for c in each.clauses)
    for clause in clauses:
        if isinstance(clause, core.Let) and clause.variable.span.start == bound_at:
            yield from _action(selection, code, clause)


def _action(selection: Selection, code: Code, let: core.Let) -> Iterator[Action]:
    around = code.trees_around(let.variable.span.start)
    if let.variable.uses and around[-2].kind == "let_binding":
        title = f"Inline variable {code.text_of(let.variable.span)}"
        yield offer(title, ActionKind.INLINE, lambda: _plan(selection, code, let, around[-2]))


def _plan(selection: Selection, code: Code, let: core.Let, binding: Node) -> Rewrite:
    code.require_understood()
    value = Value(code, let.value, unwrapped(binding.nodes()[-1]))
    uses = Uses(code, let.variable, let)
    declared = let.variable.declared
    if declared and not is_subtype(code.type_of(let.value), declared.type):
        raise RefusalError("The variable's type is a check that the value may fail.")
    if reason := uses.obstacle(value):
        raise RefusalError(reason)
    clause = code.holder(binding)
    flwor = code.holder(clause)
    first, second, *_ = flwor.nodes()
    is_opening = clause is first and len(clause.nodes()) == 1
    if is_opening and second.kind not in (*_OPENING_CLAUSES, "return_clause"):
        raise RefusalError("Without this `let`, the FLWOR would have no clause to start with.")
    code.require_no_expectation(value.tree)
    if is_opening and second.kind == "return_clause":
        code.require_no_expectation(flwor)
    return lambda: selection.placed_all(_edits(code, binding, value, uses))


def _edits(code: Code, binding: Node, value: Value, uses: Uses) -> list[Edit]:
    substitutions = uses.replaced_by(value.text)
    clause = code.holder(binding)
    flwor = code.holder(clause)
    if len(clause.nodes()) > 1:
        return [*substitutions, _removal(code, _among_siblings(clause, binding), value)]
    if len(flwor.nodes()) > 2:
        return [*substitutions, _removal(code, _among_siblings(flwor, clause), value)]
    result = flwor.nodes()[-1].nodes()[0]
    comments = code.comments_in(Span(flwor.start, result.start), value.tree)
    rest = value.text if result.kind == "var_ref" else code.lifted(result, *substitutions)
    return [code.replace_or_break(flwor, comments + rest)]


def _among_siblings(holder: Node, part: Node) -> Span:
    """A part with what separates it from the next one, or else from the one before."""
    siblings = holder.nodes()
    index = siblings.index(part)
    if part is siblings[-1]:
        return Span(siblings[index - 1].end, part.end)
    return Span(part.start, siblings[index + 1].start)


def _removal(code: Code, span: Span, value: Value) -> Edit:
    comments = code.comments_in(span, value.tree)
    return Edit(span, comments.replace("\n", "\n" + code.indentation_at(span.start)))
