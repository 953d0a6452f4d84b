"""Says in a few lines what a function is, and what a schema declares."""

import re
from collections.abc import Iterator
from textwrap import shorten

from xqtype.core.context import StaticContext
from xqtype.core.declarations import Signature
from xqtype.ide.markup import Block, Code, Prose, table
from xqtype.syntax.unit import Unit
from xqtype.types.declarations import Declaration, Note
from xqtype.types.matching import select
from xqtype.types.model import EMPTY, Content, Kind, Node, Type
from xqtype.types.printing import Prefixes, show, show_name
from xqtype.types.regex import items

_WIDTH = 90
_LONGEST_MODEL = 400
_LONGEST_DOCUMENTATION = 600
_MOST_ATTRIBUTES = 12
_NAMED_ELEMENT = re.compile(r"\belement\(([^(),*]+)(?:, [^()]*)?\)")


def show_signature(signature: Signature, context: StaticContext) -> str:
    """As it would be declared, with one parameter a line if it is long."""
    prefixes = context.prefixes
    is_plain = signature.name.uri == context.default_function_namespace
    name = signature.name.local if is_plain else show_name(signature.name, prefixes)
    parameters = [f"${each.name} as {show(each.type, prefixes)}" for each in signature.parameters]
    result = f" as {show(signature.returns, prefixes)}" if signature.returns else ""
    line = f"{name}({', '.join(parameters)}){result}"
    if len(line) <= _WIDTH:
        return line
    return f"{name}(\n  " + ",\n  ".join(parameters) + f"\n){result}"


def describe_xqdoc(unit: Unit) -> list[Block]:
    """The `(:~ ... :)` comment before a declaration: its paragraphs, and one for each tag."""
    before = [unit.text[c.start : c.end] for c in unit.comments if c.end <= unit.tree.start]
    comment = next((each for each in reversed(before) if each.startswith("(:~")), "")
    text = "\n".join(line.strip().removeprefix(":") for line in comment[3:-2].splitlines())
    paragraphs = re.split(r"\n\s*\n|\n\s*(?=@\w)", text.rstrip("~ \n"))
    return [Prose(" ".join(each.split())) for each in paragraphs if each.strip()]


def describe_nodes(type_: Type, prefixes: Prefixes) -> list[Block]:
    """What the schema says of the nodes of a type, if they all have one name."""
    nodes = [each for each in items(type_) if isinstance(each, Node)]
    if len({(node.kind, node.name) for node in nodes}) != 1:
        return []
    if nodes[0].kind is Kind.ATTRIBUTE:
        return _describe_attribute(nodes[0], prefixes)
    declarations = [node.content for node in nodes if isinstance(node.content, Declaration)]
    described = (tuple(describe_element(each, prefixes)) for each in dict.fromkeys(declarations))
    return [block for blocks in list(dict.fromkeys(described))[:3] for block in blocks]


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


def _describe_attribute(attribute: Node, prefixes: Prefixes) -> list[Block]:
    owner = attribute.place and attribute.place.anchor and attribute.place.anchor.content
    if not isinstance(owner, Declaration):
        return []
    note = owner.definition.attribute_notes.get(attribute.name, Note())
    declared = Code(f"{_attribute_name(attribute, prefixes)} {note.values}", "text")
    return [declared, *_documentation(note)] if note.values else _documentation(note)


def _documentation(note: Note) -> list[Block]:
    text = shorten(note.documentation, _LONGEST_DOCUMENTATION, placeholder=" …")
    return [Prose(text)] if text else []
