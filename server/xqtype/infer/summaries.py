"""The type of a call of a declared function."""

from collections.abc import Sequence
from dataclasses import replace

from xqtype.core.declarations import FunctionDeclaration, Signature
from xqtype.infer.program import Request, Summary
from xqtype.infer.walk import Task, Walk
from xqtype.infer.widening import shallow
from xqtype.types.algebra import map_items, prime
from xqtype.types.axes.chains import chain
from xqtype.types.common import ANYTHING, ELEMENT, ITEM, NODE
from xqtype.types.interning import memoised
from xqtype.types.model import NONE, Item, Node, Type

_DEEPEST_CALL = 4
"""How many calls deep arguments are followed. Recursion within a cycle counts as one."""

_COST_OF_CALL = 25
_LARGEST_ARGUMENT = 400


def user_result(walk: Walk, signature: Signature, given: Sequence[Type] | None) -> Summary:
    """`given` is None where the arguments are not known."""
    task, symbol = walk.task, signature.symbol
    if signature.returns and not _needs_body(signature.returns, task):
        return Summary(signature.returns)
    if task.origin and task.program.are_tangled(task.origin, symbol):
        task.budget.widened = True
        return Summary(signature.returns or ANYTHING, widened=True)
    arguments = _worth_following(signature, given) if task.strategy.follows_calls else None
    if task.origin and (declaration := task.program.on_cycle(task.origin, symbol)):
        assert isinstance(declaration, FunctionDeclaration)
        return Summary(task.solver.result(task, declaration, arguments))
    system = task.strategy.system
    if arguments and _may_follow(task):
        summary = task.program.summary(Request(symbol, system, arguments, task.depth + 1))
        task.budget.spent += _COST_OF_CALL + summary.cost
        # A function that fails for any arguments is blamed in its own body.
        if summary.failure and task.program.summary(Request(symbol, system)).type is NONE:
            summary = Summary(NONE)
    else:
        summary = task.program.summary(Request(symbol, system))
        summary = replace(summary, failure=None) if summary.failure else summary
    task.budget.widened |= summary.widened
    return summary


def _needs_body(returns: Type, task: Task) -> bool:
    """Whether the body is likely to say more than the declared type does."""
    return task.strategy.follows_calls and prime(returns) in (ITEM, NODE, ELEMENT)


def _may_follow(task: Task) -> bool:
    task.budget.widened |= task.depth >= _DEEPEST_CALL
    return task.depth < _DEEPEST_CALL and task.budget.allows(_COST_OF_CALL)


def _worth_following(signature: Signature, given: Sequence[Type] | None) -> tuple[Type, ...] | None:
    """The arguments, unless they say no more than the parameters."""
    if given is None:
        return None
    arguments = tuple(map(_essence, given))
    return None if arguments == tuple([each.type for each in signature.parameters]) else arguments


@memoised
def _essence(argument: Type) -> Type:
    """Drop what rarely matters to a function, so that more calls share one summary."""
    simple = map_items(argument, _without_idle_chain)
    return shallow(simple, 2) if simple.size > _LARGEST_ARGUMENT else simple


def _without_idle_chain(item: Item) -> Item:
    if isinstance(item, Node) and all(link.content is None for link in chain(item)):
        return item.at(None)
    return item
