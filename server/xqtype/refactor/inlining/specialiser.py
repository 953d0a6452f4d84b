"""Makes an instance of each function for each type of argument that a call leads to."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

from xqtype.core import nodes as core
from xqtype.core.declarations import Symbol
from xqtype.refactor.conversions import Conversion, conversion
from xqtype.refactor.edits import Edit
from xqtype.refactor.inlining.expansion import TooLargeError, converted
from xqtype.refactor.inlining.family import Family, Member
from xqtype.refactor.inlining.instances import Blueprint, Instance, Parameter
from xqtype.refactor.inlining.jobs import Job
from xqtype.refactor.inlining.reader import Reader
from xqtype.refactor.inlining.scope import Scope, anchor_of, is_unknown
from xqtype.refactor.inlining.simplify import let, path
from xqtype.refactor.inlining.steps import SELF
from xqtype.refactor.inlining.terms import Invoke, Path, Ref, Term
from xqtype.refactor.lexical import Setting
from xqtype.refactor.source import Source
from xqtype.types.algebra import factor, quantifier
from xqtype.types.matching import matching
from xqtype.types.model import NONE, Type
from xqtype.types.refinements import unplaced
from xqtype.types.regex import choice, items

STEP_BUDGET = 20_000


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
        self._blueprints: dict[Hashable, Blueprint] = {}
        self._instances: dict[Hashable, Instance] = {}
        self._jobs: dict[Instance, Job] = {}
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
            job = self._jobs[instance]
            instance.body = self._readers[job.member].term(job.member.body, job.scope)
        for instance, job in self._jobs.items():
            self._finish(instance, job)
        return call

    def call(self, reader: Reader, expr: core.Call, callee: Member, scope: Scope) -> Term | None:
        """None where nothing is known of the argument, so that the original has to do."""
        given = [each for each in expr.arguments if each]
        arguments = [reader.term(each, scope) for each in given]
        types = [reader.type_of(each, scope) for each in given]
        anchor, nodes = anchor_of(given[callee.index]), arguments[callee.index]
        is_step = isinstance(nodes, Path) and nodes.base == scope.ref(anchor)
        parent = scope.types.get(anchor) if anchor and is_step else None
        return self._invoke(callee, arguments, types, parent)

    def _invoke(
        self, callee: Member, arguments: list[Term], types: list[Type], parent: Type | None = None
    ) -> Invoke | None:
        """`parent` is the type of the variable that the structural argument steps down from."""
        index, parameters = callee.index, callee.declaration.parameters
        pairs = zip(types, parameters, strict=True)
        conversions = tuple(self._conversion(type_, each.declared) for type_, each in pairs)
        declared, nodes = parameters[index].declared, arguments[index]
        found = unplaced(matching(types[index], declared.type) if declared else types[index])
        if found is NONE or is_unknown(found):
            self.needs_originals = True
            return None
        is_unchecked = self.splits and found.high > 1 and conversions[index] == Conversion()
        if is_unchecked and isinstance(nodes, Path) and parent and parent.low == parent.high == 1:
            # A function of the parent reads better, and is the one function for its type.
            target = self._instance(Job(callee, found, nodes.route), unplaced(parent))
            arguments = [*arguments[:index], nodes.base, *arguments[index + 1 :]]
        else:
            target = self._instance(Job(callee, factor(found)), factor(found))
        return Invoke(target, tuple(arguments), conversions)

    def _instance(self, job: Job, argument: Type) -> Instance:
        key = job.member, job.route, argument if self.splits else quantifier(argument)
        instance = self._instances.get(key)
        if instance is None:
            instance = self._instances[key] = Instance(
                self._blueprint(job), argument, lambda: self._jobs[self._instances[key]].result()
            )
            instance.general = job.general_result
        elif set(items(argument)) <= set(items(instance.argument)):
            return instance
        else:
            instance.argument = factor(choice(instance.argument, argument))
            job = Job(job.member, instance.argument)
        self._jobs[instance] = job
        self._pending[instance] = None
        return instance

    def _blueprint(self, job: Job) -> Blueprint:
        member, key = job.member, (job.member, job.route, job.receiver)
        if key not in self._blueprints:
            reader, function = self._readers[member], member.declaration
            parameters = list(reader.parameters)
            own = Parameter(job.receiver) if job.route else parameters[member.index]
            parameters[member.index] = replace(own, var=job.receiver)
            self._blueprints[key] = Blueprint(
                function.signature.name.local,
                member.name,
                tuple(parameters),
                member.index,
                reader.quoter.text(function.returns.span) if function.returns else None,
            )
        return self._blueprints[key]

    def _finish(self, instance: Instance, job: Job) -> None:
        """Give the body what the call did around it."""
        returns = job.member.declaration.returns
        needed: Conversion | None = Conversion()
        for system in job.systems if returns else ():
            needed = self._conversion(job.scope.type_of(job.member.body, system), returns)
            if needed == Conversion():
                break
        if needed is None or needed.checks:
            instance.converts = True
        else:
            instance.body = converted(instance.body, needed)
        if job.receiver != job.nodes:
            received = path(Ref(job.receiver, is_single=True), job.route or SELF)
            instance.body = let(job.nodes, received, instance.body)

    def _conversion(self, found: Type, declared: core.Declared | None) -> Conversion | None:
        if declared is None:
            return Conversion()
        context = self._source.context
        needed = conversion(found, declared.type, context, self._setting)
        if needed and needed.to_each and context.version == "1.0":
            return None
        return needed
