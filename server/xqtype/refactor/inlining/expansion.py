"""Function inlining (Rule 1): an instance takes the place of its calls, or becomes a surrogate."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from xqtype.refactor.conversions import Conversion
from xqtype.refactor.inlining.instances import Instance, callees, reached
from xqtype.refactor.inlining.merging import Merged
from xqtype.refactor.inlining.namespaces import is_unaffected
from xqtype.refactor.inlining.simplify import fresh, let, rebuilt, renamed, text
from xqtype.refactor.inlining.terms import Hole, Invoke, Namespaces, Ref, Term, Text, Var
from xqtype.refactor.lexical import Setting
from xqtype.refactor.precedence import Precedence

LARGEST_EXPANSION = 2000
"""In characters. Past this, each type gets a function of its own."""

_SMALL = 80
_MOST_SURROGATES = 200


class TooLargeError(Exception):
    pass


@dataclass(frozen=True, slots=True)
class Expanded:
    root: Term
    surrogates: Mapping[Instance, Term]


def expand(merged: Merged, module: Setting, around: Namespaces, pinned: bool) -> Expanded:
    """`around` is what constructors declare around the call. A pinned call stays a call."""
    try:
        return _Expansion(merged, module, per_type=False).expanded(around, pinned)
    except TooLargeError:
        return _Expansion(merged, module, per_type=True).expanded(around, pinned)


def converted(term: Term, conversion: Conversion) -> Term:
    if conversion.function is None:
        return term
    if conversion.to_each:
        hole = Hole(term, Precedence.SIMPLE_MAP, is_decisive=True)
        return text(Text((hole, f" ! {conversion.function}(.)"), Precedence.SIMPLE_MAP))
    hole = Hole(term, Precedence.SINGLE, is_decisive=True)
    return text(Text((f"{conversion.function}(", hole, ")"), Precedence.PRIMARY))


class _Expansion:
    def __init__(self, merged: Merged, module: Setting, per_type: bool) -> None:
        self._merged = merged
        self._module = module
        self._per_type = per_type
        self._calls = Counter(
            callee for body in (merged.root, *merged.bodies.values()) for callee in callees(body)
        )
        self._kept = _kept_instances(merged.bodies, self._calls)
        self._bodies: dict[Instance, Term] = {}

    def expanded(self, around: Namespaces, pinned: bool) -> Expanded:
        root = self._merged.root if pinned else self._expand(self._merged.root, around)
        surrogates = {each: self._body(each) for each in reached(root, self._body)}
        if len(surrogates) > _MOST_SURROGATES:
            raise TooLargeError
        return Expanded(root, surrogates)

    def _body(self, instance: Instance) -> Term:
        if instance not in self._bodies:
            body = self._bodies[instance] = self._expand(self._merged.bodies[instance], ())
            if body.size > LARGEST_EXPANSION and not self._per_type:
                raise TooLargeError
        return self._bodies[instance]

    def _expand(self, term: Term, around: Namespaces) -> Term:
        inner = [self._expand(child, around + slot.namespaces) for child, slot in term.slots()]
        if isinstance(term, Invoke) and self._can_inline(term, around):
            return _bound(term, inner, self._body(term.target))
        return rebuilt(term, inner)

    def _can_inline(self, call: Invoke, around: Namespaces) -> bool:
        target = call.target
        if target in self._kept or None in call.conversions:
            return False
        if around and any(each != Conversion() for each in call.conversions):
            return False
        body = self._body(target)
        if self._per_type and body.size > _SMALL and not self._is_helper(call):
            return False
        return not around or is_unaffected(body, self._module, around)

    def _is_helper(self, call: Invoke) -> bool:
        """Whether it is the only call, and goes on with the caller's own node."""
        node = call.arguments[call.target.blueprint.index]
        own = {each.var for caller in self._merged.bodies for each in caller.blueprint.parameters}
        return self._calls[call.target] == 1 and isinstance(node, Ref) and node.var in own


def _bound(call: Invoke, arguments: list[Term], body: Term) -> Term:
    """The body under a `let` for each parameter, which most often simplifies away."""
    parameters = call.target.blueprint.parameters
    variables: list[Var] = []
    for parameter in parameters:
        others = frozenset(
            [*variables, *(each.var for each in parameters if each is not parameter)]
        )
        var = fresh(parameter.var, *arguments, besides=others)
        body = body if var == parameter.var else renamed(body, parameter.var, var)
        variables.append(var)
    bindings = zip(parameters, variables, arguments, call.conversions, strict=True)
    for parameter, var, argument, conversion in reversed(list(bindings)):
        assert conversion is not None
        declared = parameter.written if conversion.checks else None
        body = let(var, converted(argument, conversion), body, declared)
    return body


def _kept_instances(bodies: Mapping[Instance, Term], calls: Counter[Instance]) -> set[Instance]:
    """The instances that must stay functions, and the most called of each cycle that is left."""
    graph = {each: callees(body) for each, body in bodies.items()}
    rank = {each: at for at, each in enumerate(bodies)}
    kept = {each for each in graph if each in graph[each] or each.converts or each.is_outlined}
    while True:
        try:
            TopologicalSorter({k: v for k, v in graph.items() if k not in kept}).prepare()
        except CycleError as error:
            kept.add(max(error.args[1], key=lambda each: (calls[each], -rank[each])))
        else:
            return kept
