"""Two ways to give a processor with static typing the precise type of a loop."""

from collections.abc import Iterator

from xqtype.core import nodes as core
from xqtype.core.nodes import Span
from xqtype.infer.comparison import imprecise_loops
from xqtype.infer.program import System
from xqtype.refactor.action import Action, ActionKind, RefusalError, Rewrite, offer
from xqtype.refactor.code import Code, unwrapped
from xqtype.refactor.edits import Edit, insertion, replacement
from xqtype.refactor.effects import is_updating
from xqtype.refactor.layout import indentation_step
from xqtype.refactor.lexical import Setting
from xqtype.refactor.precedence import Precedence, parenthesized
from xqtype.refactor.source import Selection
from xqtype.refactor.substitution import Uses, Value
from xqtype.refactor.written_types import written_type
from xqtype.syntax.tree import Node
from xqtype.types.simplifying import sequence_type
from xqtype.types.subtyping import is_subtype

_MOST_COPIES = 16
_ACROSS_TUPLES = ("order_by_clause", "group_by_clause", "count_clause")


def actions(selection: Selection) -> Iterator[Action]:
    source, unit = selection.source, selection.unit
    precise = selection.inference if selection.innermost("for_clause") else None
    w3c = source.inference(unit, System.W3C, True) if precise and precise.analysed_loops else None
    if precise is None or w3c is None or unit.errors:
        return
    loops = [each.clause for each in imprecise_loops(precise, w3c)]
    touched = [c for c in loops if c.keyword.start <= selection.span.start <= c.span.end]
    if not touched:
        return
    code, loop = Code(source, unit), touched[0]
    flwor, _, binding, _ = code.trees_around(loop.variable.span.start)[-4:]
    if unwrapped(binding.nodes()[-1]).kind == "sequence_expr":
        yield offer(
            "Unroll the loop", ActionKind.QUICK_FIX, lambda: _unroll(selection, code, loop, binding)
        )
    whole = code.expression_of(flwor)
    if whole and whole in w3c.types and not is_updating(whole, source):
        found = code.type_of(whole)
        written = written_type(found, source.context, Setting.around(code, flwor))
        if written and not is_subtype(w3c.types[whole], sequence_type(found)):
            title = f"Add treat as {written}"
            yield Action(
                title,
                ActionKind.QUICK_FIX,
                lambda: selection.placed_all(_treat(code, flwor, written)),
            )


def _treat(code: Code, flwor: Node, written: str) -> list[Edit]:
    """An `expect` before the FLWOR goes into the parentheses with it."""
    start = flwor.start
    for comment in reversed(code.unit.comments) if start > code.unit.tree.start else ():
        if comment.end <= start and not code.text[comment.end : start].strip():
            start = comment.start
    return [insertion(start, "("), insertion(flwor.end, f") treat as {written}")]


def _unroll(selection: Selection, code: Code, loop: core.For, binding: Node) -> Rewrite:
    code.require_understood()
    clause = code.holder(binding)
    flwor = code.holder(clause)
    later = [each for each in flwor.nodes() if each.start > clause.start]
    trees = unwrapped(binding.nodes()[-1]).nodes()
    if any(each.kind in _ACROSS_TUPLES for each in later):
        raise RefusalError("A later clause works on all iterations together.")
    if len(clause.nodes()) > 1:
        raise RefusalError("This `for` binds several variables. Give each its own `for`.")
    if len(trees) > _MOST_COPIES:
        raise RefusalError(f"The body would be written more than {_MOST_COPIES} times.")
    assert isinstance(loop.source, core.Sequence)
    values = [Value(code, e, t) for e, t in zip(loop.source.items, trees, strict=True)]
    if (loop.position or loop.allows_empty) and not all(map(_is_one_item, values)):
        raise RefusalError("The loop counts its items, and it is not known how many there are.")

    def rewrite() -> list[Edit]:
        step = indentation_step(code.source.text)
        copies = [_copy(loop, binding, later, each, n) for n, each in enumerate(values, 1)]
        comments = code.comments_in(Span(clause.start, later[0].start), *trees)
        inside = code.indented(comments + ",\n".join(copies), step)
        sequence = f"(\n{step}{inside}\n)"
        if clause is flwor.children[0]:
            return [selection.placed(code.replace(flwor, sequence))]
        tail = f"return {code.indented(sequence, code.indentation_at(clause.start))}"
        return [selection.placed(replacement(code.text, Span(clause.start, flwor.end), tail))]

    return rewrite


def _is_one_item(value: Value) -> bool:
    found = value.code.type_of(value.expr)
    return found.low == found.high == 1


def _copy(loop: core.For, binding: Node, later: list[Node], value: Value, number: int) -> str:
    """The rest of the FLWOR, for one part of the sequence."""
    code, uses = value.code, Uses(value.code, loop.variable, loop)
    is_plain = len(later) == 1 and len(binding.nodes()) == 2 and loop.variable.uses
    if is_plain and _is_one_item(value) and not uses.obstacle(value):
        result = later[0].nodes()[0]
        comments = code.comments_in(Span(later[0].start, result.start))
        body = code.lifted(result, *uses.replaced_by(value.text))
        return comments + parenthesized(body, Precedence.SINGLE)
    variable = " ".join(map(code.text_of, binding.nodes("variable", "type_declaration")))
    item = code.text_of(value.tree)
    head = f"let {variable} := {item}" if _is_one_item(value) else f"for {variable} in {item}"
    if loop.position:
        head += f", {code.text_of(loop.position.span)} := {number}"
    clause = code.holder(binding)
    new_head = Edit(
        Span(clause.start, later[0].start),
        head + code.text[len(code.text[: later[0].start].rstrip()) : later[0].start],
    )
    return code.lifted(Span(clause.start, later[-1].end), new_head)
