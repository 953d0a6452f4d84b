"""The reasons to refuse a new name. Each function raises `RefusalError` if it finds one."""

import re
from collections.abc import Iterable, Sequence

from xqtype.core.declarations import LoweredUnit, Symbol
from xqtype.core.header import HEADER_KINDS
from xqtype.core.lowering.unit import lower_unit
from xqtype.ide.cursor import Cursor, tokens_of, units_in
from xqtype.ide.functions import signature_of
from xqtype.ide.index import Index
from xqtype.ide.namespaces import prefix_uses
from xqtype.ide.targets import SymbolTarget, global_names, local_names, resolve
from xqtype.refactor.action import RefusalError
from xqtype.refactor.edits import Edit, apply_edits, covers
from xqtype.syntax.lines import LineIndex
from xqtype.syntax.tree import Span, Token
from xqtype.syntax.unit import Unit, read_unit
from xqtype.types.names import QName
from xqtype.workspace.module import Module

_CONSTRUCTORS = ("direct_element", "direct_attribute", "computed_element", "computed_attribute")
_WITH_URIS = HEADER_KINDS - {"option_decl"}


def check_collisions(cursor: Cursor, target: SymbolTarget, new: str, index: Index | None) -> None:
    """Several files may share a namespace, so a module that imports two of them can see a clash."""
    (name, arity), owner = target.symbol, target.owner or cursor.module
    namespace = owner.header.target_namespace
    importers = index.modules_mentioning("", namespace) if index and namespace else ()
    for module in dict.fromkeys([owner, cursor.module, *importers]):
        for each in [None] if arity is None else range(arity + 1):
            if resolve(module, (name, each)) == target:
                _check_free(module, (QName(name.uri, new), each))


def _check_free(module: Module, symbol: Symbol) -> None:
    name, arity = symbol
    if rival := module.locate(symbol):
        owner, span = rival
        written = owner.text[span.start : span.end] + ("" if arity is None else f"#{arity}")
        raise RefusalError(f"`{written}` is already declared {_where(owner, span.start)}.")
    if signature_of(module, symbol):
        raise RefusalError(f"There is a built-in function `{name.local}` in that namespace.")
    if use := _first_use(module, symbol):
        raise RefusalError(f"The new name would capture the undeclared {use}.")


def check_not_unresolved(module: Module, target: SymbolTarget) -> None:
    """Behind an import that cannot be found may be this very declaration, or another."""
    is_open = module.program.is_open(target.symbol[0].uri) and not module.owner(target.symbol)
    if is_open and (use := _first_use(module, target.symbol)):
        raise RefusalError(f"{use} may mean this too, but its import cannot be found.")


def _first_use(module: Module, symbol: Symbol) -> str | None:
    for unit, start in units_in(module):
        for each in module.lowered(unit).references if symbol[0].local in unit.text else ():
            if each.symbol == symbol:
                return f"`{unit.text[slice(*each.span)]}` {_where(module, start + each.span.start)}"
    return None


def check_meanings(
    module: Module, units: Iterable[tuple[Unit, int]], edits: Sequence[Edit], old: str, new: str
) -> None:
    """Read each edited unit again. Every variable in it must have the binding that it had."""
    for unit, start in units:
        if unit.errors:
            _check_nothing_skipped(module, unit, start, old)
        extent = Span(start, start + len(unit.text))
        if own := [each for each in edits if covers(extent, each.span)]:
            renamed = read_unit(apply_edits(module.text, own, extent), 0, {})
            if len(renamed.errors) > len(unit.errors):
                where = _where(module, own[0].span.start)
                raise RefusalError(f"`{new}` would be read as a keyword {where}.")
            _compare(module, unit, start, renamed, new)


def _compare(module: Module, unit: Unit, start: int, renamed: Unit, new: str) -> None:
    before, after = module.lowered(unit), lower_unit(renamed, module.context)
    if len(after.errors) > len(before.errors):
        known = {each.message for each in before.errors}
        fresh = (each for each in after.errors if each.message not in known)
        raise RefusalError(next(fresh, after.errors[0]).message)
    old_bindings, new_bindings = _bindings(unit, before), _bindings(renamed, after)
    if len(old_bindings) != len(new_bindings):
        where = _where(module, start + unit.tree.start)
        raise RefusalError(f"`{new}` would be read as a keyword in the code {where}.")
    for (span, old_binding), (_, new_binding) in zip(old_bindings, new_bindings, strict=True):
        if old_binding != new_binding:
            written, where = unit.text[span.start : span.end], _where(module, start + span.start)
            raise RefusalError(
                f"`{written}` {where} would be captured by another variable named `${new}`."
            )


def _bindings(unit: Unit, lowered: LoweredUnit) -> list[tuple[Span, int | None]]:
    """The names in source order, each with the number of the local variable that it stands for."""
    numbers = {variable: number for number, variable in enumerate(lowered.variables)}
    found = {span: numbers.get(variable, -1) for span, variable in local_names(unit, lowered)}
    return sorted((dict.fromkeys(span for span, _ in global_names(lowered)) | found).items())


def _check_nothing_skipped(module: Module, unit: Unit, start: int, name: str) -> None:
    """A use in text that the parser had to pass over would keep the old name."""
    read = [Span(each.start, each.end) for each in tokens_of(unit.tree) if not _is_open(each)]
    read += [Span(each.start, each.end) for each in unit.comments]
    for found in re.finditer(rf"(?<![\w.-]){re.escape(name)}(?![\w.-])", unit.text):
        if not any(covers(each, Span(*found.span())) for each in read):
            where = _where(module, start + found.start())
            raise RefusalError(f"A syntax error hides what `{name}` stands for {where}.")


def _is_open(token: Token) -> bool:
    return token.kind == "STRING" and not token.text[1:].endswith(token.text[:1])


def check_prefix(module: Module, old: str, new: str) -> None:
    """A prefix is more than a spelling where it reaches the result, or is read at run time."""
    if new in module.context.namespaces or new == "xmlns":
        raise RefusalError(f"The prefix `{new}` is already bound.")
    in_string = re.compile(rf"(?<![\w.-]){re.escape(old)}:(?![/:\s])")
    for unit, start in units_in(module):
        if unit.errors:
            _check_nothing_skipped(module, unit, start, old)
        for span, holder in prefix_uses(unit.tree, unit.text, old):
            if holder.kind in _CONSTRUCTORS:
                where = _where(module, start + span.start)
                raise RefusalError(f"The prefix `{old}` is part of a node that is built {where}.")
        for token in tokens_of(unit.tree) if unit.tree.kind not in _WITH_URIS else ():
            if token.kind == "STRING" and in_string.search(token.text):
                where = _where(module, start + token.start)
                raise RefusalError(f"A string {where} may be read as a name with this prefix.")
            if token.kind == "ATTRIBUTE_NAME" and token.text == f"xmlns:{new}":
                where = _where(module, start + token.start)
                raise RefusalError(f"An element binds the prefix `{new}` {where}.")


def _where(module: Module, offset: int) -> str:
    return f"on line {LineIndex(module.text).line_of(offset) + 1} of {module.path.name}"
