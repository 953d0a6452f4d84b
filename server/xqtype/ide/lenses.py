"""What a query reads, and which of the workspace's queries an update may change."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from xqtype.analysis.footprint.entry import footprint_of, module_footprint
from xqtype.analysis.footprint.model import Footprint
from xqtype.analysis.footprint.places import Forest
from xqtype.analysis.footprint.shapes import Rule, document_rule
from xqtype.analysis.independence.verdicts import Method, Query, Update
from xqtype.analysis.projection.tree import show_projectors, summarise
from xqtype.core.declarations import FunctionDeclaration, LoweredUnit, QueryBody, Symbol
from xqtype.core.nodes import Opaque
from xqtype.core.walk import descendants
from xqtype.ide.index import Index
from xqtype.refactor.effects import is_updating
from xqtype.syntax.module import ParsedModule
from xqtype.syntax.tree import Span
from xqtype.syntax.unit import Unit
from xqtype.types.model import Type
from xqtype.workspace.cells import Derived, DerivedMap
from xqtype.workspace.files import FileError
from xqtype.workspace.module import Module
from xqtype.workspace.workspace import Workspace


class Affected(NamedTuple):
    query: Path
    offset: int
    """Where it reads what is changed, or 0 if it does so in a library."""
    reason: str


class Lens(NamedTuple):
    title: str
    affected: tuple[Affected, ...] | None = None
    """None on a query."""


class _Known(NamedTuple):
    texts: list[ParsedModule]
    """Those of the module and of all that it imports. The cell watches everything else."""
    query: Derived[Query | None]


class Lenses:
    """Remembers each query's footprint, so an interrupted request loses little."""

    def __init__(self, workspace: Workspace, index: Index) -> None:
        self._workspace = workspace
        self._index = index
        self._known: dict[Path, _Known] = {}
        self._rules = DerivedMap(workspace.graph, self._build_rules, spare=4)

    def of(self, module: Module) -> dict[Symbol | None, Lens]:
        """By the function that each stands on. None is the query body."""
        lenses = {}
        queries = None
        for unit, lowered in module.lowered_units().items():
            self._workspace.graph.checkpoint()
            if _updates(module, lowered):
                queries = list(self._queries_like(module)) if queries is None else queries
                lenses[lowered.symbol] = self._on_update(module, unit, queries)
            elif isinstance(lowered.declaration, QueryBody):
                query = self._query(module)
                if title := query and summarise(query.footprint):
                    lenses[None] = Lens(title)
        return lenses

    def forget(self) -> None:
        """Let go of the footprints, and of the modules that they hold on to."""
        self._known.clear()

    def reads(self, module: Module) -> str:
        return show_projectors([self._footprint(module)])

    def _on_update(self, module: Module, unit: Unit, queries: list[Query]) -> Lens:
        is_body = unit is module.body
        forest = self._forest()
        update = Update(
            module_footprint(module, forest) if is_body else footprint_of(module, [unit], forest)
        )
        affected = []
        for query in queries:
            independent, reason, site = query.against(update)
            if not independent:
                offset = site.start if site and site.source is query.source else 0
                affected.append(Affected(query.source.path, offset, reason))
        noun = "query" if len(queries) == 1 else "queries"
        return Lens(f"may change {len(affected)} of {len(queries)} {noun}", tuple(affected))

    def _queries_like(self, update: Module) -> Iterator[Query]:
        """Those under the same schema. An update without one may be meant for any of them."""
        paths = sorted(each.path for each in self._index.outlines() if each.namespace is None)
        self._known = {path: self._known[path] for path in paths if path in self._known}
        schemas = _schemas(update)
        for path in paths:
            self._workspace.graph.checkpoint()
            try:
                module = self._workspace.module(path)
            except FileError:
                continue
            if (not schemas or schemas & _schemas(module)) and (query := self._query(module)):
                yield query

    def _query(self, module: Module) -> Query | None:
        """None for a module that has no body, or an updating one."""
        texts = [each.parsed for each in _with_imports(module)]
        known = self._known.get(module.path)
        if known is None or list(map(id, known.texts)) != list(map(id, texts)):
            cell = Derived(self._workspace.graph, partial(self._analyse, module))
            known = self._known[module.path] = _Known(texts, cell)
        return known.query.get()

    def _analyse(self, module: Module) -> Query | None:
        if module.body is None or _updates(module, module.lowered(module.body)):
            return None
        return Query(module, self._footprint(module), Method.CHAINS)

    def _footprint(self, module: Module) -> Footprint:
        return module_footprint(module, self._forest())

    def _forest(self) -> Forest:
        return Forest(rules=self._rules.get, checkpoint=self._workspace.graph.checkpoint)

    def _build_rules(self, schema: Type) -> Rule:
        return document_rule(schema, self._workspace.graph.checkpoint)


def anchors(module: Module) -> dict[Symbol | None, Span]:
    """Where the lens of each function, and of the query body, belongs."""
    found = {}
    for start, lowered in zip(module.parsed.starts, module.lowered_units().values(), strict=True):
        if isinstance(lowered.declaration, FunctionDeclaration | QueryBody):
            offset = start + lowered.declaration.span.start
            found[lowered.symbol] = Span(offset, offset)
    return found


def _updates(module: Module, lowered: LoweredUnit) -> bool:
    match lowered.declaration:
        case FunctionDeclaration(signature=signature) if signature.updating:
            return True
        case FunctionDeclaration() | QueryBody() if code := lowered.code:
            # The updates of eXist-db have no node of their own.
            may_hide = lowered.has_update_syntax and module.context.dialect == "exist"
            parts = descendants(code) if may_hide else ()
            return any(isinstance(each, Opaque) for each in parts) or is_updating(code, module)
    return False


def _schemas(module: Module) -> set[Path]:
    return {each.grammar.files[0] for each in module.data.get().trusted().attachments}


def _with_imports(module: Module) -> list[Module]:
    found = [module]
    for each in found:
        for libraries in each.libraries.get().values():
            found += [library for library in libraries if library not in found]
    return found
