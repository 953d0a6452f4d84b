"""Prunes documents for some queries: finds the schema and the projector that each one needs."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain
from pathlib import Path

from xqtype.analysis.footprint.documents import Document
from xqtype.analysis.footprint.entry import module_footprint
from xqtype.analysis.footprint.model import Footprint, Source
from xqtype.analysis.footprint.places import Forest, Top
from xqtype.analysis.projection.outline import Outline
from xqtype.analysis.projection.projector import Need, Projector, projectors, reason_to_keep_all
from xqtype.analysis.pruning.automaton import Automaton
from xqtype.analysis.pruning.prolog import Prolog, read_prolog
from xqtype.analysis.pruning.reading import DocumentError
from xqtype.analysis.pruning.stream import pruned
from xqtype.schema.grammar import Grammar
from xqtype.schema.loading import schema_of_document
from xqtype.types.common import DOCUMENT, document_of
from xqtype.types.model import Type
from xqtype.types.names import QName
from xqtype.types.regex import union_of

_MOST_SCHEMAS = 8


class Plan:
    """How to prune the documents of one schema that the queries take in one way."""

    def __init__(self, top: Top, projector: Projector, notes: Sequence[str]) -> None:
        self._projector = projector
        self.automaton = Automaton(top.rule, projector)
        self.notes = notes

    @cached_property
    def outline(self) -> Outline:
        return Outline(self._projector)


@dataclass(frozen=True)
class _Reading:
    """The queries' footprints, if all their documents followed one schema."""

    top: Top
    footprints: Sequence[Footprint]
    plans: dict[tuple[frozenset[Top], ...], Plan]


class Pruner:
    def __init__(
        self, queries: Sequence[Source], given: Grammar | None, attached: Sequence[Grammar]
    ) -> None:
        """Without a `given` schema, a document takes an `attached` one that has its root."""
        self._queries = queries
        self._given = given
        self._attached = attached
        dtds = [each for each in ([given] if given else attached) if each.language == "dtd"]
        self._stand_in = dtds[0].files[0] if dtds else None
        self._own_schemas: dict[Hashable, Grammar] = {}
        self._reading = lru_cache(_MOST_SCHEMAS)(self._read_under)

    def prune(
        self, chunks: Iterator[bytes], file: Path, document: Document, note: Callable[[str], None]
    ) -> Iterator[bytes]:
        """Raises DocumentError, also while it is iterated, or SchemaError for a broken schema."""
        prolog = read_prolog(chunks, file, self._stand_in)
        grammar = self._schema_of(prolog, file)
        if grammar is None:
            note("no schema is given or named, so nothing is assumed")
        elif not prolog.doctype.is_complete:
            note("its DTD cannot be found here, so the output still refers to it")
        schema = _starting_at(prolog.root_name, grammar) if grammar else DOCUMENT
        title = grammar.origin.title if grammar else ""
        if schema is None:
            root = f"<{prolog.root}>"
            root += f" in the namespace '{uri}'" if (uri := prolog.root_name.uri) else ""
            raise DocumentError(
                f"{title} does not allow {root} as the root", file, prolog.root_line
            )
        plan = _plan(self._reading(schema), document)
        for each in plan.notes:
            note(each)
        body = pruned(prolog.flattened(chunks), plan.automaton.start, file, title)
        return chain([prolog.for_output(lambda: plan.outline)], body)

    def _schema_of(self, prolog: Prolog, file: Path) -> Grammar | None:
        root = prolog.root_name
        fitting = (each for each in self._attached if any(r.admits(root.test) for r in each.roots))
        if (grammar := self._given or next(fitting, None)) or not prolog.schema_hints:
            return grammar
        key = file.parent, root, prolog.schema_hints
        if key not in self._own_schemas:
            if len(self._own_schemas) >= _MOST_SCHEMAS:
                self._own_schemas.clear()
            head = prolog.head.decode(errors="replace")
            self._own_schemas[key] = schema_of_document(file, samples=False, head=head)
        return self._own_schemas[key]

    def _read_under(self, schema: Type) -> _Reading:
        """That other documents get the wrong schema does no harm: their projectors go unused."""
        forest = Forest(schema=schema)
        footprints = [module_footprint(query, forest) for query in self._queries]
        return _Reading(forest.top(Document("this document"), None), footprints, {})


def _starting_at(root: QName, grammar: Grammar) -> Type | None:
    """A DTD or an XSD lets a document start at any element."""
    roots = [each for each in grammar.roots if each.admits(root.test)]
    if not roots and grammar.language != "rng":
        roots = list(grammar.declarations_named(root.test))
    return document_of(union_of(each.element for each in roots)) if roots else None


def _plan(reading: _Reading, document: Document) -> Plan:
    roles = tuple(_roles(document, each) for each in reading.footprints)
    if roles not in reading.plans:
        projector, notes = Projector(), []
        if reason := reason_to_keep_all(reading.footprints):
            projector.add([reading.top], Need.WHOLE)
            notes.append(f"all is kept, since {reason}")
        for footprint, tops in zip(reading.footprints, roles, strict=True):
            for top, found in projectors([footprint]).items():
                if top in tops and top.schema is reading.top.schema:
                    projector.include(found)
                    if top.document.is_variable and found.needs.get(top, 0) >= Need.TEXT:
                        title = top.document.title
                        notes.append(f"{title} may hold this document: declare its type if not")
        reading.plans[roles] = Plan(reading.top, projector, list(dict.fromkeys(notes)))
    return reading.plans[roles]


def _roles(document: Document, query: Footprint) -> frozenset[Top]:
    """Which of its documents a query may take this one for. Any, if no name fits."""
    tops = query.tops
    fitting = [top for top in tops if top.document.may_be(document)]
    return frozenset(tops if all(top.document.is_variable for top in fitting) else fitting)
