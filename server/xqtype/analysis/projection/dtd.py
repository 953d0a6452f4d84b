"""A projector as a DTD, in which every pruned document is valid."""

from collections.abc import Iterator
from xml.parsers import expat

from xqtype.analysis.projection.doctype import Attribute, Doctype, Model, quoted
from xqtype.analysis.projection.outline import Outline

_REPEATED = (expat.model.XML_CQUANT_REP, expat.model.XML_CQUANT_PLUS)
_POINTERS = ("IDREF", "IDREFS", "ENTITY", "ENTITIES", "NOTATION")
"""The types whose values name something that may be gone."""


def show_dtd(doctype: Doctype, outline: Outline) -> str:
    return "\n".join(
        line
        for name in doctype.elements
        if outline.keeps(name)
        for line in _declarations(name, doctype, outline)
    )


def _declarations(name: str, doctype: Doctype, outline: Outline) -> Iterator[str]:
    yield f"<!ELEMENT {name} {_content(name, doctype.elements[name], outline)}>"
    for attribute, declared in doctype.attributes[name].items():
        if outline.keeps_attribute(name, attribute):
            yield f"<!ATTLIST {name} {attribute} {_definition(attribute, declared)}>"


def _content(name: str, model: Model, outline: Outline) -> str:
    """Every child is optional, since one that holds nothing of interest is dropped."""
    if model.kind in (expat.model.XML_CTYPE_ANY, expat.model.XML_CTYPE_EMPTY):
        return "ANY" if model.kind == expat.model.XML_CTYPE_ANY else "EMPTY"
    listed = [child for child in model.names() if outline.keeps_child(name, child)]
    children = list(dict.fromkeys(listed))
    if not children:
        return "(#PCDATA)" if outline.keeps_text(name) or outline.keeps_markup(name) else "EMPTY"
    if not model.has_only_elements and outline.keeps_text(name):
        return f"({' | '.join(['#PCDATA', *children])})*"
    if listed != children:  # What told the two apart may be gone, and a DTD must not be ambiguous.
        return f"({' | '.join(children)})*"
    particle = _particle(model, set(children))
    return particle if particle.startswith("(") else f"({particle})"


def _particle(model: Model, kept: set[str]) -> str:
    names = [name for name in model.names() if name in kept]
    if model.quantifier in _REPEATED and names:
        return f"({' | '.join(names)})*" if names[1:] else f"{names[0]}*"
    if model.name:
        return f"{model.name}?" if names else ""
    parts = list(filter(None, (_particle(Model(*part), kept) for part in model.parts)))
    separator = ", " if model.kind == expat.model.XML_CTYPE_SEQ else " | "
    return f"({separator.join(parts)})" if parts[1:] else "".join(parts)


def _definition(name: str, attribute: Attribute) -> str:
    """Defaults are written into the pruned document, so only a namespace needs its own."""
    type_ = "CDATA" if attribute.type.startswith(_POINTERS) else attribute.type
    if attribute.fixed and name.partition(":")[0] == "xmlns":
        return f"{type_} #FIXED {quoted(attribute.default or '')}"
    return f"{type_} #IMPLIED"
