"""The type of a call of a declared function."""

from collections.abc import Sequence

from xqtype.core.declarations import FunctionDeclaration, Signature
from xqtype.infer.program import Request
from xqtype.infer.walk import Walk
from xqtype.infer.widening import shallow
from xqtype.types.algebra import map_items, prime
from xqtype.types.axes.chains import chain
from xqtype.types.common import ELEMENT, ITEM, NODE
from xqtype.types.interning import memoised
from xqtype.types.model import Item, Node, Type

_DEEPEST_CALL = 4
"""How many calls deep arguments are followed. Recursion within a cycle counts as one."""

_COST_OF_CALL = 25
_LARGEST_ARGUMENT = 400


def needs_body(signature: Signature, follows_calls: bool) -> bool:
    """Whether the body can say more than the signature does."""
    returns = signature.returns
    return returns is None or (follows_calls and prime(returns) in (ITEM, NODE, ELEMENT))


def user_result(walk: Walk, signature: Signature, given: Sequence[Type] | None) -> Type:
    """`given` is None where the arguments are not known."""
    task = walk.task
    if signature.returns and not needs_body(signature, task.strategy.follows_calls):
        return signature.returns
    arguments = _worth_following(signature, given) if task.strategy.follows_calls else None
    if task.origin and (declaration := task.program.on_cycle(task.origin, signature.symbol)):
        assert isinstance(declaration, FunctionDeclaration)
        return task.solver.result(task, declaration, arguments)
    if arguments and task.depth >= _DEEPEST_CALL:
        arguments, task.budget.widened = None, True
    if arguments and not task.budget.allows(_COST_OF_CALL):
        arguments = None
    depth = task.depth + 1 if arguments else 0
    summary = task.program.summary(
        Request(signature.symbol, task.strategy.system, arguments, depth)
    )
    if arguments:
        task.budget.spent += _COST_OF_CALL + summary.cost
    task.budget.widened |= summary.widened
    return summary.type


def _worth_following(signature: Signature, given: Sequence[Type] | None) -> tuple[Type, ...] | None:
    """The arguments, unless they say no more than the parameters."""
    if given is None:
        return None
    arguments = tuple(map(_essence, given))
    return None if arguments == tuple(each.type for each in signature.parameters) else arguments


@memoised
def _essence(argument: Type) -> Type:
    """Drop what rarely matters to a function, so that more calls share one summary."""
    simple = map_items(argument, _without_idle_chain)
    return shallow(simple, 2) if simple.size > _LARGEST_ARGUMENT else simple


def _without_idle_chain(item: Item) -> Item:
    if isinstance(item, Node) and all(link.content is None for link in chain(item)):
        return item.at(None)
    return item
