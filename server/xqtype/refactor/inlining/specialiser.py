"""Makes an instance of each function for each type of argument that a call leads to."""

from collections.abc import Hashable, Mapping, Sequence

from xqtype.core import nodes as core
from xqtype.core.declarations import Symbol
from xqtype.infer.program import Request, System
from xqtype.refactor.conversions import Conversion, conversion
from xqtype.refactor.edits import Edit
from xqtype.refactor.inlining.expansion import TooLargeError, converted
from xqtype.refactor.inlining.family import Family, Member
from xqtype.refactor.inlining.instances import Blueprint, Instance, Parameter
from xqtype.refactor.inlining.reader import Reader
from xqtype.refactor.inlining.scope import Scope, anchor_of, is_unknown, placeless, var_of
from xqtype.refactor.inlining.simplify import let
from xqtype.refactor.inlining.steps import Route
from xqtype.refactor.inlining.terms import Invoke, Path, Ref, Term, Var
from xqtype.refactor.lexical import Setting
from xqtype.refactor.source import Source
from xqtype.types.algebra import factor
from xqtype.types.axes.reach import nodes_in, reach
from xqtype.types.common import ANYTHING
from xqtype.types.matching import matching
from xqtype.types.model import NONE, Type
from xqtype.types.regex import choice, items

STEP_BUDGET = 20_000

_MOST_TYPES_FOLLOWED = 120
_PARENT = Var("parent")


class Specialiser:
    """Unless it splits, a function gets a single instance, for all the types that reach it."""

    def __init__(
        self,
        source: Source,
        family: Family,
        respellings: Mapping[Symbol, Sequence[Edit]],
        errors_count: bool,
        splits: bool,
    ) -> None:
        self.family = family
        self.errors_count = errors_count
        self.splits = splits
        self.needs_originals = False
        self._source = source
        self._setting = Setting.of_module(source.context)
        self._readers = {m: Reader(self, m, respellings[symbol]) for symbol, m in family.items()}
        self._blueprints: dict[tuple[Member, Route | None], Blueprint] = {}
        self._instances: dict[Hashable, Instance] = {}
        self._jobs: dict[Instance, tuple[Member, Type, Route | None]] = {}
        self._pending: dict[Instance, None] = {}
        self._steps = 0

    def step(self, count: int = 1) -> None:
        self._steps += count
        self._source.trusted_program.checkpoint()
        if self.splits and self._steps > STEP_BUDGET:
            raise TooLargeError

    def specialise(self, entry: Member, arguments: list[Term], types: list[Type]) -> Invoke | None:
        """The call, with every instance that it leads to made."""
        call = self._invoke(entry, arguments, types)
        while self._pending:
            instance = next(iter(self._pending))
            del self._pending[instance]
            member, found, _ = self._jobs[instance]
            instance.body = self._readers[member].term(member.body, self._scope(member, found))
        for instance, job in self._jobs.items():
            self._finish(instance, *job)
        return call

    def call(self, reader: Reader, expr: core.Call, callee: Member, scope: Scope) -> Term | None:
        """None where nothing is known of the argument, so that the original has to do."""
        given = [each for each in expr.arguments if each]
        arguments = [reader.term(each, scope) for each in given]
        types = [reader.type_of(each, scope) for each in given]
        anchor = anchor_of(given[callee.index])
        return self._invoke(callee, arguments, types, scope.types.get(anchor) if anchor else None)

    def _invoke(
        self, callee: Member, arguments: list[Term], types: list[Type], above: Type | None = None
    ) -> Invoke | None:
        index, parameters = callee.index, callee.declaration.parameters
        conversions = [
            self._conversion(t, p.declared) for t, p in zip(types, parameters, strict=True)
        ]
        declared = parameters[index].declared
        found = placeless(matching(types[index], declared.type) if declared else types[index])
        if found is NONE or is_unknown(found):
            self.needs_originals = True
            return None
        given, route = factor(found), None
        may_defer = self.splits and found.high > 1 and conversions[index] == Conversion()
        match arguments[index]:
            case Path(base=Ref() as parent) as children if may_defer and above and above.low:
                # A function of the parent reads better, and is the one function for its type.
                if parent.is_single:
                    route, given = children.route, placeless(above)
                    arguments = [*arguments[:index], parent, *arguments[index + 1 :]]
        target = self._instance(callee, found if route else given, route, given)
        return Invoke(target, tuple(arguments), tuple(conversions))

    def _instance(self, member: Member, found: Type, route: Route | None, given: Type) -> Instance:
        key = (member, route, given) if self.splits else (member, found.high > 1, found.low)
        instance = self._instances.get(key)
        if instance is None:
            instance = self._instances[key] = Instance(
                self._blueprint(member, route), given, lambda: self._result(self._instances[key])
            )
        elif self.splits or set(items(found)) <= set(items(instance.argument)):
            return instance
        else:
            found = instance.argument = factor(choice(instance.argument, found))
        self._jobs[instance] = member, found, route
        self._pending[instance] = None
        return instance

    def _blueprint(self, member: Member, route: Route | None) -> Blueprint:
        if (member, route) not in self._blueprints:
            reader, function = self._readers[member], member.declaration
            parameters = list(reader.parameters)
            if route:
                parameters[member.index] = Parameter(_PARENT)
            self._blueprints[member, route] = Blueprint(
                function.signature.name.local,
                member.name,
                tuple(parameters),
                member.index,
                reader.quoter.text(function.returns.span) if function.returns else None,
            )
        return self._blueprints[member, route]

    def _parameter_types(self, member: Member, found: Type) -> tuple[Type, ...]:
        declared = [
            p.declared.type if p.declared else ANYTHING for p in member.declaration.parameters
        ]
        return (*declared[: member.index], found, *declared[member.index + 1 :])

    def _scope(self, member: Member, found: Type) -> Scope:
        pairs = zip(
            member.declaration.parameters, self._parameter_types(member, found), strict=True
        )
        return Scope(member.code.source.trusted_program, dict(pairs))

    def _finish(self, instance: Instance, member: Member, found: Type, route: Route | None) -> None:
        """Give the body what the call did around it."""
        scope, needed = self._scope(member, found), None
        for system in _systems(found) if member.declaration.returns else ():
            if needed != Conversion():
                result = scope.type_of(member.body, system)
                needed = self._conversion(result, member.declaration.returns)
        if member.declaration.returns and (needed is None or needed.checks):
            instance.converts = True
        elif needed:
            instance.body = converted(instance.body, needed)
        if route:
            children = Path(Ref(_PARENT, is_single=True), route)
            nodes = var_of(member.declaration.parameters[member.index])
            instance.body = let(nodes, children, instance.body)

    def _result(self, instance: Instance) -> Type:
        member, found, _ = self._jobs[instance]
        symbol = member.declaration.signature.symbol
        request = Request(symbol, System.W3C)
        if System.MUXQ in _systems(found):
            request = Request(symbol, System.MUXQ, self._parameter_types(member, found))
        return member.code.source.trusted_program.summary(request).type

    def _conversion(self, found: Type, declared: core.Declared | None) -> Conversion | None:
        if declared is None:
            return Conversion()
        context = self._source.context
        needed = conversion(found, declared.type, context, self._setting)
        if needed and needed.to_each and context.version == "1.0":
            return None
        return needed


def _systems(argument: Type) -> tuple[System, ...]:
    """Those under which to type a result, the cheaper first. μXQ+ follows every recursive call."""
    is_vast = any(len(reach(each).members) > _MOST_TYPES_FOLLOWED for each in nodes_in(argument))
    return (System.W3C,) if is_vast else (System.W3C, System.MUXQ)
