"""The tree that both syntaxes of RELAX NG are read into. It has the shape of the XML syntax."""

from dataclasses import dataclass, field
from pathlib import Path

from xqtype.schema.errors import SchemaError
from xqtype.schema.trees import Element, line_of, parse_tree, text_of
from xqtype.types.names import XML

_STRUCTURE = "{http://relaxng.org/ns/structure/1.0}"
_DOCUMENTATION = "{http://relaxng.org/ns/compatibility/annotations/1.0}documentation"


@dataclass(eq=False, slots=True)
class Pattern:
    """A pattern, a name class or a part of a grammar. An element's first part is its name class."""

    tag: str
    line: int
    parts: "list[Pattern]" = field(default_factory=list)
    text: str = ""
    """A local name, a definition's name, a location, a datatype or a value."""
    namespace: str | None = None
    """None to inherit it."""
    combine: str | None = None
    documentation: str = ""


def parse_xml_syntax(text: str, file: Path) -> Pattern:
    root = parse_tree(text, file)
    if not root.tag.startswith(_STRUCTURE):
        raise SchemaError("not RELAX NG: the root is in another namespace", file, line_of(root))
    return _convert(root, file)


def _convert(element: Element, file: Path) -> Pattern:
    tag = element.tag.removeprefix(_STRUCTURE)
    name = element.get("name", "").strip()
    if tag == "name":
        return _name(element, text_of(element).strip(), element.get("ns"), file)
    parts = [_convert(child, file) for child in element.iterchildren(f"{_STRUCTURE}*")]
    if name and tag in ("element", "attribute"):
        namespace = element.get("ns", "") if tag == "attribute" else None
        parts.insert(0, _name(element, name, namespace, file))
    text = text_of(element) if tag == "value" else element.get("href") or element.get("type", name)
    documentation = " ".join(map(text_of, element.iterchildren(_DOCUMENTATION)))
    combine = element.get("combine")
    return Pattern(tag, line_of(element), parts, text, element.get("ns"), combine, documentation)


def _name(element: Element, name: str, namespace: str | None, file: Path) -> Pattern:
    prefix, _, local = name.rpartition(":")
    if prefix:
        namespace = XML if prefix == "xml" else element.nsmap.get(prefix)
        if namespace is None:
            raise SchemaError(f"the prefix '{prefix}' is not declared", file, line_of(element))
    return Pattern("name", line_of(element), text=local, namespace=namespace)
