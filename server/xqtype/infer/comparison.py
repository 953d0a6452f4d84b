"""The two type systems side by side."""

from xqtype.core.nodes import Declared, For
from xqtype.infer.facts import ImpreciseLoop, Inference
from xqtype.types.simplifying import readable
from xqtype.types.subtyping import counterexample


def imprecise_loops(precise: Inference, w3c: Inference) -> list[ImpreciseLoop]:
    found = []
    for clause, flwor in precise.analysed_loops.items():
        exact, rough = precise.types[clause], w3c.types.get(clause)
        # A difference that the notation cannot show would make a baffling message.
        if rough is None or readable(rough) is readable(exact):
            continue
        if witness := counterexample(rough, exact):
            breaks = _broken_promise(clause, precise, w3c)
            whole = precise.types[flwor]
            found.append(ImpreciseLoop(flwor, clause, rough, exact, witness, whole, breaks))
    return sorted(found, key=lambda loop: loop.clause.span)


def _broken_promise(clause: For, precise: Inference, w3c: Inference) -> Declared | None:
    """The innermost promise around the loop that μXQ+ keeps and the W3C system does not."""
    around = [
        (promise.expr.span.start, declared)
        for declared, promise in precise.promises.items()
        if promise.expr.span.start <= clause.span.start < promise.expr.span.end
        and promise.kept
        and declared in w3c.promises
        and not w3c.promises[declared].kept
    ]
    return max(around, key=lambda pair: pair[0])[1] if around else None
