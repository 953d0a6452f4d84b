"""Whether a surrogate's precise result type speaks for every branch that is written in it.

Inference may know a branch to be dead that inlining has kept. An engine does not, and rejects a
function at compile time if one of its branches cannot give the declared type.
"""

from xqtype.refactor.inlining.terms import (
    NOTHING,
    Dispatch,
    Hole,
    If,
    Let,
    Loop,
    Noted,
    Path,
    Ref,
    Sequence,
    Switch,
    Term,
    Text,
    Var,
)
from xqtype.types.model import Kind, Node


def is_all_live(term: Term, exact: frozenset[Var], has_fillers: bool) -> bool:
    """`exact` are the variables that can have every type that they were specialised for.

    Without `has_fillers`, the type allows no white space or comments, though their cases are kept.
    """
    match term:
        case Loop(var=var, source=source, body=body):
            is_exact = isinstance(source, Path | Ref) and source.free <= exact
            return is_all_live(body, exact | {var} if is_exact else exact - {var}, has_fillers)
        case Let(var=var, body=body):
            return is_all_live(body, exact - {var}, has_fillers)
        case Dispatch(subject=Ref(var=var)) if var in exact and _has_live_cases(term, has_fillers):
            parts = term.children
        case If() | Switch() | Dispatch():
            return False
        case Text(pieces=pieces):
            parts = [each.term for each in pieces if isinstance(each, Hole) and each.is_decisive]
        case Sequence() | Noted():
            parts = term.children
        case _:
            parts = []
    return all(is_all_live(each, exact, has_fillers) for each in parts)


def _has_live_cases(dispatch: Dispatch, has_fillers: bool) -> bool:
    tests = [test for case in dispatch.cases for test in case.tests]
    kinds = {each.kind if isinstance(each, Node) else None for each in tests}
    if None in kinds or dispatch.default == NOTHING:
        return False
    return has_fillers or (kinds == {Kind.ELEMENT} and dispatch.default is None)
