"""One file, and all that is known about it."""

from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from xqtype.checks.findings import Finding
from xqtype.checks.modules import Library
from xqtype.checks.report import Reported, in_module
from xqtype.core.context import StaticContext
from xqtype.core.declarations import ContextItemDeclaration, LoweredUnit, QueryBody, Symbol
from xqtype.core.dialects import DIALECTS
from xqtype.core.header import Header, Import, read_header, shapes_header
from xqtype.infer.facts import Inference
from xqtype.infer.program import System
from xqtype.syntax.module import parse, reparse
from xqtype.syntax.tree import Span
from xqtype.syntax.unit import Unit, UnitReader
from xqtype.workspace.cells import Derived, Input
from xqtype.workspace.configuration import Configuration
from xqtype.workspace.data import Data, DataFinder
from xqtype.workspace.detection import Detector
from xqtype.workspace.files import TextFile
from xqtype.workspace.findings import Gatherer, describe_library
from xqtype.workspace.program import ModuleProgram
from xqtype.workspace.resolution import Resolver
from xqtype.workspace.symbols import Symbols
from xqtype.workspace.units import UnitAnalysis

if TYPE_CHECKING:
    from xqtype.workspace.workspace import Workspace

_CONTEXT_ITEM = "context_item_decl"


class Module:
    """Ask the workspace for it again after any change: that is what brings it up to date.

    Its cells never read its text. `sync` compares, and sets only the inputs that have changed,
    so an edit leaves the cells of the other declarations alone.
    """

    def __init__(self, workspace: "Workspace", path: Path) -> None:
        graph = workspace.graph
        self.workspace = workspace
        self.path = path
        self.file = TextFile(path, "")
        self.parsed = parse("")
        self.header = Header()
        self.analyses: dict[Unit, UnitAnalysis] = {}
        self.symbols = Symbols(graph)
        self.context_item: Input[ContextItemDeclaration | None] = Input(graph, None)
        self.imports: Mapping[Import, tuple[Module | None, ...]] = {}
        """What each location of each import leads to."""
        self.needs: list[Module] = []
        """The modules that it keeps alive, even before it is linked to them."""
        self.open_namespaces: Input[frozenset[str]] = Input(graph, frozenset())
        """Those of the imports that failed, which may therefore hold any name."""
        self.libraries: Input[Mapping[str, tuple[Module, ...]]] = Input(graph, {})
        """The modules that it imports, by namespace."""
        self.partners: Input[frozenset[Module]] = Input(graph, frozenset())
        """Those of them that import it in turn, directly or not."""
        self.resolver = Derived(graph, self._make_resolver)
        self.data = Derived(graph, self._find_data)
        self.imported_files = Derived(graph, self._resolve_imports)
        self.program = ModuleProgram(self, trusted=False)
        self.trusted_program = ModuleProgram(self, trusted=True)
        """For rewrites and proofs: it knows no grammar that was guessed from samples."""
        self.gatherer = Gatherer(self)
        self._detector = Detector(path, workspace.surroundings)
        self._strict = Input(graph, False)
        self._reader: UnitReader | None = None
        self._library: Library | None = None
        self._shapes_header: dict[Unit, bool] = {}
        self._header_units: list[Unit] = []
        self._header_key: Input[Hashable] = Input(graph, self.header.key)
        self._context = Input(graph, StaticContext(self.header))
        self._context_sources: tuple[object, ...] = (self.header.key, {})
        self._borrowed: Mapping[Unit, LoweredUnit] = {}

    def twin(self) -> "Module":
        """Another module at this path. Its first `sync` borrows all of this one that still fits."""
        twin = Module(self.workspace, self.path)
        twin.parsed, twin._borrowed = self.parsed, self.lowered_units()
        twin._context_sources = self._context_sources
        twin._context.set(self.context)
        return twin

    @property
    def text(self) -> str:
        return self.parsed.text

    @property
    def context(self) -> StaticContext:
        return self._context.get()

    @property
    def configuration(self) -> Configuration:
        return self.workspace.configuration(self.path.parent)

    @property
    def strict(self) -> bool:
        return self._strict.get()

    @property
    def body(self) -> Unit | None:
        """The unit that holds the query body."""
        bodies = (
            u for u in self.parsed.units if isinstance(self.lowered(u).declaration, QueryBody)
        )
        return next(bodies, None)

    def lowered(self, unit: Unit) -> LoweredUnit:
        return self.analyses[unit].lowered

    def lowered_units(self) -> dict[Unit, LoweredUnit]:
        """In source order."""
        return {unit: self.analyses[unit].lowered for unit in self.parsed.units}

    def inference(
        self, unit: Unit, system: System = System.MUXQ, trusted: bool = False
    ) -> Inference | None:
        """None for a unit without a declaration, or one whose inference failed."""
        return self.analyses[unit].inference(system, trusted)

    def findings(self) -> list[Finding]:
        """In order, at offsets in the module."""
        return [in_module(found, offset, self.parsed) for _, offset, found in self.reported()]

    def reported(self) -> list[Reported]:
        """The same, but each still relative to its unit, which is much cheaper."""
        return self.gatherer.gather()

    def as_library(self) -> Library:
        self._library = self._library or describe_library(self)
        return self._library

    def release(self) -> None:
        """Free the types and findings of its units. What its importers need stays."""
        for analysis in self.analyses.values():
            analysis.release()

    def start_of(self, unit: Unit) -> int:
        return self.parsed.starts[self.parsed.units.index(unit)]

    def owner(self, symbol: Symbol) -> "Module | None":
        """This module if it declares the symbol, or else the library that does."""
        for module in (self, *self.libraries.get().get(symbol[0].uri, ())):
            if module.symbols.signatures.get(symbol):
                return module
        return None

    def declaring_unit(self, symbol: Symbol) -> Unit | None:
        return self.symbols.unit_of(symbol, self.parsed.units)

    def locate(self, symbol: Symbol) -> "tuple[Module, Span] | None":
        """The module that declares a symbol, and where in it the name stands."""
        owner = self.owner(symbol)
        if owner is None:
            return None
        symbol = owner.symbols.in_full(symbol)
        unit, declaration = owner.declaring_unit(symbol), owner.symbols.declarations.get(symbol)
        assert unit and declaration
        start = owner.start_of(unit)
        return owner, Span(start + declaration.name_span.start, start + declaration.name_span.end)

    def sync(self, file: TextFile) -> None:
        """Take a text, and the present settings and schemas. If interrupted, it can go on later."""
        self.file = file
        if file.text != self.parsed.text:
            self._reparse(file.text)
        self._strict.set(self.workspace.options.strict or self.configuration.strict)
        self._sync_header()
        self._sync_context()
        self._sync_units()

    def link(self, modules: Iterable["Module"]) -> None:
        """Take the modules in `imported_files` that could be read."""
        by_path: dict[Path | None, Module] = {module.path: module for module in modules}
        files = self.imported_files.get()
        self.imports = {wanted: tuple(map(by_path.get, files[wanted])) for wanted in files}
        libraries: dict[str, dict[Module, None]] = {}
        failed = set()
        for wanted, found in self.imports.items():
            for library in found or [None]:
                if library and library.header.target_namespace == wanted.uri:
                    libraries.setdefault(wanted.uri, {})[library] = None
                else:
                    failed.add(wanted.uri)
        for stub in filter(None, map(by_path.get, self.configuration.stubs)):
            if stub.header.target_namespace and stub.path != self.path:
                libraries.setdefault(stub.header.target_namespace, {})[stub] = None
        self.libraries.set({uri: tuple(each) for uri, each in libraries.items()})
        self.open_namespaces.set(frozenset(failed))

    def _reparse(self, text: str) -> None:
        if self._reader is None or self._reader.text != text:
            self._reader = UnitReader(text, self.program.checkpoint)
        self.parsed, self._reader = reparse(self.parsed, text, self._reader), None

    def _sync_header(self) -> None:
        units, known = self.parsed.units, self._shapes_header
        known.update({unit: shapes_header(unit) for unit in set(units).difference(known)})
        shaping = list(filter(known.__getitem__, units))
        dialect = self._dialect()
        if shaping != self._header_units or dialect != self.header.dialect:
            self.header, self._header_units = read_header(shaping, dialect), shaping
            self._header_key.set(self.header.key)

    def _dialect(self) -> str:
        chosen = self.workspace.options.dialect or self.configuration.dialect
        return chosen if chosen in DIALECTS else self._detector.dialect(set(self.parsed.units))

    def _sync_context(self) -> None:
        imported = self.data.get().imported
        sources = (self._header_key.get(), imported)
        if sources != self._context_sources:
            self._context_sources, self._borrowed = sources, {}
            self._context.set(StaticContext(self.header, imported))
            for unit in list(self.analyses):
                self._forget(unit)

    def _sync_units(self) -> None:
        units = self.parsed.units
        for unit in self._shapes_header.keys() - units:
            del self._shapes_header[unit]
            self._forget(unit)
        for unit in [unit for unit in units if unit not in self.analyses]:
            self.workspace.graph.checkpoint()
            self._library = None
            self.analyses[unit] = UnitAnalysis(self, unit, self._borrowed.get(unit))
            self.symbols.add(unit, self.lowered(unit))
            self.gatherer.add(unit, self.lowered(unit))
        self.symbols.settle(units)
        kinds = self.parsed.kinds
        found = [units[kinds.index(_CONTEXT_ITEM)]] if _CONTEXT_ITEM in kinds else []
        declared = [self.lowered(unit).declaration for unit in found]
        self.context_item.set(
            next((each for each in declared if isinstance(each, ContextItemDeclaration)), None)
        )

    def _forget(self, unit: Unit) -> None:
        if analysis := self.analyses.pop(unit, None):
            self._library = None
            self.symbols.remove(unit, analysis.lowered)
            self.gatherer.remove(unit)
            analysis.release()

    def _make_resolver(self) -> Resolver:
        workspace, header = self.workspace, self._current_header()
        return Resolver(
            self.path,
            header.base_uri,
            self.configuration,
            workspace.options,
            workspace.disk,
            workspace.projects,
            header.dialect,
        )

    def _find_data(self) -> Data:
        return DataFinder(
            self._current_header(), self.resolver.get(), self.workspace.schemas
        ).find()

    def _resolve_imports(self) -> dict[Import, tuple[Path | None, ...]]:
        resolver = self.resolver.get()
        return {each: resolver.modules(each) for each in self._current_header().module_imports}

    def _current_header(self) -> Header:
        """The header, for a cell that does not care where its parts stand."""
        self._header_key.get()
        return self.header
