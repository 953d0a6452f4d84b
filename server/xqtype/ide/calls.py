"""Who calls a function, and what a declaration calls."""

from dataclasses import dataclass

from xqtype.ide.cursor import Cursor
from xqtype.ide.index import Index
from xqtype.ide.outline import Entry, entry_of
from xqtype.ide.references import occurrences
from xqtype.ide.targets import SymbolTarget, named_at, resolve
from xqtype.syntax.tree import Span
from xqtype.workspace.module import Module


@dataclass(frozen=True, slots=True)
class Caller:
    """A function, a global variable or the query body."""

    module: Module
    entry: Entry


Calls = dict[Caller, list[Span]]
"""The spans are those of the calls, in the module that makes them."""


def function_at(module: Module, offset: int) -> Caller | None:
    """The declared function that is named at an offset."""
    named = named_at(Cursor.at(module, offset))
    if named and isinstance(named.target, SymbolTarget) and named.target.symbol[1] is not None:
        declared = module.locate(named.target.symbol)
        return declared and _around(declared[0], declared[1].start)
    return None


def incoming(module: Module, offset: int, index: Index | None = None) -> Calls:
    """The uses of what is declared around an offset. A reference such as `f#1` counts."""
    cursor, calls = Cursor.at(module, offset), Calls()
    symbol = module.lowered(cursor.unit).symbol
    for each in occurrences(cursor, resolve(module, symbol), index) if symbol else ():
        if not each.is_declaration and (caller := _around(each.module, each.span.start)):
            calls.setdefault(caller, []).append(each.span)
    return calls


def outgoing(module: Module, offset: int) -> Calls:
    """The declared functions that the declaration around an offset uses."""
    cursor, calls = Cursor.at(module, offset), Calls()
    for each in sorted(module.lowered(cursor.unit).references, key=lambda each: each.span):
        declared = module.locate(each.symbol) if each.symbol[1] is not None else None
        if declared and (callee := _around(declared[0], declared[1].start)):
            calls.setdefault(callee, []).append(cursor.placed(each.span))
    return calls


def _around(module: Module, offset: int) -> Caller | None:
    cursor = Cursor.at(module, offset)
    entry = entry_of(cursor.unit, cursor.unit_start)
    return Caller(module, entry) if entry else None
