"""Small schemas written on the spot, and a check of documents against the grammars they give."""

import re
from functools import cache

from lxml import etree

from xqtype.schema.loading import load_schema
from xqtype.types.algebra import derivatives, keep_items
from xqtype.types.declarations import Declaration, content_of
from xqtype.types.model import Kind
from xqtype.types.names import NameTest
from xqtype.types.printing import show
from xqtype.types.regex import items

XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'


def xsd(body, attributes=""):
    return f'<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" {attributes}>{body}</xs:schema>'


def written(folder, name, text, encoding="utf-8"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return path


def grammar_of(folder, name, text, **options):
    return load_schema(written(folder, name, text), **options)


def declared(grammar, local):
    return grammar.declarations_named(NameTest(None, local))[0]


def brief(type_):
    """A type in the notation, with `a` for `element(a)` and `@a` for `attribute(a)`."""
    text = re.sub(r"element\(([^(),]*)[^()]*\)", r"\1", show(type_))
    return re.sub(r"attribute\(([^(),]*)[^()]*\)", r"@\1", text)


def model_of(grammar, local):
    return brief(declared(grammar, local).definition.model)


def attributes_of(grammar, local):
    definition = declared(grammar, local).definition
    return brief((definition.declared or definition).attributes)


def admits(grammar, document):
    """Whether a document, as text or as a tree, lies in the grammar's document type."""
    root = etree.fromstring(document) if isinstance(document, str) else document.getroot()
    before = reversed(list(root.itersiblings(preceding=True)))
    fits = cache(lambda node, type_: _fits(node, type_, fits))
    return _spells([*before, root, *root.itersiblings()], grammar.document.content.children, fits)


def _spells(nodes, type_, fits):
    states = {type_}
    for node in nodes:
        states = {rest for at in states for first, rest in derivatives(at) if fits(node, first)}
    return any(state.low == 0 for state in states)


def _fits(node, type_, fits):
    if isinstance(node, str):
        return type_.kind is Kind.TEXT
    if not isinstance(node.tag, str):
        return type_.kind is (Kind.COMMENT if node.tag is etree.Comment else Kind.INSTRUCTION)
    content, name = content_of(type_), _name(node.tag)
    if type_.kind is not Kind.ELEMENT or not type_.name.covers(name):
        return False
    children = [node.text, *(each for child in node for each in (child, child.tail))]
    children = [each for each in children if each is not None]
    if isinstance(content, Declaration) and not (
        content.admits(name) and _keeps_tally(node, content.definition.tally)
    ):
        return False
    return _has_attributes(node, content.attributes) and _spells(children, content.children, fits)


def _keeps_tally(element, tally):
    named = [each.name for each in items(tally) if each.name.name] if tally else []
    for name in named:
        counts = keep_items(tally, lambda item, name=name: item.name.covers(name))
        found = sum(_name(child.tag) == name for child in element.iterchildren(etree.Element))
        if not counts.low <= found <= counts.high:
            return False
    return True


def _has_attributes(element, attributes):
    names = [_name(name) for name in element.attrib]
    allowed = items(attributes)
    required = [each for each in allowed if keep_items(attributes, {each}.__contains__).low]
    return all(any(each.name.covers(name) for each in allowed) for name in names) and all(
        any(map(each.name.covers, names)) for each in required
    )


def _name(clark):
    name = etree.QName(clark)
    return NameTest(name.namespace or "", name.localname)
