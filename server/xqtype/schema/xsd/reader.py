"""Writes the rules for an XML Schema.

An instance may name a derived type in `xsi:type`, so an element's content is the union over all
the types that may stand in for its declared one.
"""

from collections.abc import Sequence
from functools import cache, reduce
from typing import NamedTuple

from xmlschema.validators import XsdAnyElement, XsdGroup

from xqtype.schema.form import AttributeRule, ContentRule, ElementRule, Filler, Form, Op, TypeRule
from xqtype.schema.sources import Sources
from xqtype.schema.writer import FormWriter
from xqtype.schema.xsd.compiling import SchemaFile, compile_schema, place_of
from xqtype.schema.xsd.components import (
    Component,
    Components,
    declaration_of,
    declared_types,
    is_builtin,
    qname,
    variety_and_members,
)
from xqtype.types.model import UNBOUNDED
from xqtype.types.names import ANY_NAME, XS, XSI, NameTest

_DOCUMENTATION = f"{{{XS}}}annotation/{{{XS}}}documentation"
XSI_TYPES = {
    "type": "QName",
    "nil": "boolean",
    "schemaLocation": "anySimpleType",
    "noNamespaceSchemaLocation": "anyURI",
}

_Wildcard = tuple[NameTest, tuple[NameTest, ...]]


class _Variant(NamedTuple):
    """What one type allows by itself."""

    attributes: dict[str, Component]
    wildcards: list[_Wildcard]
    model: int
    filler: Filler
    value: int


def read_xsd(files: Sequence[SchemaFile], sources: Sources) -> Form:
    return translate(Components(compile_schema(files, sources)), sources)


def translate(components: Components, sources: Sources) -> Form:
    writer = FormWriter()
    _Translator(components, writer).write()
    return writer.finish("xsd", (), sources.warnings)


class _Translator:
    def __init__(self, components: Components, writer: FormWriter) -> None:
        self._components = components
        self._writer = writer
        self._wildcards: dict[ElementRule, int] = {}
        self._variant = cache(self._read_variant)
        self._content = cache(self._read_content)
        self._note = cache(self._read_note)
        self._any_value = writer.repeat(self._values_of(components.builtin("anyAtomicType")))

    def write(self) -> None:
        components, writer = self._components, self._writer
        writer.types += map(self._type_rule, components.types)
        writer.elements += map(self._element_rule, components.elements)
        writer.elements += self._wildcards
        for attribute in components.global_attributes:
            writer.attributes.add(self._attribute_rule([attribute])._replace(is_global=True))

    def _type_rule(self, type_: Component) -> TypeRule:
        components = self._components
        if is_builtin(type_):
            return TypeRule(XS, qname(type_.name).local, None, "")
        variety, members = variety_and_members(type_)
        return TypeRule(
            type_.target_namespace,
            qname(type_.name).local if self._is_named(type_) else None,
            components.base_index(type_),
            variety,
            [components.type_index(member) for member in members],
            self._type_content(type_) if self._is_named(type_) else None,
            self._note(type_),
        )

    def _is_named(self, type_: Component) -> bool:
        """A type that another one redefines has lost its name."""
        return type_.target_namespace != XS and self._components.global_type(type_.name) is type_

    def _element_rule(self, element: Component) -> ElementRule:
        components = self._components
        blocked = frozenset(f"{element.block} {getattr(element.type, 'block', '')}".split())
        return ElementRule(
            *qname(element.name),
            self._content(tuple(declared_types(element)), blocked, element.nillable),
            self._note(element),
            is_global=components.global_element(element.name) is element,
            type=components.type_index(element.type),
            nillable=element.nillable,
            abstract=element.abstract,
            heads=[components.elements[head] for head in components.heads(element)],
            blocked=[
                components.elements[member]
                for member in (components.members(element) if blocked else ())
                if "substitution" in blocked
                or blocked & components.derivations(member.type, element.type)
            ],
        )

    def _type_content(self, type_: Component) -> int:
        """What any element holds whose annotation derives from the type."""
        return self._merged(type_, list(self._components.derived_types(type_)), nillable=True)

    def _read_content(
        self, types: tuple[Component, ...], blocked: frozenset[str], nillable: bool
    ) -> int:
        components = self._components
        if components.type_index(types[0]) == components.type_index(components.any_type):
            return self._writer.any_content(self._any_value)
        allowed = [
            derived
            for type_ in types
            for derived in components.derived_types(type_)
            if derived is type_
            or (derived.name and not (blocked and blocked & components.derivations(derived, type_)))
        ]
        return self._merged(types[0], allowed, nillable)

    def _merged(self, declared: Component, types: list[Component], nillable: bool) -> int:
        writer = self._writer
        usable = [type_ for type_ in types if not getattr(type_, "abstract", False)]
        variants = [self._variant(type_) for type_ in usable or [declared]]
        own = self._variant(declared)
        least = 0 if nillable else 1
        # The values of a derived simple type are among those of its base.
        values = [own] if declared.is_simple() or declared.has_simple_content() else variants
        written = ContentRule(writer.attribute_list(self._attributes([own])), own.model, own.filler)
        merged = ContentRule(
            writer.attribute_list(self._attributes(variants) | self._xsi_attributes(nillable)),
            writer.repeat(writer.choice(variant.model for variant in variants), least, 1),
            max(variant.filler for variant in variants),
            writer.repeat(writer.choice(variant.value for variant in values), least, 1),
            declared=writer.contents.add(written),
        )
        return writer.contents.add(merged)

    def _read_variant(self, type_: Component) -> _Variant:
        writer = self._writer
        if type_.is_simple():
            return _Variant({}, [], writer.text, Filler.MARKUP, self._values_of(type_))
        uses = dict(type_.attributes)
        wildcards = _names_of(uses.pop(None)) if None in uses else []
        uses = {name: use for name, use in uses.items() if use.use != "prohibited"}
        if not isinstance(type_.content, XsdGroup):
            value = self._values_of(type_.content)
            return _Variant(uses, wildcards, writer.text, Filler.MARKUP, value)
        model = self._with_open_content(self._particle(type_.content), type_.open_content)
        if type_.mixed:
            value = writer.particle(Op.UNTYPED_VALUE)
            model = writer.interleave([model, writer.text])
            return _Variant(uses, wildcards, model, Filler.MARKUP, value)
        if model == writer.empty and type_.is_empty():
            return _Variant(uses, wildcards, model, Filler.MARKUP, writer.empty)
        return _Variant(uses, wildcards, model, Filler.WHITESPACE, writer.nothing)

    def _values_of(self, type_: Component) -> int:
        return self._writer.particle(Op.VALUE, self._components.type_index(type_))

    def _with_open_content(self, model: int, open_content: Component) -> int:
        if open_content is None or open_content.mode == "none" or open_content.any_element is None:
            return model
        writer = self._writer
        combine = writer.sequence if open_content.mode == "suffix" else writer.interleave
        return combine([model, writer.repeat(self._wildcard(open_content.any_element))])

    def _particle(self, particle: Component) -> int:
        writer = self._writer
        if isinstance(particle, XsdGroup):
            combine = {"choice": writer.choice, "all": writer.interleave}.get(particle.model)
            parts = [self._particle(part) for part in particle if part.max_occurs != 0]
            body = (combine or writer.sequence)(parts) if parts else writer.empty
        elif isinstance(particle, XsdAnyElement):
            body = self._wildcard(particle)
        else:
            element = declaration_of(particle)
            is_global = self._components.global_element(element.name) is element
            op = Op.SUBSTITUTES if is_global else Op.ELEMENT
            body = writer.particle(op, self._components.elements[element])
        most = UNBOUNDED if particle.max_occurs is None else min(particle.max_occurs, UNBOUNDED)
        return writer.repeat(body, particle.min_occurs, most)

    def _wildcard(self, wildcard: Component) -> int:
        """Even a strict wildcard admits an undeclared element, if that has an `xsi:type`."""
        writer = self._writer
        content = writer.any_content(self._any_value)
        options = []
        for test, excluded in _names_of(wildcard):
            rule = ElementRule(*test, content, writer.no_note, False, excluded, nillable=True)
            index = len(self._components.elements) + len(self._wildcards)
            options.append(writer.particle(Op.ELEMENT, self._wildcards.setdefault(rule, index)))
        return writer.choice(options)

    def _attributes(self, variants: list[_Variant]) -> dict[AttributeRule, bool]:
        """The attributes of any of the variants, and whether all of them require it."""
        uses: dict[str, list[Component]] = {}
        for variant in variants:
            for name, use in variant.attributes.items():
                uses.setdefault(name, []).append(use)
        required = {
            self._attribute_rule(same): sum(use.use == "required" for use in same) == len(variants)
            for same in uses.values()
        }
        any_simple = self._components.type_index(self._components.builtin("anySimpleType"))
        for test, excluded in (each for variant in variants for each in variant.wildcards):
            required[AttributeRule(*test, self._writer.no_note, False, excluded, any_simple)] = (
                False
            )
        return required

    def _attribute_rule(self, uses: list[Component]) -> AttributeRule:
        components = self._components
        type_ = reduce(components.common_base, (use.type for use in uses))
        note = self._note(declaration_of(uses[0]))
        return AttributeRule(*qname(uses[0].name), note, type=components.type_index(type_))

    def _xsi_attributes(self, nillable: bool) -> dict[AttributeRule, bool]:
        components = self._components
        return {
            AttributeRule(
                XSI, local, self._writer.no_note, type=components.type_index(components.builtin(of))
            ): False
            for local, of in XSI_TYPES.items()
            if nillable or local != "nil"
        }

    def _read_note(self, component: Component) -> int:
        """The component's own documentation, or else that of its type."""
        source = component.elem
        documented = source.findall(_DOCUMENTATION)
        type_ = getattr(component, "type", None)
        if not documented and type_ is not None and not is_builtin(type_):
            documented = type_.elem.findall(_DOCUMENTATION)
        text = " ".join("".join(each.itertext()) for each in documented)
        return self._writer.note(text, *place_of(source), source.get("type", ""))


def _names_of(wildcard: Component) -> list[_Wildcard]:
    """The names that a wildcard admits: tests, each with its exceptions."""
    not_names = tuple(qname(name).test for name in wildcard.not_qname if not name.startswith("##"))
    if wildcard.not_namespace:
        barred = sorted(wildcard.not_namespace)
    elif "##other" in wildcard.namespace:
        barred = sorted({"", wildcard.target_namespace})
    elif "##any" in wildcard.namespace:
        barred = []
    else:
        return [(NameTest(uri, None), not_names) for uri in sorted(wildcard.namespace)]
    return [(ANY_NAME, (*(NameTest(uri, None) for uri in barred), *not_names))]
