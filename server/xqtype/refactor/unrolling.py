"""Writes the body of a loop once for each part of the literal sequence that it runs over."""

from xqtype.core import nodes as core
from xqtype.refactor.action import RefusalError, Rewrite
from xqtype.refactor.code import Code, unwrapped
from xqtype.refactor.edits import Edit, replacement
from xqtype.refactor.effects import Effect, effect_of, sees_side_effects
from xqtype.refactor.layout import indentation_step
from xqtype.refactor.precedence import Precedence, parenthesized
from xqtype.refactor.source import Selection
from xqtype.refactor.substitution import Uses, Value
from xqtype.syntax.tree import Node, Span

_MOST_COPIES = 16
_ACROSS_TUPLES = ("order_by_clause", "group_by_clause", "count_clause")


def unroll(selection: Selection, code: Code, loop: core.For, binding: Node) -> Rewrite:
    unrolling = _Unrolling(code, loop, binding)
    return lambda: [selection.placed(unrolling.edit())]


class _Unrolling:
    """Making one refuses, if the copies would not do what the loop does."""

    def __init__(self, code: Code, loop: core.For, binding: Node) -> None:
        code.require_understood()
        assert isinstance(loop.source, core.Sequence)
        self._code, self._loop, self._binding = code, loop, binding
        self._clause = code.holder(binding)
        self._flwor = code.holder(self._clause)
        self._later = [each for each in self._flwor.nodes() if each.start > self._clause.start]
        trees = unwrapped(binding.nodes()[-1]).nodes()
        parts = zip(loop.source.items, trees, strict=True)
        self._values = [Value(code, expr, tree) for expr, tree in parts]
        code.require_no_expectation(*trees, self._later[-1].nodes()[0])
        if reason := self._obstacle():
            raise RefusalError(reason)

    def edit(self) -> Edit:
        code, clause, flwor = self._code, self._clause, self._flwor
        step = indentation_step(code.source.text)
        copies = [self._copy(value, number) for number, value in enumerate(self._values, 1)]
        head = Span(clause.start, self._later[0].start)
        comments = code.comments_in(head, *[each.tree for each in self._values])
        inside = code.indented(comments + ",\n".join(copies), step)
        sequence = f"(\n{step}{inside}\n)"
        if clause is not flwor.children[0]:
            tail = f"return {code.indented(sequence, code.indentation_at(clause.start))}"
            return replacement(code.text, Span(clause.start, flwor.end), tail)
        if code.expectation_before(flwor):  # It goes on checking, and needs a FLWOR for that.
            return code.replace_or_break(flwor, f"let $items := {sequence}\nreturn $items")
        return code.replace(flwor, sequence)

    def _obstacle(self) -> str | None:
        loop, source = self._loop, self._code.source
        if any(each.kind in _ACROSS_TUPLES for each in self._later):
            return "A later clause works on all iterations together."
        if len(self._clause.nodes()) > 1:
            return "This `for` binds several variables. Give each its own `for`."
        if len(self._values) > _MOST_COPIES:
            return f"The body would be written more than {_MOST_COPIES} times."
        if (loop.position or loop.allows_empty) and not all(map(_is_one_item, self._values)):
            return "The loop counts its items, and it is not known how many there are."
        whole = self._code.expression_of(self._flwor)
        if effect_of(loop.source, source) is Effect.UNKNOWN or (
            sees_side_effects(loop.source, source)
            and (whole is None or effect_of(whole, source) is Effect.UNKNOWN)
        ):
            return "The items would be evaluated in turn with the body, among side effects."
        return None

    def _copy(self, value: Value, number: int) -> str:
        """The rest of the FLWOR, for one part of the sequence."""
        code, loop, later = self._code, self._loop, self._later
        uses = Uses(code, loop.variable, loop)
        is_plain = len(later) == 1 and len(self._binding.nodes()) == 2 and loop.variable.uses
        if is_plain and _is_one_item(value) and not uses.obstacle(value):
            result = later[0].nodes()[0]
            body = code.lifted(result, *uses.replaced_by(value.text))
            comments = code.comments_in(Span(later[0].start, result.start))
            return comments + parenthesized(body.strip(), Precedence.SINGLE)
        variable = " ".join(map(code.text_of, self._binding.nodes("variable", "type_declaration")))
        item = code.text_of(value.tree)
        head = f"let {variable} := {item}" if _is_one_item(value) else f"for {variable} in {item}"
        if loop.position:
            head += f", {code.text_of(loop.position.span)} := {number}"
        start, end = self._clause.start, len(code.text[: later[0].start].rstrip())
        new_head = replacement(code.text, Span(start, end), head)
        return code.lifted(Span(start, later[-1].end), new_head).lstrip()


def _is_one_item(value: Value) -> bool:
    found = value.code.type_of(value.expr)
    return found.low == found.high == 1
