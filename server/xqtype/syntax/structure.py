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
    "context_value_decl": _Section.DEFINITIONS,
    "variable_decl": _Section.DEFINITIONS,
    "function_decl": _Section.DEFINITIONS,
    "option_decl": _Section.DEFINITIONS,
    "type_decl": _Section.DEFINITIONS,
    "record_decl": _Section.DEFINITIONS,
    "query_body": _Section.BODY,
}
_TOO_LATE = {
    _Section.VERSION: "the version declaration must come first, and only once",
    _Section.MODULE: "the module declaration must come before all others, and only once",
    _Section.SETUP: "imports, namespaces and settings must come before all variables, functions "
    "and options",
}
_BODY_IN_LIBRARY = "expected a declaration, found an expression: a library has no query body"
_EARLY_BODY = "expected a declaration, found an expression: the query body comes last"
_NO_BODY = "expected a query body, found nothing more; a library starts with 'module namespace'"


def structure_errors(
    units: Sequence[Unit], starts: Sequence[int], kinds: Sequence[str]
) -> Iterator[ParseError]:
    """The errors, at offsets in the module. A unit with errors of its own gets no further one."""
    reached, is_library = _Section.START, False
    last = max(len(units) - 1 - (units[-1].tree.kind == "blank"), 0)
    settled_kind = None
    for index, kind in enumerate(kinds[: last + 1]):
        if kind == settled_kind:
            continue
        unit, section = units[index], _SECTIONS.get(kind, _Section.SETUP)
        settled_kind = kind if section is reached and section >= _Section.SETUP else None
        if settled_kind:
            continue
        is_library |= section is _Section.MODULE
        problem = None
        if section is not _Section.BODY:
            if section <= reached:
                problem = _TOO_LATE[section]
            elif not unit.errors:
                reached = section
        elif is_library:
            problem = _BODY_IN_LIBRARY
        elif unit.errors or unit.tree.has("statement_end"):  # a new prolog may follow
            reached = _Section.START
        elif index < last:
            problem = _EARLY_BODY
        if problem and not unit.errors:
            yield _on_first_line(unit, starts[index], problem)
    if not is_library and not any(u.tree.kind == "query_body" or u.errors for u in units[last:]):
        end = starts[last] + units[last].tree.end
        yield ParseError(max(end - 1, 0), end, "XPST0003", _NO_BODY)


def _on_first_line(unit: Unit, start: int, message: str) -> ParseError:
    line = unit.text[unit.tree.start : unit.tree.end].splitlines()[0]
    start += unit.tree.start
    return ParseError(start, start + len(line), "XPST0003", message)
