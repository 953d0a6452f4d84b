"""Turns the rows of a form into declarations and types, each on first use."""

from collections.abc import Callable, Iterable
from functools import cache, cached_property, partial
from pathlib import Path

from xqtype.schema.form import ElementRule, Filler, Form, Op, TypeRule, leaves
from xqtype.schema.structure import Structure
from xqtype.types import xs
from xqtype.types.algebra import map_items, prime, shuffle
from xqtype.types.common import ELEMENT, MISC, TEXT, UNTYPED_ATOMIC, atomic, node
from xqtype.types.declarations import Declaration, Definition, Note, Origin
from xqtype.types.hierarchy import SchemaType, Variety, rank_types
from xqtype.types.model import NONE, Content, Kind, Node, Type
from xqtype.types.names import ANY_NAME, XS, NameTest, QName
from xqtype.types.regex import choice, items, repeat, seq, star, union_of

_FILLERS: dict[int, Type] = {
    Filler.NOTHING: NONE,
    Filler.MARKUP: MISC,
    Filler.WHITESPACE: choice(TEXT, MISC),
}


class Builder:
    """In the typed view, nodes carry the annotations and values that validation gives them."""

    def __init__(self, form: Form, origin: Origin, typed: bool) -> None:
        self._form = form
        self.structure = Structure(form)
        self._origin = origin
        self._typed = typed
        self._path = cache(Path)
        self._definition = cache(self._define)
        self._particle = cache(partial(self._build_particle, interleave))
        self._tally = cache(partial(self._build_particle, seq))
        self._nodes = cache(self._find_nodes)
        self.types = self._build_types() if typed else []
        self.declarations = tuple(map(self._declare, form.elements))

    def attribute(self, index: int) -> Node:
        rule = self._form.attributes[index]
        return node(Kind.ATTRIBUTE, NameTest(rule.uri, rule.local), self._annotation(rule.type))

    def _build_types(self) -> list[SchemaType]:
        types = [_blank_type(rule) for rule in self._form.types]
        for type_, rule in zip(types, self._form.types, strict=True):
            if type_.is_builtin:
                continue
            type_.base = xs.ANY_TYPE if rule.base is None else types[rule.base]
            type_.members = tuple(types[member] for member in rule.members)
            if rule.content is not None:
                define = partial(self._definition, rule.content)
                note = self._note(rule.note)
                type_.declaration = Declaration(
                    ANY_NAME, define, self._origin, annotation=type_, note=note
                )
        rank_types(type_ for type_ in types if not type_.is_builtin)
        return types

    def _annotation(self, type_index: int | None) -> SchemaType:
        return self.types[type_index] if self._typed and type_index is not None else xs.ANY_TYPE

    def _declare(self, rule: ElementRule) -> Declaration:
        return Declaration(
            NameTest(rule.uri, rule.local),
            partial(self._definition, rule.content),
            self._origin,
            annotation=self._annotation(rule.type),
            nillable=rule.nillable or not self._typed,
            note=self._note(rule.note),
            excluded=tuple(map(NameTest._make, rule.excluded)),
            list_children=partial(self._list_children, rule.content),
        )

    def _list_children(self, content: int) -> Iterable[Node]:
        rule = self._form.contents[content]
        return self._nodes(rule.model) | _nodes_of(_FILLERS[rule.filler])

    def _find_nodes(self, particle: int) -> dict[Node, None]:
        op, *operands = self._form.particles[particle]
        if op < Op.SEQUENCE:
            return _nodes_of(self._particle(particle))
        if op == Op.REPEAT:
            return self._nodes(operands[0])
        found: dict[Node, None] = {}
        for part in operands:
            found |= self._nodes(part)
        return found

    def _note(self, index: int) -> Note:
        documentation, file, line, values = self._form.notes[index]
        return Note(documentation, self._path(file) if file else None, line, values)

    def _define(self, index: int) -> Definition:
        rule = self._form.contents[index]
        model = self._particle(rule.model)
        tally = self._tally(rule.model) if rule.model in self._unordered else model
        return Definition(
            self._particle(rule.attributes),
            model,
            MISC if _has_text_anywhere(model) else _FILLERS[rule.filler],
            self._particle(rule.value) if self._typed and rule.value is not None else None,
            self._attribute_notes(rule.attributes),
            tally=None if tally is model else tally,
            declared=None if rule.declared is None else self._content(rule.declared),
        )

    def _content(self, index: int) -> Content:
        rule = self._form.contents[index]
        return Content(self._particle(rule.attributes), self._particle(rule.model))

    def _attribute_notes(self, attributes: int) -> dict[NameTest, Note]:
        rules = [self._form.attributes[at] for _, at in leaves(self._form.particles, attributes)]
        return {NameTest(rule.uri, rule.local): self._note(rule.note) for rule in reversed(rules)}

    @cached_property
    def _unordered(self) -> set[int]:
        """The particles with an interleaving in them. Parts come before their whole."""
        found: set[int] = set()
        for index, (op, *parts) in enumerate(self._form.particles):
            if op == Op.INTERLEAVE or (
                op >= Op.SEQUENCE and not found.isdisjoint(parts[:1] if op == Op.REPEAT else parts)
            ):
                found.add(index)
        return found

    def _build_particle(self, combine: Callable[..., Type], index: int) -> Type:
        part = self._particle if combine is interleave else self._tally
        op, *operands = self._form.particles[index]
        match op:
            case Op.ELEMENT:
                return self.declarations[operands[0]].element
            case Op.SUBSTITUTES:
                members = self.structure.substitutes(operands[0])
                return union_of(self.declarations[each].element for each in members)
            case Op.ATTRIBUTE:
                return self.attribute(operands[0])
            case Op.VALUE:
                return atomic(self.types[operands[0]])
            case Op.UNTYPED_VALUE:
                return UNTYPED_ATOMIC
            case Op.TEXT:
                return star(TEXT)
            case Op.ANY_ELEMENT:
                return ELEMENT
            case Op.SEQUENCE:
                return seq(*map(part, operands))
            case Op.CHOICE:
                return choice(*map(part, operands))
            case Op.INTERLEAVE:
                return combine(*map(part, operands))
        body, least, most = operands
        return repeat(part(body), least, most)


def interleave(*parts: Type) -> Type:
    """The values of the parts merged in any way. Exact while at most one part has an order."""
    free = [part for part in parts if _is_free(part)]
    bound = [part for part in parts if part not in free]
    if not bound:
        return star(union_of(items(seq(*free))))
    core = bound[0] if len(bound) == 1 else shuffle(seq(*bound))
    gap = star(union_of(items(seq(*free))))
    return seq(gap, map_items(core, lambda item: seq(item, gap)))


def _nodes_of(type_: Type) -> dict[Node, None]:
    return dict.fromkeys(each for each in items(type_) if isinstance(each, Node))


def _is_free(type_: Type) -> bool:
    """Whether its items may come in any order and number."""
    return type_ is star(prime(type_))


def _has_text_anywhere(model: Type) -> bool:
    return TEXT in items(model) and _is_free(model)


def _blank_type(rule: TypeRule) -> SchemaType:
    name = None if rule.local is None else QName(rule.uri, rule.local)
    if name and name.uri == XS:
        return xs.BY_NAME[name]
    return SchemaType(name, None, Variety(rule.variety))
