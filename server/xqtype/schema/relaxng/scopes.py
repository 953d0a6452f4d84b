"""Gathers the definitions of a RELAX NG grammar, through `div`, `include` and overrides."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from xqtype.schema.errors import SchemaError
from xqtype.schema.relaxng.patterns import Pattern, parse_xml_syntax
from xqtype.schema.sources import Sources

START = "<start>"
"""The name under which a grammar's `start` is defined."""


class Scope:
    """The definitions of one `grammar`. Several of one name are combined."""

    def __init__(self, parent: "Scope | None") -> None:
        self.parent = parent
        self.definitions: defaultdict[str, list[Placed]] = defaultdict(list)


class Context(NamedTuple):
    """What a pattern inherits from those around it."""

    files: tuple[Path, ...]
    """The pattern's file, after the files that led to it."""
    namespace: str = ""
    scope: Scope | None = None

    @property
    def file(self) -> Path:
        return self.files[-1]

    def inside(self, pattern: Pattern) -> "Context":
        return self if pattern.namespace is None else self._replace(namespace=pattern.namespace)

    def error(self, message: str, pattern: Pattern) -> SchemaError:
        return SchemaError(message, self.file, pattern.line)


Placed = tuple[Pattern, Context]


class Modules:
    """The files of one schema, each parsed once."""

    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        self._parsed: dict[Path, Pattern] = {}

    def parse(self, file: Path) -> Pattern:
        if file not in self._parsed:
            text = self._sources.text(file)
            if text.lstrip().startswith("<"):
                self._parsed[file] = parse_xml_syntax(text, file)
            else:
                from xqtype.schema.relaxng.compact import parse_compact_syntax

                self._parsed[file] = parse_compact_syntax(text, file)
        return self._parsed[file]

    def follow(self, reference: Pattern, context: Context) -> Placed | None:
        """What an `include` or `externalRef` refers to, unless that is missing."""
        file = self._sources.include(reference.text, context.file, reference.line)
        if file is None:
            return None
        if file.resolve() in map(Path.resolve, context.files):
            raise context.error(f"'{reference.text}' includes itself", reference)
        return self.parse(file), context._replace(files=(*context.files, file))

    def open_scope(self, grammar: Pattern, context: Context) -> Scope:
        scope = Scope(context.scope)
        for name, placed in self._definitions(grammar, context._replace(scope=scope)):
            scope.definitions[name].append(placed)
        return scope

    def _definitions(self, container: Pattern, context: Context) -> Iterator[tuple[str, Placed]]:
        context = context.inside(container)
        for part in container.parts:
            if part.tag in ("start", "define"):
                yield START if part.tag == "start" else part.text, (part, context.inside(part))
            elif part.tag == "div":
                yield from self._definitions(part, context)
            elif part.tag == "include":
                yield from self._included(part, context)
            else:
                raise context.error(f"'{part.tag}' cannot stand directly in a grammar", part)

    def _included(self, include: Pattern, context: Context) -> Iterator[tuple[str, Placed]]:
        overrides = list(self._definitions(include, context))
        yield from overrides
        if module := self.follow(include, context.inside(include)):
            if module[0].tag != "grammar":
                raise context.error(f"'{include.text}' is a pattern, not a grammar", include)
            replaced = dict(overrides)
            yield from (each for each in self._definitions(*module) if each[0] not in replaced)
