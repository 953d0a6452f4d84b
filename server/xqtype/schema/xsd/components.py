"""Finds and numbers the types and elements of a compiled schema."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from xmlschema import XMLSchemaBase, XMLSchemaException
from xmlschema.validators import XsdElement, XsdGroup

from xqtype.types import xs
from xqtype.types.names import XS, QName
from xqtype.types.ranks import Ranking

_ALWAYS_NEEDED = ("anyType", "anyAtomicType", "QName", "boolean", "anyURI")

Component = Any
"""One of xmlschema's components. Its classes differ in more ways than they declare."""


def qname(clark: str) -> QName:
    uri, _, local = clark.removeprefix("{").rpartition("}")
    return QName(uri, local)


def is_builtin(type_: Component) -> bool:
    return bool(type_.name) and qname(type_.name) in xs.BY_NAME


def variety_and_members(type_: Component) -> tuple[str, list[Component]]:
    """A restriction has those of the type that it restricts."""
    if type_.is_complex():
        return "complex", []
    while not is_builtin(type_) or type_.is_list():
        if hasattr(type_, "member_types"):
            return "union", list(type_.member_types)
        if hasattr(type_, "item_type"):
            return "list", [type_.item_type]
        base = type_.base_type
        if base is None:
            break
        type_ = base.content if base.is_complex() else base
        if isinstance(type_, XsdGroup):
            break
    atomic = not isinstance(type_, XsdGroup) and type_.name != f"{{{XS}}}anySimpleType"
    return "atomic" if atomic else "list", []


class Components:
    def __init__(self, schema: XMLSchemaBase) -> None:
        maps = schema.maps
        self._maps = maps
        self.any_type = self.builtin("anyType")
        self.types: dict[Component, int] = {}
        self.elements: dict[Component, int] = {}
        self._pending: list[Component] = []
        self.global_attributes = self._own(maps.attributes)
        given = [self.builtin(local) for local in _ALWAYS_NEEDED]
        given += [attribute.type for attribute in self.global_attributes]
        for type_ in (*given, *self._own(maps.types)):
            self.type_index(type_)
        for element in self._own(maps.elements):
            self._add_element(element)
        while self._pending:
            self._add_parts(self._pending.pop())
        self._ranking = Ranking(
            {index: self.base_index(type_) for type_, index in self.types.items()}
        )
        self._by_index = list(self.types)
        self._heads = {
            element: heads
            for element in self._own(maps.elements)
            if (heads := list(self._find_heads(element)))
        }

    def builtin(self, local: str) -> Component:
        return self._maps.types[f"{{{XS}}}{local}"]

    def global_element(self, name: str) -> Component | None:
        return self._maps.elements.get(name)

    def global_type(self, name: str | None) -> Component | None:
        return self._maps.types.get(name) if name else None

    def heads(self, element: Component) -> list[Component]:
        """The elements whose substitution groups it joins."""
        return self._heads.get(element, [])

    def members(self, head: Component) -> Iterator[Component]:
        for member, heads in self._heads.items():
            if head in heads:
                yield member
                yield from self.members(member)

    def type_index(self, type_: Component) -> int:
        # xmlschema makes several objects of xs:anyType.
        type_ = self._maps.types.get(type_.name, type_) if is_builtin(type_) else type_
        if type_ not in self.types:
            self.types[type_] = len(self.types)
            self._pending.append(type_)
        return self.types[type_]

    def base_index(self, type_: Component) -> int | None:
        base = self._base(type_)
        return None if base is None else self.type_index(base)

    def derived_types(self, type_: Component) -> Iterator[Component]:
        """The type and all that may stand in for it: its subtree, and those of union members."""
        yield from map(self._by_index.__getitem__, self._ranking.subtree(self.type_index(type_)))
        variety, members = variety_and_members(type_)
        for member in members if variety == "union" else ():
            yield from self.derived_types(member)

    def derivations(self, type_: Component, ancestor: Component) -> set[str]:
        """The methods of the steps that lead from the ancestor down to the type."""
        methods = set()
        while type_ is not None and self.type_index(type_) != self.type_index(ancestor):
            methods.add(type_.derivation or "restriction")
            type_ = self._base(type_)
        return methods

    def common_base(self, first: Component, second: Component) -> Component:
        while not self._ranking.is_under(self.type_index(second), self.type_index(first)):
            first = self._base(first)
        return first

    def _find_heads(self, element: Component) -> Iterator[Component]:
        for name in element.elem.get("substitutionGroup", "").split():
            with suppress(XMLSchemaException):
                head = self.global_element(element.schema.resolve_qname(name))
                if head in self.elements and head is not element:
                    yield head

    def _base(self, type_: Component) -> Component | None:
        if is_builtin(type_):
            base = xs.BY_NAME[qname(type_.name)].base
            return self.builtin(base.name.local) if base and base.name else None
        base = type_.base_type
        if type_.is_complex():
            return self.any_type if base is None else base
        if base is None or hasattr(type_, "item_type") or hasattr(type_, "member_types"):
            return self.builtin("anySimpleType")
        return base.content if base.is_complex() and base.has_simple_content() else base

    def _own(self, table: Component) -> list[Component]:
        """The global components, without those of the schema for schemas."""
        return [
            each
            for each in table.values()
            if each.schema.maps is self._maps and each.target_namespace != XS
        ]

    def _add_element(self, element: Component) -> None:
        if element not in self.elements:
            self.elements[element] = len(self.elements)
            for type_ in declared_types(element):
                self.type_index(type_)

    def _add_parts(self, type_: Component) -> None:
        self.base_index(type_)
        if is_builtin(type_):
            return
        for member in variety_and_members(type_)[1]:
            self.type_index(member)
        if type_.is_simple():
            return
        for attribute in type_.attributes.values():
            if attribute.type is not None:
                self.type_index(attribute.type)
        if isinstance(type_.content, XsdGroup):
            self._add_particle(type_.content)
        else:
            self.type_index(type_.content)

    def _add_particle(self, particle: Component) -> None:
        if isinstance(particle, XsdGroup):
            for part in particle:
                self._add_particle(part)
        elif isinstance(particle, XsdElement):
            self._add_element(declaration_of(particle))


def declaration_of(element: Component) -> Component:
    return element if element.ref is None else element.ref


def declared_types(element: Component) -> list[Component]:
    """An element's type, and then those of its type alternatives."""
    return [element.type, *(each.type for each in element.alternatives if each.type is not None)]
