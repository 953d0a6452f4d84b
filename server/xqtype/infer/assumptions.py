"""What is taken to come from outside: external variables, and a function's parameters.

Calls never rest on the latter: a caller may pass an element that it has just built.
"""

from typing import TYPE_CHECKING

from xqtype.core.declarations import FunctionDeclaration
from xqtype.infer.program import Program
from xqtype.types.algebra import map_items
from xqtype.types.axes.chains import below
from xqtype.types.axes.reach import reach
from xqtype.types.model import Item, Kind, Node, Type
from xqtype.types.regex import union_of

if TYPE_CHECKING:
    from xqtype.schema.grammar import Grammar


def assumed_parameters(function: FunctionDeclaration, program: Program) -> tuple[Type, ...]:
    """A directive's type, or else the declared type."""
    pairs = zip(function.assumptions, function.signature.parameters, strict=True)
    return tuple(under_schema((assumed or parameter).type, program) for assumed, parameter in pairs)


def under_schema(declared: Type, program: Program) -> Type:
    """The type with `element(name)` meaning the attached schema's element of that name."""
    grammar = program.grammar
    return map_items(declared, lambda item: _declared_as(item, grammar)) if grammar else declared


def _declared_as(item: Item, grammar: "Grammar") -> Type:
    if not (isinstance(item, Node) and item.kind is Kind.ELEMENT and item.name.name):
        return item
    candidates = [each.element for each in grammar.declarations_named(item.name)]
    if item.content or not candidates:
        return item
    in_documents = reach(grammar.document.at(None)).members
    place = below(grammar.document)
    return union_of(each.at(place) if each in in_documents else each for each in candidates)
