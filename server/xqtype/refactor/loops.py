"""Two ways to give a processor with static typing the precise type of a loop."""

from collections.abc import Iterator
from functools import partial

from xqtype.core import nodes as core
from xqtype.infer.comparison import imprecise_loops
from xqtype.infer.program import System
from xqtype.refactor.action import Action, ActionKind, offer
from xqtype.refactor.code import Code, unwrapped
from xqtype.refactor.edits import Edit, insertion, replacement
from xqtype.refactor.effects import is_updating
from xqtype.refactor.lexical import Setting
from xqtype.refactor.precedence import Precedence, required_at
from xqtype.refactor.source import Selection
from xqtype.refactor.unrolling import unroll
from xqtype.refactor.written_types import written_type
from xqtype.syntax.tree import Node, Span
from xqtype.types.simplifying import sequence_type
from xqtype.types.subtyping import is_subtype


def actions(selection: Selection) -> Iterator[Action]:
    loop = _imprecise_loop(selection)
    if loop is None:
        return
    code = Code(selection.source, selection.unit)
    flwor, _, binding, _ = code.trees_around(loop.variable.span.start)[-4:]
    if binding.kind != "for_binding":
        return
    if unwrapped(binding.nodes()[-1]).kind == "sequence_expr":
        plan = partial(unroll, selection, code, loop, binding)
        yield offer("Unroll the loop", ActionKind.QUICK_FIX, plan)
    if written := _asserted_type(code, flwor):
        edits = partial(_treat, selection, code, flwor, written)
        yield Action(f"Add `treat as {written}`", ActionKind.QUICK_FIX, edits)


def _imprecise_loop(selection: Selection) -> core.For | None:
    """The one whose head is at the selection."""
    source, unit = selection.source, selection.unit
    if unit.errors or not selection.innermost("for_clause"):
        return None
    precise = selection.inference
    w3c = source.inference(unit, System.W3C, True) if precise and precise.analysed_loops else None
    loops = [each.clause for each in imprecise_loops(precise, w3c)] if precise and w3c else []
    touched = [each for each in loops if each.span.start <= selection.span.start <= each.span.end]
    return touched[-1] if touched else None


def _asserted_type(code: Code, flwor: Node) -> str | None:
    """The FLWOR's sequence type, if the W3C rules do not find that themselves."""
    source, whole = code.source, code.expression_of(flwor)
    w3c = source.inference(code.unit, System.W3C, True)
    if whole is None or w3c is None or whole not in w3c.types or is_updating(whole, source):
        return None
    outer = (each for each, _ in code.ancestry(whole) if not isinstance(each, core.Expect))
    found = code.type_of(whole)
    is_treated = isinstance(next(outer, None), core.Treat)
    if is_treated or is_subtype(w3c.types[whole], sequence_type(found)):
        return None
    return written_type(found, source.context, Setting.around(code, flwor))


def _treat(selection: Selection, code: Code, flwor: Node, written: str) -> list[Edit]:
    """An `expect` before the FLWOR goes into the parentheses with it."""
    holder = code.holder(flwor)
    is_enclosed = holder.kind == "parenthesized_expr"
    if is_enclosed and required_at(code.holder(holder), holder) <= Precedence.RANGE:
        edits = [replacement(code.text, holder.children[-1], f") treat as {written}")]
    else:
        start = (code.expectation_before(flwor) or flwor).start
        closing = replacement(code.text, Span(flwor.end, flwor.end), f") treat as {written}")
        edits = [insertion(start, "("), closing]
    return selection.placed_all(edits)
