"""What one instance is made from: a function, and the type of its structural parameter."""

from dataclasses import dataclass

from xqtype.core import nodes as core
from xqtype.infer.program import Request, System
from xqtype.refactor.inlining.family import Member
from xqtype.refactor.inlining.scope import Scope, var_of
from xqtype.refactor.inlining.steps import Route
from xqtype.refactor.inlining.terms import Var
from xqtype.types.axes.reach import nodes_in, reach
from xqtype.types.model import Type

_MOST_TYPES_FOLLOWED = 120


@dataclass(frozen=True, slots=True)
class Job:
    member: Member
    found: Type
    route: Route | None = None
    """How to get the nodes, where the instance is given their parent."""

    @property
    def nodes(self) -> Var:
        return var_of(self.member.declaration.parameters[self.member.index])

    @property
    def receiver(self) -> Var:
        """The instance's own parameter. For one node, it is named like the loop over many."""
        if self.route:
            return Var("parent")
        match self.member.body:
            case core.Flwor(clauses=(core.For(variable=each, source=core.Local() as source), *_)):
                if var_of(source.variable) == self.nodes and self.found.low == self.found.high == 1:
                    return Var(each.name.local)
        return self.nodes

    @property
    def scope(self) -> Scope:
        pairs = zip(self.member.declaration.parameters, self._arguments, strict=True)
        return Scope(self.member.code.source.trusted_program, dict(pairs))

    @property
    def systems(self) -> tuple[System, ...]:
        """Those to type its result in, the cheaper first. μXQ+ follows every recursive call."""
        sizes = (len(reach(each).members) for each in nodes_in(self.found))
        is_vast = max(sizes, default=0) > _MOST_TYPES_FOLLOWED
        return (System.W3C,) if is_vast else (System.W3C, System.MUXQ)

    def result(self) -> Type:
        if System.MUXQ not in self.systems:
            return self.general_result()
        return self._summary(System.MUXQ, self._arguments)

    def general_result(self) -> Type:
        return self._summary(System.W3C, None)

    def _summary(self, system: System, arguments: tuple[Type, ...] | None) -> Type:
        request = Request(self.member.declaration.signature.symbol, system, arguments)
        return self.member.code.source.trusted_program.summary(request).type

    @property
    def _arguments(self) -> tuple[Type, ...]:
        declared = [each.type for each in self.member.declaration.signature.parameters]
        return (*declared[: self.member.index], self.found, *declared[self.member.index + 1 :])
