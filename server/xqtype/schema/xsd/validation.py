"""Validates documents, and says which type validation gave each node."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from lxml import etree
from xmlschema import XMLSchemaException, XMLSchemaValidationError

from xqtype.schema.errors import SchemaError
from xqtype.schema.grammar import Grammar
from xqtype.schema.sources import Sources, catalog_files, read_chunks
from xqtype.schema.trees import Element, line_of, parse_tree
from xqtype.schema.xsd.compiling import compile_schema
from xqtype.schema.xsd.components import (
    Component,
    Components,
    is_builtin,
    qname,
    variety_and_members,
)
from xqtype.schema.xsd.reader import XSI_TYPES, translate
from xqtype.types import xs
from xqtype.types.hierarchy import SchemaType
from xqtype.types.names import XSI


class Validated(NamedTuple):
    """A document with its defaults filled in and its ignorable whitespace gone."""

    root: Element
    types: dict[Element, Component]


class Validator:
    def __init__(self, path: Path, catalogs: Iterable[Path] = ()) -> None:
        path = path.absolute()
        sources = Sources(catalog_files(path.parent, catalogs))
        self._schema = compile_schema([(None, path)], sources)
        self._components = Components(self._schema)
        self.grammar = Grammar(translate(self._components, sources), path.name, typed=True)
        self.prefixes = {key: uri for key, uri in self._schema.namespaces.items() if key}
        self.target_namespace = self._schema.target_namespace

    def validate(self, document: Path) -> Validated:
        """Raises SchemaError with the first fault and its line."""
        text = "".join(read_chunks(document))
        # xmlschema takes a comment for a child element, so it judges a copy without them.
        bare = parse_tree(text, document)
        root = parse_tree(text, document, keep_markup=True)
        twins = dict(zip(bare.iter(etree.Element), root.iter(etree.Element), strict=True))
        validated = Validated(root, {})
        for element, declaration, type_ in self._assess(bare, document):
            validated.types[twins[element]] = type_
            _complete(twins[element], declaration, type_)
        return validated

    def annotation(self, type_: Component) -> SchemaType:
        if is_builtin(type_):
            return xs.BY_NAME[qname(type_.name)]
        index = self._components.types.get(type_)
        return xs.ANY_TYPE if index is None else self.grammar.numbered_types[index]

    def attribute_type(self, owner: Component | None, name: str) -> Component | None:
        """The type of an attribute on an element of the owner's type, unless it was skipped."""
        if owner is None:
            return None
        if qname(name).uri == XSI:
            return self._components.builtin(XSI_TYPES[qname(name).local])
        uses = owner.attributes
        if name in uses:
            return uses[name].type
        declared = self._schema.maps.attributes.get(name)
        is_assessed = None in uses and uses[None].process_contents != "skip"
        return declared.type if declared is not None and is_assessed else None

    def atoms(self, simple: Component, text: str) -> Iterator[tuple[str, SchemaType]]:
        """The atomic values of a text: a list is split, and a union takes its first fit."""
        variety, members = variety_and_members(simple)
        if variety == "union":
            yield from self.atoms(next((m for m in members if m.is_valid(text)), members[0]), text)
        elif variety == "atomic":
            yield simple.normalize(text), self.annotation(simple)
        elif members:
            for word in text.split():
                yield from self.atoms(members[0], word)
        else:
            yield text, xs.UNTYPED_ATOMIC

    def _assess(self, root: Element, file: Path) -> list[tuple[Element, Component, Component]]:
        """Each validated element, with its declaration and its actual type."""
        # One hook is told the type and the other the element. They run in step.
        types: list[Component] = []
        declared: list[tuple[Element, Component]] = []

        def on_type(data: Any, _: Component, type_: Component) -> Any:
            types.append(type_)
            return data

        def on_element(element: Any, declaration: Component) -> None:
            declared.append((element, declaration))

        try:
            self._schema.decode(root, element_hook=on_type, extra_validator=on_element)
        except XMLSchemaValidationError as fault:
            raise _located(fault, root, file) from None
        except XMLSchemaException as fault:
            raise SchemaError(f"cannot be validated: {fault}", file) from None
        return [(*pair, type_) for pair, type_ in zip(declared, types, strict=True)]


def _located(fault: XMLSchemaValidationError, root: Element, file: Path) -> SchemaError:
    culprits = (getattr(fault, "invalid_child", None), fault.elem, root)
    element = next(each for each in culprits if isinstance(each, Element))
    reason = " ".join((fault.reason or fault.message).split())
    return SchemaError(f"not valid: {reason}", file, line_of(element))


def is_nilled(element: Element) -> bool:
    return element.get(f"{{{XSI}}}nil", "").strip() in ("true", "1")


def _complete(element: Element, declaration: Component, type_: Component) -> None:
    is_empty = not element.text and not len(element) and not is_nilled(element)
    if is_empty and declaration.value_constraint:
        element.text = declaration.value_constraint
    if type_.is_simple():
        return
    for name, use in type_.attributes.items():
        if name and name not in element.attrib and use.value_constraint is not None:
            element.set(name, use.value_constraint)
    if type_.is_element_only():
        element.text = None
        for child in element:
            child.tail = None
