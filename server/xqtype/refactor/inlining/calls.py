"""Inlines one call of a structurally recursive function (Structural_Function_Inlining)."""

from contextlib import suppress

from xqtype.core import nodes as core
from xqtype.core.declarations import Symbol
from xqtype.refactor.action import RefusalError
from xqtype.refactor.edits import Edit
from xqtype.refactor.inlining.expansion import TooLargeError
from xqtype.refactor.inlining.family import CallGraph, Family, plain_arguments, symbol_of
from xqtype.refactor.inlining.merging import merge
from xqtype.refactor.inlining.moving import Move
from xqtype.refactor.inlining.placing import edits_for
from xqtype.refactor.inlining.simplify import noted
from xqtype.refactor.inlining.site import Site
from xqtype.refactor.inlining.specialiser import Specialiser
from xqtype.refactor.inlining.surrogates import is_surrogate
from xqtype.refactor.source import Function, find_function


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
        self._move = Move(self.family, source)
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
        with suppress(TooLargeError):
            return self._edits(replaces_originals, splits=True)
        try:
            return self._edits(replaces_originals, splits=False)
        except TooLargeError:
            raise RefusalError("The result would have too many functions.") from None

    def _edits(self, replaces_originals: bool, splits: bool) -> list[Edit]:
        site, errors_count = self._site, self._site.is_in_try
        specialiser = Specialiser(
            site.code.source, self.family, self._move.respellings, errors_count, splits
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
        comments = site.code.comments_in(site.expr.span, *[each.span for each in self._arguments])
        merged = merge(noted([comments.strip()] if comments else [], call))
        return edits_for(site, merged, self.basis, self._move)
