"""The three type systems. They differ in iteration, in steps and in calls."""

from collections.abc import Callable, Sequence
from typing import Protocol

from xqtype.infer.program import System
from xqtype.infer.walk import Task
from xqtype.types.algebra import factor, map_items, prime, quantifier
from xqtype.types.axes.steps import step_any, w3c_step
from xqtype.types.axis import Axis
from xqtype.types.interning import memoised
from xqtype.types.model import Item, Node, Type
from xqtype.types.regex import items, repeat

Body = Callable[[Type], Type]
"""The type of one iteration, given the type of the current item."""


class Strategy(Protocol):
    system: System
    follows_calls: bool
    """Whether a call is typed from the function's body and the actual arguments."""

    def iterate(self, task: Task, source: Type, body: Body, distributes: bool = False) -> Type:
        """Run the body over a source that is not always empty.

        `distributes` promises that the body on `A | B` is the body on `A` or the body on `B`.
        """

    def step(self, task: Task, nodes: Sequence[Node], axis: Axis, test: Type) -> Type: ...


def type_for(source: Type, body: Body) -> Type:
    """TYPEFOR, Figure 10: the body on the prime type, times the quantifier."""
    return repeat(body(prime(source)), *quantifier(source))


def xtype_for(task: Task, source: Type, body: Body) -> Type:
    """XTYPEFOR, Figures 11 and 12: the body on each item type, in the source's own structure."""
    first, *others = items(source)
    if not others:
        return _each_replaced(source, body(first))
    if not task.budget.allows(len(others)):
        return type_for(source, body)
    started = task.steps
    cases: dict[Item, Type] = {first: body(first)}
    task.repeating += 1
    try:
        # The first case tells what the others will cost.
        if not task.budget.allows((task.steps - started) * len(others)):
            return type_for(source, body)
        for item in others:
            if not task.budget.allows(0):
                return type_for(source, body)
            cases[item] = body(item)
    finally:
        task.repeating -= 1
    return map_items(source, cases.__getitem__)


@memoised
def _each_replaced(source: Type, result: Type) -> Type:
    return map_items(source, lambda _: result)


class W3C:
    system = System.W3C
    follows_calls = False

    def iterate(self, task: Task, source: Type, body: Body, distributes: bool = False) -> Type:
        return type_for(source, body)

    def step(self, task: Task, nodes: Sequence[Node], axis: Axis, test: Type) -> Type:
        return w3c_step(nodes, axis, test)


class MuXQ:
    system = System.MUXQ
    follows_calls = True

    def iterate(self, task: Task, source: Type, body: Body, distributes: bool = False) -> Type:
        return xtype_for(task, source, body)

    def step(self, task: Task, nodes: Sequence[Node], axis: Axis, test: Type) -> Type:
        return step_any(nodes, axis, test, task.budget)


class Hybrid(MuXQ):
    system = System.HYBRID

    def iterate(self, task: Task, source: Type, body: Body, distributes: bool = False) -> Type:
        """TYPEFORHYBRID1 where it provably gives the same set, and else TYPEFORHYBRID2.

        The paper's conditions do not prove that: `(a, b)` meets them, and factoring loses its
        count. So the source must be its own factoring, and the body must distribute over it.
        """
        if distributes and factor(source) is source:
            return type_for(source, body)
        return xtype_for(task, source, body)


STRATEGIES: dict[System, Strategy] = {each.system: each for each in (W3C(), MuXQ(), Hybrid())}
