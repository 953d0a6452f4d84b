"""Lowers a text without a workspace, and writes core expressions out for comparison."""

from dataclasses import fields, is_dataclass
from enum import Enum

from xqtype.core import nodes
from xqtype.core.context import StaticContext
from xqtype.core.header import read_header
from xqtype.core.lowering.unit import lower_unit
from xqtype.syntax.module import parse
from xqtype.syntax.tree import Span
from xqtype.types.hierarchy import SchemaType
from xqtype.types.model import Type
from xqtype.types.names import QName
from xqtype.types.printing import show


def lower(text):
    """Every unit of the text, lowered."""
    units = parse(text).units
    context = StaticContext(read_header(units))
    return [lower_unit(unit, context) for unit in units]


def body(text):
    return next(each.code for each in reversed(lower(text)) if each.code)


def error_codes(text):
    return [error.code for each in lower(text) for error in each.errors]


def outline(value):
    """A core node on one line, without spans and without the fields that are empty or false."""
    match value:
        case nodes.Literal():
            return repr(value.value)
        case nodes.Local():
            return outline(value.variable)
        case nodes.Variable():
            return f"${value.name.local}"
        case nodes.Declared():
            return show(value.type)
        case Type():
            return show(value)
        case SchemaType():
            return value.name.local
        case QName():
            return value.local
        case Enum():
            return value.value
        case tuple():
            return " ".join("?" if each is None else outline(each) for each in value)
        case _ if is_dataclass(value):
            parts = [(each.name, getattr(value, each.name)) for each in fields(value)]
            shown = [
                name if part is True else outline(part)
                for name, part in parts
                if part and not isinstance(part, Span)
            ]
            return f"{type(value).__name__}({' '.join(shown)})"
    return str(value)
