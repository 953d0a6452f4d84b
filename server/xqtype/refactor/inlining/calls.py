"""Inlines one call of a structurally recursive function (Structural_Function_Inlining)."""

from xqtype.core import nodes as core
from xqtype.core.declarations import Symbol
from xqtype.refactor.action import RefusalError
from xqtype.refactor.edits import Edit
from xqtype.refactor.effects import focus_readers, is_updating
from xqtype.refactor.inlining.expansion import TooLargeError
from xqtype.refactor.inlining.family import CallGraph, Family, Member, plain_arguments, symbol_of
from xqtype.refactor.inlining.merging import merge
from xqtype.refactor.inlining.simplify import noted
from xqtype.refactor.inlining.site import Site, global_variables
from xqtype.refactor.inlining.specialiser import Specialiser
from xqtype.refactor.inlining.surrogates import is_surrogate
from xqtype.refactor.lexical import Setting
from xqtype.refactor.relocation import relocation
from xqtype.refactor.source import Function, Source, find_function
from xqtype.types.names import XQUERY


def inlinable_callee(site: Site, graph: CallGraph) -> Function | None:
    """The function that is called, if it recurses or hands its nodes to structural recursion."""
    call = site.expr
    if not isinstance(call, core.Call):
        return None
    function = find_function(site.code.source, (call.name, len(call.arguments)))
    if function is None or function.declaration.body is None or None in call.arguments:
        return None
    return function if graph.is_recursive(function) or graph.family(function) else None


def is_within_recursion(site: Site, function: Function, graph: CallGraph) -> bool:
    caller = site.code.lowered.symbol
    return caller is not None and graph.leads_to(function, caller)


class CallInlining:
    """Making one is cheap, and refuses for all that can be told without specialising."""

    def __init__(self, site: Site, function: Function, graph: CallGraph) -> None:
        source = site.code.source
        site.code.require_understood()
        if is_surrogate(function.unit):
            raise RefusalError("The function is specialised already.")
        self.family: Family = graph.family(function)
        if is_within_recursion(site, function, graph):
            raise RefusalError("This call is part of the recursion. Inline one from outside.")
        arguments = plain_arguments(site.expr, function)
        if arguments is None:
            raise RefusalError("The call leaves out an argument.")
        self._site, self._arguments = site, arguments
        self._entry = self.family[symbol_of(function)]
        self._respellings = {
            symbol: _respellings(member, source) for symbol, member in self.family.items()
        }
        parameter = self._entry.declaration.parameters[self._entry.index]
        subject = f"`{self._entry.code.text_of(parameter.span)}`"
        self.basis = site.basis(arguments[self._entry.index], subject)

    @property
    def originals(self) -> list[Symbol]:
        """The functions of this module that the new code stands in for."""
        source = self._site.code.source
        return [symbol for symbol, each in self.family.items() if each.code.source is source]

    def edits(self, replaces_originals: bool = False) -> list[Edit]:
        """Raises `RefusalError`."""
        try:
            return self._edits(replaces_originals, splits=True)
        except TooLargeError:
            return self._edits(replaces_originals, splits=False)

    def _edits(self, replaces_originals: bool, splits: bool) -> list[Edit]:
        site, homes = self._site, [member.code for member in self.family.values()]
        catches = (isinstance(each, core.Try) for code in homes for each in code.expressions)
        errors_count = site.is_in_try or any(catches)
        specialiser = Specialiser(
            site.code.source, self.family, self._respellings, errors_count, splits
        )
        call = specialiser.specialise(
            self._entry,
            [site.term(each, errors_count) for each in self._arguments],
            [site.type_of(each) for each in self._arguments],
        )
        if call is None:
            raise RefusalError("The argument does not fit the type of its parameter.")
        if replaces_originals and specialiser.needs_originals:
            raise RefusalError(f"`{self._entry.name}` is still needed, for content of any type.")
        if not (splits or specialiser.has_pruned):
            raise RefusalError(
                f"In {self.basis} the recursion meets too many types for a function each, "
                "and every case can be reached, so there is nothing to specialise."
            )
        comments = site.code.comments_in(site.expr.span, *[each.span for each in self._arguments])
        merged = merge(noted([comments.strip()] if comments else [], call))
        hides_global = any(site.variables & global_variables(each) for each in homes)
        return site.edits(merged, site.expanded(merged, hides_global), self.basis, homes)


def _respellings(member: Member, caller: Source) -> list[Edit]:
    """Refuses a function whose code cannot be moved."""
    code, subject = member.code, f"`{member.name}`"
    code.require_understood(subject)
    if member.declaration.signature.updating or is_updating(member.body, code.source):
        raise RefusalError(f"{subject} is updating.")
    if any(each.uri != XQUERY for each in member.declaration.annotations):
        raise RefusalError(f"{subject} has an annotation that may change what a call does.")
    if any(isinstance(each, core.Opaque) for each in code.expressions):
        raise RefusalError(f"{subject} has code whose meaning is not known for sure.")
    if any(focus_readers(member.body, code.source.context)):
        raise RefusalError(f"{subject} reads a context item, which it does not have.")
    if any(each.kind in ("ordered_expr", "extension_expr") for each in code.unit.tree.walk()):
        raise RefusalError(f"{subject} has a pragma or an ordering mode.")
    if code.source.context.maps_functions:
        raise RefusalError("Under function mapping, one call may stand for any number of them.")
    if any(each.tree.kind == "default_collation_decl" for each in code.source.header.units):
        raise RefusalError("Under a default collation, two different names may compare equal.")
    return relocation(code, caller, Setting.of_module(caller.context))
