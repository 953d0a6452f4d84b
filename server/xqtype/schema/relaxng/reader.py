"""Writes the rules for a RELAX NG schema.

Attributes and children are told apart and described separately, which forgets how they depend on
each other and so can only admit more.
"""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from xqtype.schema.errors import SchemaError
from xqtype.schema.form import AttributeRule, ContentRule, ElementRule, Filler, Form, Op, leaves
from xqtype.schema.relaxng.patterns import Pattern
from xqtype.schema.relaxng.scopes import START, Context, Modules, Placed, Scope
from xqtype.schema.sources import Sources
from xqtype.schema.writer import FormWriter
from xqtype.types.model import UNBOUNDED
from xqtype.types.names import NameTest

_COUNTS = {"optional": (0, 1), "zeroOrMore": (0, UNBOUNDED), "oneOrMore": (1, UNBOUNDED)}

_Names = tuple[NameTest, tuple[NameTest, ...]]
"""A test and its exceptions."""


class _Use(NamedTuple):
    note: int
    required: bool


class _Part(NamedTuple):
    """What a pattern matches."""

    model: int
    attributes: Mapping[_Names, _Use] = {}


def read_relaxng(path: Path, sources: Sources) -> Form:
    writer = FormWriter()
    start = _Translator(writer, sources).write(path)
    if not writer.elements:
        raise sources.warnings[0] if sources.warnings else SchemaError("declares no element", path)
    roots = [leaf[1] for leaf in leaves(writer.particles.rows, start) if leaf[0] == Op.ELEMENT]
    return writer.finish("rng", roots, sources.warnings)


class _Translator:
    def __init__(self, writer: FormWriter, sources: Sources) -> None:
        self._writer = writer
        self._sources = sources
        self._modules = Modules(sources)
        self._definitions: dict[tuple[Scope, str], _Part | None] = {}
        self._unwritten: list[tuple[range, Placed]] = []

    def write(self, path: Path) -> int:
        """Write every element that can be reached, and give the particle of the start."""
        start = self._start(self._modules.parse(path), Context((path,)))
        elements = self._writer.elements
        while self._unwritten:
            indexes, (pattern, context) = self._unwritten.pop()
            content = self._content(self._combine("group", pattern.parts[1:], context))
            for index in indexes:
                elements[index] = elements[index]._replace(content=content)
        return start

    def _start(self, schema: Pattern, context: Context) -> int:
        if schema.tag != "grammar":
            return self._part(schema, context).model
        scope = self._modules.open_scope(schema, context)
        if START in scope.definitions:
            return self._definition(scope, START, schema, context).model
        for name in scope.definitions:  # A module by itself: any of its elements may be a root.
            self._definition(scope, name, schema, context)
        return self._writer.nothing

    def _content(self, part: _Part) -> int:
        required = {
            AttributeRule(*test, use.note, excluded=excluded): use.required
            for (test, excluded), use in part.attributes.items()
        }
        attributes = self._writer.attribute_list(required)
        return self._writer.contents.add(ContentRule(attributes, part.model, Filler.WHITESPACE))

    def _part(self, pattern: Pattern, context: Context, documentation: str = "") -> _Part:
        writer = self._writer
        context = context.inside(pattern)
        match pattern.tag:
            case "element":
                return self._element(pattern, context, pattern.documentation or documentation)
            case "attribute":
                return self._attribute(pattern, context, pattern.documentation or documentation)
            case "group" | "choice" | "interleave":
                return self._combine(pattern.tag, pattern.parts, context)
            case "optional" | "zeroOrMore" | "oneOrMore":
                least, most = _COUNTS[pattern.tag]
                body = self._combine("group", pattern.parts, context, pattern.documentation)
                attributes = body.attributes if least else _optional(body.attributes)
                return _Part(writer.repeat(body.model, least, most), attributes)
            case "mixed":
                body = self._combine("group", pattern.parts, context)
                return body._replace(model=writer.interleave([body.model, writer.text]))
            case "text" | "data" | "value" | "list":
                return _Part(writer.text)
            case "empty":
                return _Part(writer.empty)
            case "notAllowed":
                return _Part(writer.nothing)
            case "ref":
                return self._definition(context.scope, pattern.text, pattern, context)
            case "parentRef":
                parent = context.scope.parent if context.scope else None
                return self._definition(parent, pattern.text, pattern, context)
            case "grammar":
                scope = self._modules.open_scope(pattern, context)
                return self._definition(scope, START, pattern, context)
            case "externalRef":
                module = self._modules.follow(pattern, context)
                return self._part(*module) if module else self._unknown()
        raise context.error(f"'{pattern.tag}' is not a pattern", pattern)

    def _definition(
        self, scope: Scope | None, name: str, reference: Pattern, context: Context
    ) -> _Part:
        if scope is None or name not in scope.definitions:
            if self._sources.warnings:
                return self._unknown()
            raise context.error(f"'{name}' is not defined", reference)
        key = scope, name
        if key not in self._definitions:
            self._definitions[key] = None
            placed = scope.definitions[name]
            parts = [
                self._combine("group", each.parts, at, each.documentation) for each, at in placed
            ]
            how = next((each.combine for each, _ in placed if each.combine), "choice")
            self._definitions[key] = self._join(how.strip(), parts)
        part = self._definitions[key]
        if part is None:
            raise context.error(f"'{name}' refers to itself outside any element", reference)
        return part

    def _unknown(self) -> _Part:
        """Stands for what a missing file may define."""
        writer = self._writer
        model = writer.repeat(writer.choice([writer.particle(Op.ANY_ELEMENT), writer.text]))
        return _Part(model, {(NameTest(None, None), ()): _Use(writer.no_note, False)})

    def _combine(
        self, how: str, patterns: list[Pattern], context: Context, documentation: str = ""
    ) -> _Part:
        inherited = documentation if len(patterns) == 1 else ""
        return self._join(how, [self._part(each, context, inherited) for each in patterns])

    def _join(self, how: str, parts: list[_Part]) -> _Part:
        writer = self._writer
        if len(parts) == 1:
            return parts[0]
        if how == "choice":
            parts = [part for part in parts if part.model != writer.nothing]
        uses: dict[_Names, list[_Use]] = {}
        for part in parts:
            for names, use in part.attributes.items():
                uses.setdefault(names, []).append(use)
        needed = len(parts) if how == "choice" else 1
        attributes = {
            names: _Use(same[0].note, sum(use.required for use in same) >= needed)
            for names, same in uses.items()
        }
        join = {"choice": writer.choice, "interleave": writer.interleave}.get(how, writer.sequence)
        return _Part(join(part.model for part in parts), attributes)

    def _element(self, pattern: Pattern, context: Context, documentation: str) -> _Part:
        """The content is written later, since it may lead back here."""
        writer = self._writer
        note = writer.note(documentation, context.file, pattern.line)
        first = len(writer.elements)
        writer.elements += [
            ElementRule(*test, content=0, note=note, excluded=excluded)
            for test, excluded in _names_of(pattern, context)
        ]
        indexes = range(first, len(writer.elements))
        self._unwritten.append((indexes, (pattern, context)))
        return _Part(writer.choice(writer.particle(Op.ELEMENT, index) for index in indexes))

    def _attribute(self, pattern: Pattern, context: Context, documentation: str) -> _Part:
        values = " | ".join(dict.fromkeys(_values_in(pattern)))
        note = self._writer.note(documentation, context.file, pattern.line, values)
        options = _names_of(pattern, context)
        return _Part(self._writer.empty, dict.fromkeys(options, _Use(note, len(options) == 1)))


def _optional(attributes: Mapping[_Names, _Use]) -> dict[_Names, _Use]:
    return {names: _Use(use.note, False) for names, use in attributes.items()}


def _values_in(pattern: Pattern) -> Iterator[str]:
    """The datatypes and values that an attribute's pattern spells out."""
    if pattern.tag == "data":
        yield pattern.text
    elif pattern.tag == "value":
        yield f'"{pattern.text}"'
    else:
        for part in pattern.parts:
            yield from _values_in(part)


def _names_of(pattern: Pattern, context: Context) -> list[_Names]:
    if not pattern.parts:
        raise context.error(f"this {pattern.tag} has no name", pattern)
    return list(_name_class(pattern.parts[0], context))


def _name_class(pattern: Pattern, context: Context) -> Iterator[_Names]:
    context = context.inside(pattern)
    inner = [names for part in pattern.parts for names in _name_class(part, context)]
    match pattern.tag:
        case "name":
            yield NameTest(context.namespace, pattern.text), ()
        case "choice" | "except":
            yield from inner
        case "anyName" | "nsName":
            uri = context.namespace if pattern.tag == "nsName" else None
            yield NameTest(uri, None), tuple(test for test, _ in inner)
            # An exception to an exception is admitted again.
            yield from ((test, ()) for _, excluded in inner for test in excluded)
        case _:
            raise context.error(f"'{pattern.tag}' is not a name", pattern)
