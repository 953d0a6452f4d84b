"""Which schemas describe a module's data."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import TYPE_CHECKING

from xqtype.core.directives import SchemaDirective
from xqtype.core.header import Header, Import
from xqtype.schema.errors import SchemaError
from xqtype.types.common import document_of
from xqtype.types.model import PARENTLESS, Type
from xqtype.types.names import XS
from xqtype.types.regex import choice, union_of
from xqtype.workspace.disk import canonical
from xqtype.workspace.resolution import Resolver
from xqtype.workspace.schemas import Imported, Samples, SchemaFile, Schemas, Source

if TYPE_CHECKING:
    from xqtype.schema.grammar import Grammar

Cause = SchemaDirective | Import | None
"""What asked for a schema. None stands for an option or `xqtype.toml`."""


@dataclass(frozen=True, slots=True)
class SchemaProblem:
    error: SchemaError
    cause: Cause
    fatal: bool
    """Whether there is no grammar at all, and not just a part missing."""


@dataclass(frozen=True, slots=True)
class Attachment:
    grammar: "Grammar"
    document: Type
    documents: tuple[str, ...] | None
    """Patterns for the URIs that it describes. None for all."""


@dataclass(frozen=True, slots=True)
class Data:
    attachments: tuple[Attachment, ...] = ()
    imported: "Mapping[str, Grammar]" = field(default_factory=dict)
    """The grammar of each `import schema` that could be loaded, by namespace."""
    problems: tuple[SchemaProblem, ...] = ()
    loading: bool = False
    """Whether a grammar is still to come."""

    @property
    def grammar(self) -> "Grammar | None":
        """The schema of the context item."""
        for each in self.attachments:
            if each.documents is None:
                return each.grammar
        return self.attachments[0].grammar if self.attachments else None

    def document(self, uri: str | None) -> Type | None:
        """The type of what a URI stands for. None is a URI that is only known at run time."""
        general = [each for each in self.attachments if each.documents is None]
        if uri is None:
            fitting = list(self.attachments) if general else []
        else:
            fitting = [each for each in self.attachments if _describes(each, uri)] or general
        return choice(*[each.document for each in fitting]) if fitting else None

    def trusted(self) -> "Data":
        """Without the grammars that were guessed from samples."""
        if any(each.grammar.origin.guessed for each in self.attachments):
            # What is left could be taken to describe the documents that the samples did.
            sure = [each for each in self.attachments if not each.grammar.origin.guessed]
            return replace(self, attachments=tuple(each for each in sure if each.documents))
        return self


def _describes(attachment: Attachment, uri: str) -> bool:
    """`/db/data/*` describes the collection `/db/data` as well as what is in it."""
    names = (uri, uri.removeprefix("./"), f"{uri}/")
    return any(fnmatchcase(name, each) for each in attachment.documents or () for name in names)


class DataFinder:
    """Gathers the `Data` of one module."""

    def __init__(self, header: Header, resolver: Resolver, schemas: Schemas) -> None:
        self._header = header
        self._resolver = resolver
        self._schemas = schemas
        self._problems: list[SchemaProblem] = []
        self._loading = False

    def find(self) -> Data:
        attached = {
            source: Attachment(grammar, grammar.document, documents)
            for source, documents, cause in self._wanted()
            if (grammar := self._load(source, cause))
        }
        imported = self._import(attached)
        return Data(
            tuple(_validated(*each, imported) for each in attached.items()),
            imported,
            tuple(self._problems),
            self._loading,
        )

    def _wanted(self) -> Iterator[tuple[Source, tuple[str, ...] | None, Cause]]:
        """Directives overrule `--schema`, and either overrules a general `[[schemas]]` entry."""
        resolver, directives = self._resolver, self._header.schema_directives
        for _, directive in directives:
            folder, name = resolver.path.parent, directive.file.value
            if "*" not in name:
                yield SchemaFile(canonical(folder / name), directive.root), None, directive
            elif samples := self._samples(folder, (name,), directive):
                yield Samples(samples, directive.root), None, directive
        if resolver.options.schema and not directives:
            yield SchemaFile(canonical(resolver.options.schema)), None, None
        overruled = bool(directives or resolver.options.schema)
        for entry in resolver.configuration.schemas:
            if entry.queries and not entry.queries.verdict(resolver.path):
                continue
            if overruled and entry.documents is None:
                continue
            if entry.file:
                yield SchemaFile(canonical(entry.file), entry.root), entry.documents, None
            elif samples := self._samples(resolver.configuration.folder, entry.samples, None):
                yield Samples(samples, entry.root), entry.documents, None

    def _samples(
        self, folder: Path | None, patterns: tuple[str, ...], cause: Cause
    ) -> tuple[Path, ...]:
        glob = self._resolver.disk.glob
        found = sorted({path for pattern in patterns for path in glob(folder or Path(), pattern)})
        if not found:
            error = SchemaError(f"no sample document matches {', '.join(patterns)}", folder)
            self._problems.append(SchemaProblem(error, cause, fatal=True))
        return tuple(found)

    def _import(self, attached: Mapping[Source, Attachment]) -> "dict[str, Grammar]":
        """All imports make one grammar. If that fails, those that load by themselves do."""
        located = {
            each: (each.uri, self._locations(each, attached))
            for each in self._header.schema_imports
            if each.uri != XS
        }
        folder = self._resolver.path.parent

        def source(*imports: Import) -> Imported:
            return Imported(tuple(located[each] for each in imports), folder)

        usable = list(located)
        if len(usable) > 1 and isinstance(self._schemas.get(source(*usable)), SchemaError):
            usable = [each for each in usable if self._load(source(each), each, warn=False)]
        grammar = self._load(source(*usable), usable[0]) if usable else None
        return {each.uri: grammar for each in usable if grammar}

    def _locations(
        self, wanted: Import, attached: Mapping[Source, Attachment]
    ) -> tuple[Path | str, ...]:
        """Where the import says. Failing that, an attached XSD of its namespace will do."""
        if known := self._resolver.options.schema_locations.get(wanted.uri):
            return known
        hints = [each.uri for each in wanted.locations]
        if found := tuple(filter(None, map(self._resolver.document, hints))):
            return found
        for source, attachment in attached.items():
            grammar = attachment.grammar
            fits = grammar.language == "xsd" and wanted.uri in grammar.namespaces
            if fits and isinstance(source, SchemaFile):
                return (source.path,)
        return tuple(hints)

    def _load(self, source: Source, cause: Cause, warn: bool = True) -> "Grammar | None":
        outcome = self._schemas.get(source)
        if isinstance(outcome, SchemaError):
            self._problems.append(SchemaProblem(outcome, cause, fatal=True))
            return None
        if outcome is None:
            self._loading = True
        elif warn:
            self._problems += [SchemaProblem(w, cause, fatal=False) for w in outcome.warnings]
        return outcome


def _validated(
    source: Source, attachment: Attachment, imported: "Mapping[str, Grammar]"
) -> Attachment:
    """An attached schema that the query also imports gives typed values."""
    typed = next(iter(imported.values()), None)
    if typed is None or not isinstance(source, SchemaFile) or source.path not in typed.files:
        return attachment
    names = [root.name for root in attachment.grammar.roots]
    roots = [each for each in typed.global_elements.values() if each.name in names] or typed.roots
    document = document_of(union_of(root.element for root in roots)).at(PARENTLESS)
    return Attachment(typed, document, attachment.documents)
