"""Checks that the units of a module come in an order that XQuery allows."""

from collections.abc import Iterator, Sequence
from enum import IntEnum

from xqtype.syntax.tree import ParseError
from xqtype.syntax.unit import Unit


class _Section(IntEnum):
    START = 0
    VERSION = 1
    MODULE = 2
    SETUP = 3
    DEFINITIONS = 4
    BODY = 5


_SECTIONS = {
    "version_decl": _Section.VERSION,
    "module_decl": _Section.MODULE,
    "context_item_decl": _Section.DEFINITIONS,
    "variable_decl": _Section.DEFINITIONS,
    "function_decl": _Section.DEFINITIONS,
    "option_decl": _Section.DEFINITIONS,
    "query_body": _Section.BODY,
}
_TOO_LATE = {
    _Section.VERSION: "the version declaration must come first, and only once",
    _Section.MODULE: "the module declaration must come before all others, and only once",
    _Section.SETUP: "imports, namespaces and settings must come before all variables, functions "
    "and options",
}


def structure_errors(units: Sequence[Unit], starts: Sequence[int]) -> Iterator[ParseError]:
    """The errors, at offsets in the module. A unit with errors of its own gets no further one."""
    reached, is_library = _Section.START, False
    last = len(units) - 1 - (units[-1].tree.kind == "blank")
    for index in range(last + 1):
        unit = units[index]
        section = _SECTIONS.get(unit.tree.kind, _Section.SETUP)
        if section is reached and section >= _Section.SETUP:
            continue
        is_library |= section is _Section.MODULE
        problem = None
        if section is _Section.BODY:
            if is_library:
                problem = "expected a declaration, found an expression: a library has no query body"
            elif index < last:
                problem = "expected a declaration, found an expression: the query body comes last"
        elif section <= reached:
            problem = _TOO_LATE[section]
        elif not unit.errors:
            reached = section
        if problem and not unit.errors:
            yield _error(unit, starts[index], problem)
    if not is_library and not _may_hold_body(units[max(last, 0) :]):
        yield _missing_body(units[max(last, 0)], starts[max(last, 0)])


def _may_hold_body(units: Sequence[Unit]) -> bool:
    return any(unit.tree.kind == "query_body" or unit.errors for unit in units)


def _error(unit: Unit, start: int, message: str) -> ParseError:
    """An error on the first line of a unit's code."""
    line = unit.text[unit.tree.start : unit.tree.end].splitlines()[0]
    start += unit.tree.start
    return ParseError(start, start + len(line), "XPST0003", message)


def _missing_body(last: Unit, start: int) -> ParseError:
    end = start + last.tree.end
    message = "expected a query body, found nothing more; a library starts with 'module namespace'"
    return ParseError(max(end - 1, 0), end, "XPST0003", message)
