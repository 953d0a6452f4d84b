"""The one walk over the core. Rules call back into it for their operands."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import TYPE_CHECKING, Any

from xqtype.core.context import StaticContext
from xqtype.core.declarations import Symbol
from xqtype.core.nodes import Clause, Declared, Expr, Variable
from xqtype.infer import dialects
from xqtype.infer.facts import Mismatch, Requirement, Risk
from xqtype.infer.program import Program, System
from xqtype.infer.recording import Recorder
from xqtype.infer.semantics.atomization import atomize
from xqtype.infer.semantics.outcome import Outcome, match
from xqtype.infer.widening import LARGEST_TYPE, shrunk
from xqtype.syntax.tree import Span
from xqtype.types.budget import Budget
from xqtype.types.model import Type
from xqtype.types.names import ERR, NameTest, QName
from xqtype.types.regex import items

if TYPE_CHECKING:
    from xqtype.infer.recursion import Solver
    from xqtype.infer.rules.order import Order
    from xqtype.infer.systems import Strategy

_STEPS_BETWEEN_CHECKPOINTS = 1_000
_SMALL_TYPE = 32


class Focus(Enum):
    ITEM = "the context item"

    __hash__ = object.__hash__


_FOCUS = Focus.ITEM  # Looking up a member takes as long as a call.

Subject = Variable | QName | Focus
"""Something whose type a condition can narrow. A name stands for a global variable."""

Bindings = Mapping[Subject, Type | None]
"""None unbinds, as a function body does with the focus."""

Rule = Callable[["Walk", Any], Type]


@dataclass(slots=True)
class Task:
    """What the walk over a declaration shares with the walks into the functions on its cycle."""

    program: Program
    strategy: "Strategy"
    rules: Mapping[type[Expr], Rule]
    solver: "Solver"
    budget: Budget
    origin: Symbol | None
    depth: int
    steps: int = 0
    next_checkpoint: int = _STEPS_BETWEEN_CHECKPOINTS
    repeating: int = 0
    """How many enclosing constructs are past their first case. Only such work is charged."""
    extrapolated: bool = False
    """Whether a fixed point was reached by a leap, which may have gone too far."""
    failure: Mismatch | None = None
    """The first requirement that some case is certain to break."""

    @property
    def may_exceed_w3c(self) -> bool:
        is_approximate = self.extrapolated or self.budget.widened
        return is_approximate and self.strategy.system is not System.W3C


@dataclass(slots=True)
class Walk:
    task: Task
    context: StaticContext
    recorder: Recorder | None = None
    bound: dict[Subject, Type | None] = field(default_factory=dict)
    orders: "dict[Expr | Variable, Order]" = field(default_factory=dict)
    caught: tuple[NameTest, ...] = ()
    """The errors that an enclosing `try` handles."""

    def type_of(self, expr: Expr) -> Type:
        task = self.task
        task.steps += 1
        if task.repeating:
            task.budget.spent += 1
        if task.steps >= task.next_checkpoint:
            task.next_checkpoint = task.steps + _STEPS_BETWEEN_CHECKPOINTS
            task.program.checkpoint()
        type_ = task.rules[type(expr)](self, expr)
        if type_.size > _SMALL_TYPE:
            type_ = self._paid_for(type_)
        if self.recorder and self.recorder.types.first.setdefault(expr, type_) is not type_:
            self.recorder.types.add(expr, type_)
        return type_

    def _paid_for(self, large: Type) -> Type:
        """Each item type costs about as much as an expression."""
        type_, task = self.bounded(large), self.task
        if type_.size > _SMALL_TYPE:
            width = len(items(type_))
            task.steps += width
            task.budget.spent += width if task.repeating else 0
        return type_

    def bounded(self, type_: Type) -> Type:
        smaller = shrunk(type_) if type_.size > LARGEST_TYPE else type_
        self.task.budget.widened |= smaller is not type_
        return smaller

    def note(self, site: Expr | Variable | Clause, type_: Type) -> None:
        if self.recorder:
            self.recorder.types.add(site, type_)

    def skip(self, expr: Expr) -> None:
        """This case does not reach the expression."""
        if self.recorder:
            self.recorder.skipped[expr] = self.focus

    # Variables and the focus

    @property
    def focus(self) -> Type | None:
        return self.bound.get(_FOCUS)

    def bind(self, variable: Variable | None, type_: Type) -> None:
        """Each binding is its own `Variable`, so nothing is shadowed or has to be undone."""
        if variable:
            self.bound[variable] = type_
            if self.recorder:
                self.recorder.types.add(variable, type_)

    def assume(self, bindings: Bindings) -> Bindings:
        """Put the bindings in force. Assuming what this returns takes them back."""
        if not bindings:
            return bindings
        before = {subject: self.bound.get(subject) for subject in bindings}
        self.bound.update(bindings)
        return before

    def type_under(self, bindings: Bindings, expr: Expr) -> Type:
        before = self.assume(bindings)
        type_ = self.type_of(expr)
        self.bound.update(before)
        return type_

    def type_at(self, focus: Type | None, expr: Expr) -> Type:
        """The type with this context item."""
        outside, self.bound[_FOCUS] = self.bound.get(_FOCUS), focus
        type_ = self.type_of(expr)
        self.bound[_FOCUS] = outside
        return type_

    # Requirements. Each method returns the type of what gets through.

    def check(self, expr: Expr, wanted: Requirement, outcome: Outcome, *found: Type) -> Type:
        if outcome.risk:
            outcome = dialects.tolerated(self.context, wanted, outcome, found)
        if not (risk := outcome.risk):
            if self.recorder:
                self.recorder.passed.add((expr, wanted.topic or wanted.subject))
            return outcome.type
        if outcome.code:
            wanted = replace(wanted, code=outcome.code)
        if self.caught and any(test.covers(NameTest(ERR, wanted.code)) for test in self.caught):
            risk = Risk.POSSIBLE
        if risk is Risk.CERTAIN and self.task.failure is None:
            self.task.failure = Mismatch(Span(0, 0), replace(wanted, source=None), found, risk)
        if self.recorder:
            self.recorder.fail(expr, wanted, risk, found)
        return outcome.type

    def require(self, expr: Expr, found: Type, wanted: Requirement, type_: Type) -> Type:
        """The value has to match `type_` as it is."""
        return self.check(expr, wanted, match(found, type_), found)

    def converted(self, expr: Expr, found: Type, wanted: Requirement, type_: Type) -> Type:
        """The value has to match `type_` after the function conversion rules."""
        outcome = dialects.conversion(self.context, expr, found, type_)
        return self.check(expr, wanted, outcome, found)

    def operand(self, expr: Expr, subject: str, type_: Type) -> Type:
        """Type an operand and convert it."""
        found = self.type_of(expr)
        outcome = dialects.conversion(self.context, expr, found, type_)
        if outcome.risk:
            return self.check(expr, Requirement(subject, type_), outcome, found)
        if self.recorder:
            self.recorder.passed.add((expr, subject))
        return outcome.type

    def as_declared(
        self, expr: Expr, found: Type, declared: Declared | None, subject: str, converts: bool
    ) -> Type:
        """The value has to fit the type after `as`, if the author wrote one."""
        if declared is None:
            return found
        type_, fit = declared.type, dialects.conversion if converts else dialects.binding
        outcome = fit(self.context, expr, found, type_)
        if self.recorder:
            self.recorder.promise(expr, declared, kept=outcome.risk is Risk.NONE)
        return self.check(expr, Requirement(subject, type_, source=declared.span), outcome, found)

    def atomized(self, type_: Type) -> Type:
        return atomize(type_, self.context.schema_aware).type
