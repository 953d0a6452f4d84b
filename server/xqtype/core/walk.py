"""Visits the expressions within an expression, whatever their kind."""

from collections.abc import Iterator
from dataclasses import fields
from functools import cache

from xqtype.core.nodes import Catch, Clause, Expr, SwitchCase, TypeCase, WindowEdge

_PARTS = (Clause, WindowEdge, SwitchCase, TypeCase, Catch)
"""What holds expressions without being one."""


def children(expr: Expr) -> list[Expr]:
    """The nearest expressions within this one, those of its clauses and cases included."""
    found: list[Expr] = []
    _collect_fields(expr, found)
    return found


def descendants(expr: Expr) -> Iterator[Expr]:
    """This expression and all within it, each before its children."""
    pending = [expr]
    while pending:
        current = pending.pop()
        yield current
        pending += reversed(children(current))


def _collect_fields(holder: object, found: list[Expr]) -> None:
    kind: type = type(holder)
    for name in _field_names(kind):
        _collect(getattr(holder, name), found)


def _collect(value: object, found: list[Expr]) -> None:
    if isinstance(value, Expr):
        found.append(value)
    elif type(value) is tuple:
        for member in value:
            _collect(member, found)
    elif isinstance(value, _PARTS):
        _collect_fields(value, found)


@cache
def _field_names(kind: type) -> tuple[str, ...]:
    return tuple(each.name for each in fields(kind) if each.name != "span")
