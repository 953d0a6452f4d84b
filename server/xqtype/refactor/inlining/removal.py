"""Removes the functions that inlining has left without a caller."""

from collections.abc import Collection, Sequence

from xqtype.core.declarations import FunctionDeclaration, Symbol
from xqtype.refactor.edits import Edit, apply_edits
from xqtype.refactor.inlining.callers import is_sealed
from xqtype.refactor.inlining.placing import is_module_wide
from xqtype.refactor.inlining.site import Site
from xqtype.refactor.source import Source
from xqtype.syntax.tree import Span
from xqtype.syntax.unit import Unit


def unused(source: Source, symbols: Collection[Symbol], gone: Site | None = None) -> list[Unit]:
    """The declarations of those functions that nothing else leads to, once a call is gone."""
    lowered = {unit: source.lowered(unit) for unit in source.parsed.units}
    idle = {
        each.symbol: unit
        for unit, each in lowered.items()
        if each.symbol in symbols
        and isinstance(each.declaration, FunctionDeclaration)
        and is_sealed(source, each.declaration)
    }
    live = [unit for unit in lowered if unit not in idle.values()]
    name = gone and gone.tree.name
    for unit in live:
        for reference in lowered[unit].references:
            is_gone = (
                gone and name and unit is gone.code.unit and name.start == reference.span.start
            )
            if not is_gone and reference.symbol in idle:
                live.append(idle.pop(reference.symbol))
    return list(idle.values())


def names_of(source: Source, units: Sequence[Unit]) -> list[str]:
    declared = [(unit, source.lowered(unit).declaration) for unit in units]
    return [
        unit.text[each.name_span.start : each.name_span.end]
        for unit, each in declared
        if isinstance(each, FunctionDeclaration)
    ]


def removing(source: Source, units: Sequence[Unit], others: Sequence[Edit] = ()) -> list[Edit]:
    """The other edits, and those that delete the declarations with their comments."""
    edits = [*others, *(Edit(_extent(source, unit), "") for unit in units)]
    if any(each.span.start == 0 for each in edits[len(others) :]):
        return [Edit(Span(0, len(source.text)), apply_edits(source.text, edits).lstrip())]
    return edits


def _extent(source: Source, unit: Unit) -> Span:
    start = unit.tree.start
    for comment in reversed([each for each in unit.comments if each.end <= start]):
        ends_a_line = source.start_of(unit) and "\n" not in unit.text[: comment.start]
        is_apart = unit.text.count("\n", comment.end, start) > 1
        if is_module_wide(unit, comment) or ends_a_line or is_apart:
            break
        start = comment.start
    offset = source.start_of(unit)
    return Span(offset + len(unit.text[:start].rstrip()), offset + len(unit.text))
