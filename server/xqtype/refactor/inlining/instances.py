"""A function for one type of argument: the pair (f, t) of the paper's Figure 5."""

from collections.abc import Callable
from dataclasses import dataclass, field

from xqtype.refactor.inlining.terms import NOTHING, Invoke, Term, Var, within
from xqtype.types.common import ANYTHING
from xqtype.types.model import Type


@dataclass(frozen=True, slots=True)
class Parameter:
    var: Var
    declared: Type | None = None
    written: str | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Blueprint:
    """What the instances of one function share."""

    stem: str
    """How the name of a surrogate starts."""
    purpose: str
    """What a surrogate stands in for, as its comment says."""
    parameters: tuple[Parameter, ...]
    index: int
    """Which parameter has the instance's type."""
    returns: str | None = None
    """The declared type, as written."""


@dataclass(slots=True, eq=False, repr=False)
class Instance:
    blueprint: Blueprint
    argument: Type
    result: Callable[[], Type]
    """Infers what a call gives. Few instances get asked."""
    body: Term = NOTHING
    converts: bool = False
    """Whether its result needs what only a call does: a check, or a conversion."""
    general: Callable[[], Type] = field(default=lambda: ANYTHING)
    """Infers what its function gives for any argument."""
    is_outlined: bool = False
    """Whether it is a branch that was made a function, and so is to stay one."""


def callees(term: Term) -> list[Instance]:
    """The target of each call."""
    return [each.target for each in within(term) if isinstance(each, Invoke)]


def reached(root: Term, body_of: Callable[[Instance], Term]) -> list[Instance]:
    """The instances that a term leads to, the nearest first."""
    found = list(dict.fromkeys(callees(root)))
    seen = set(found)
    for instance in found:
        for callee in callees(body_of(instance)):
            if callee not in seen:
                seen.add(callee)
                found.append(callee)
    return found
