"""Says in a few lines what a function is, and what a schema declares."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from textwrap import shorten
from typing import TYPE_CHECKING

from xqtype.core.catalog.functions import describe
from xqtype.core.context import StaticContext
from xqtype.core.declarations import Parameter, Signature, Symbol
from xqtype.ide.markup import Block, Code, Prose, table
from xqtype.ide.xqdoc import XqDoc
from xqtype.types.axes import chains
from xqtype.types.axes.reach import nodes_in
from xqtype.types.declarations import Declaration, Note
from xqtype.types.matching import select
from xqtype.types.model import EMPTY, Content, Kind, Node, Type
from xqtype.types.names import QName
from xqtype.types.printing import Prefixes, show, show_name
from xqtype.types.regex import items
from xqtype.workspace.module import Module

if TYPE_CHECKING:
    from xqtype.schema.grammar import Grammar

LONGEST_TYPE = 300

_WIDTH = 90
_LONGEST_MODEL = 400
_LONGEST_DOCUMENTATION = 600
_MOST_ATTRIBUTES = 12
_MOST_COMPARED = 12
_MOST_DESCRIBED = 3
"""Of the declarations that share a name."""
_NAMED_ELEMENT = re.compile(r"\belement\(([^(),*]+)(?:, [^()]*)?\)")


def function_name(name: QName, context: StaticContext) -> str:
    is_plain = name.uri == context.default_function_namespace
    return name.local if is_plain else show_name(name, context.prefixes)


def show_parameter(parameter: Parameter, context: StaticContext) -> str:
    return f"${parameter.name} as {show(parameter.type, context.prefixes)}"


def show_result(signature: Signature, context: StaticContext) -> str:
    return f" as {show(signature.returns, context.prefixes)}" if signature.returns else ""


def show_parameters(signature: Signature, context: StaticContext) -> str:
    """In brief: the names of the parameters, and the type of the result."""
    names = ", ".join([f"${each.name}" for each in signature.parameters])
    return f"({names}){show_result(signature, context)}"


def show_signature(signature: Signature, context: StaticContext) -> str:
    """As it would be declared, with one parameter a line if it is long."""
    name, result = function_name(signature.name, context), show_result(signature, context)
    parameters = [show_parameter(each, context) for each in signature.parameters]
    line = f"{name}({', '.join(parameters)}){result}"
    if len(line) <= _WIDTH:
        return line
    return f"{name}(\n  " + ",\n  ".join(parameters) + f"\n){result}"


def xqdoc_of(module: Module, symbol: Symbol) -> XqDoc:
    """The comment on a function or variable that the module declares or imports."""
    owner = module.owner(symbol)
    unit = owner and owner.declaring_unit(symbol)
    return XqDoc.of(unit) if unit else XqDoc()


def describe_symbol(module: Module, symbol: Symbol) -> list[Block]:
    """What its author or the catalog says of a function or global variable."""
    if symbol[1] is None or module.owner(symbol):
        return xqdoc_of(module, symbol).blocks()
    words = describe(symbol[0], module.context)
    return [Prose(words)] if words else []


def describe_function(module: Module, signatures: Sequence[Signature]) -> list[Block]:
    """Signatures of one name, and the first description that any of them has."""
    shown = Code("\n".join(show_signature(each, module.context) for each in signatures))
    described = (describe_symbol(module, each.symbol) for each in signatures)
    return [shown, *next(filter(None, described), ())]


def schemas_of(module: Module) -> "list[Grammar]":
    """Those that are attached to the module, and those that it imports."""
    attached = [each.grammar for each in module.data.get().attachments]
    return list(dict.fromkeys([*attached, *module.context.grammars]))


def describe_nodes(type_: Type, prefixes: Prefixes) -> list[Block]:
    """What the schema says of the nodes of a type, if they all have one name."""
    nodes = [each for each in items(type_) if isinstance(each, Node)]
    if len({(node.kind, node.name.local) for node in nodes}) != 1:
        return []
    if nodes[0].kind is Kind.ATTRIBUTE:
        notes = (note for node in nodes for note in attribute_notes(node))
        described = (_describe_attribute(nodes[0], note, prefixes) for note in notes)
    else:
        declared = [node.content for node in nodes if isinstance(node.content, Declaration)]
        described = (describe_element(each, prefixes) for each in dict.fromkeys(declared))
    distinct = dict.fromkeys(map(tuple, islice(described, _MOST_COMPARED)))
    return [block for blocks in list(distinct)[:_MOST_DESCRIBED] for block in blocks]


def describe_element(declaration: Declaration, prefixes: Prefixes) -> list[Block]:
    """The content model, the attributes and the documentation."""
    definition, origin, name = declaration.definition, declaration.origin, declaration.name.name
    if name is None:
        return []
    content = definition.declared or Content(definition.attributes, definition.model)
    rows = [("content", _model(content.children, prefixes, declaration.note))]
    attributes = list(_attributes(content.attributes, declaration, prefixes))
    if len(attributes) > _MOST_ATTRIBUTES:
        names = ", ".join(each.split()[0] for each in attributes)
        attributes = [shorten(names, _LONGEST_MODEL, placeholder=" …")]
    rows += [("" if index else "attributes", each) for index, each in enumerate(attributes)]
    heading = f"`{show_name(name, prefixes, is_element=True)}`"
    if origin:
        heading += f" {'as seen in' if origin.guessed else 'in'} {origin.title}"
    return [Prose(heading), table(rows, "text"), *_documentation(declaration.note)]


def _model(children: Type, prefixes: Prefixes, note: Note) -> str:
    """Elements go by their bare names here, as in a DTD."""
    if note.values and not any(_is_element(each) for each in items(children)):
        return note.values
    if children is EMPTY:
        return "empty"
    return _NAMED_ELEMENT.sub(r"\1", show(children, prefixes, 2 * _LONGEST_MODEL))


def _is_element(item: Type) -> bool:
    return isinstance(item, Node) and item.kind is Kind.ELEMENT


def _attributes(attributes: Type, owner: Declaration, prefixes: Prefixes) -> Iterator[str]:
    for each in items(attributes):
        if isinstance(each, Node):
            note = owner.definition.attribute_notes.get(each.name, Note())
            mark = "" if select(attributes, each).low else "?"
            yield f"{_attribute_name(each, prefixes)}{mark} {note.values}".rstrip()


def _attribute_name(attribute: Node, prefixes: Prefixes) -> str:
    name = attribute.name.name
    return f"@{show_name(name, prefixes) if name else '*'}"


def attribute_notes(attribute: Node) -> list[Note]:
    """What each element that may hold an attribute declares of it."""
    owners = [each.content for each in nodes_in(chains.parent(attribute))]
    declared = [each.definition.attribute_notes for each in owners if isinstance(each, Declaration)]
    return list(dict.fromkeys(each[attribute.name] for each in declared if attribute.name in each))


def _describe_attribute(attribute: Node, note: Note, prefixes: Prefixes) -> list[Block]:
    declared = Code(f"{_attribute_name(attribute, prefixes)} {note.values}", "text")
    return [declared, *_documentation(note)] if note.values else _documentation(note)


def _documentation(note: Note) -> list[Block]:
    text = shorten(note.documentation, _LONGEST_DOCUMENTATION, placeholder=" …")
    return [Prose(text)] if text else []
