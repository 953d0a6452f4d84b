"""Puts a variable's value in the place of its uses, where nothing can tell the difference."""

from collections.abc import Iterator
from dataclasses import dataclass

from xqtype.core import nodes as core
from xqtype.core.nodes import Clause, Expr, Variable
from xqtype.core.walk import children
from xqtype.refactor.code import Code
from xqtype.refactor.edits import Edit
from xqtype.refactor.effects import (
    Effect,
    effect_of,
    focus_readers,
    free_variables,
    is_trivial,
    is_updating,
    name_of,
    sees_side_effects,
)
from xqtype.refactor.lexical import Setting, change_of_meaning
from xqtype.refactor.routes import Crossing, Runs
from xqtype.syntax.tree import Node


@dataclass(frozen=True, slots=True)
class Value:
    """An expression that is about to move, in the declaration where it now stands."""

    code: Code
    expr: Expr
    tree: Node

    @property
    def text(self) -> str:
        return self.code.lifted(self.tree)


@dataclass(frozen=True, slots=True)
class Uses:
    code: Code
    variable: Variable
    clause: Clause | None = None
    """The clause that binds the variable. None for a parameter."""

    def obstacle(self, value: Value) -> str | None:
        """Why the value cannot take the place of every use."""
        uses = self.code.uses(self.variable)
        routes = [self.code.route(use, self.clause) for use in uses]
        reasons = (self._obstacle_on(crossing, value) for route in routes for crossing in route)
        return (
            next(filter(None, reasons), None)
            or _changed_effect(value, routes)
            or self._passed_side_effect(value, uses)
            or next(filter(None, (self._change_at(use, value) for use in uses)), None)
        )

    def replaced_by(self, text: str) -> list[Edit]:
        trees = map(self.code.syntax_of, self.code.uses(self.variable))
        return [self.code.replace(tree, text) for tree in trees if tree]

    def _change_at(self, use: core.Local, value: Value) -> str | None:
        tree = self.code.syntax_of(use)
        if tree is None or self._is_grouped(use):
            return "`group by` gives the variable another value."
        if not is_trivial(value.expr) and is_updating(value.expr, value.code.source):
            return "The value is an update."
        old, there = Setting.around(value.code, value.tree), Setting.around(self.code, tree)
        if self.clause is None:  # The body of the function comes to stand in the call's setting.
            namespaces, declared = (
                {**old.namespaces, **there.declared},
                {**old.declared, **there.declared},
            )
            there = Setting(namespaces, declared, old.modes + there.modes)
        return change_of_meaning(value.tree, old, there)

    def _is_grouped(self, use: core.Local) -> bool:
        return any(
            isinstance(each, core.GroupBy) and self.variable.span < each.span < use.span
            for parent, _ in self.code.ancestry(use)
            if isinstance(parent, core.Flwor) and parent.span < self.variable.span
            for each in parent.clauses
        )

    def _obstacle_on(self, crossing: Crossing, value: Value) -> str | None:
        for use in free_variables(value.expr) if crossing.binds else ():
            if name_of(use) in crossing.binds:
                return f"At a use, `{value.code.text_of(use.span)}` is another variable."
        if self._may_catch(crossing) and not is_trivial(value.expr):
            return "A `try` would catch the errors of the value."
        if crossing.refocuses and any(focus_readers(value.expr, value.code.source.context)):
            return "The value depends on the context item, and a use has another."
        return None

    def _may_catch(self, crossing: Crossing) -> bool:
        """An inline function may be called from within any `try`."""
        if isinstance(crossing.owner, core.InlineFunction):
            return any(isinstance(each, core.Try) for each in self.code.expressions)
        return isinstance(crossing.owner, core.Try)

    def _passed_side_effect(self, value: Value, uses: list[core.Local]) -> str | None:
        if sees_side_effects(value.expr, value.code.source):
            earlier = {each for use in uses for each in self._runs_before(use)}
            if any(effect_of(each, self.code.source) is Effect.UNKNOWN for each in earlier):
                return "A side effect before a use may change what the value reads."
        return None

    def _runs_before(self, use: core.Local) -> Iterator[Expr]:
        """What may run between the binding and a use. In a loop, that is later code too."""
        repeats = any(each.runs is Runs.REPEATEDLY for each in self.code.route(use, self.clause))
        bound_at = self.clause.span.end if self.clause else 0
        for parent, _ in self.code.ancestry(use):
            for each in children(parent):
                if bound_at <= each.span.start and (repeats or each.span.end <= use.span.start):
                    yield each
            if parent.span.start < bound_at:
                return


def _changed_effect(value: Value, routes: list[list[Crossing]]) -> str | None:
    effect = effect_of(value.expr, value.code.source)
    repeats = len(routes) > 1 or any(c.runs is Runs.REPEATEDLY for r in routes for c in r)
    if effect is Effect.UNKNOWN:
        return "The value may have side effects, which would happen at another time."
    if effect is Effect.CREATES and repeats:
        return "The value may build new nodes, and each evaluation would build others."
    return None
