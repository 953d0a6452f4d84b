"""The modules that a command or an editor works on."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from weakref import WeakSet, WeakValueDictionary

from xqtype.checks.registry import RULES
from xqtype.syntax.module import ParsedModule, parse, reparse
from xqtype.syntax.unit import UnitReader
from xqtype.workspace.cells import DerivedMap, Graph, Input
from xqtype.workspace.configuration import (
    FILE_NAME,
    Configuration,
    ConfigurationError,
    Options,
    read_configuration,
)
from xqtype.workspace.cycles import cycles
from xqtype.workspace.detection import Surroundings
from xqtype.workspace.disk import Disk, canonical
from xqtype.workspace.files import FileError, TextFile, read_file
from xqtype.workspace.module import Module
from xqtype.workspace.projects import Projects
from xqtype.workspace.retention import Retention
from xqtype.workspace.schemas import Loader, Schemas, load_at_once
from xqtype.workspace.walk import walk


class Workspace:
    """It belongs to one thread. A change only leaves a mark: the work is done on demand."""

    def __init__(self, options: Options | None = None, loader: Loader = load_at_once) -> None:
        self.graph = Graph()
        self.disk = Disk(self.graph)
        self._options = Input(self.graph, options or Options())
        self._configurations = DerivedMap(self.graph, self._find_configuration)
        self._saved = DerivedMap(self.graph, self._read, spare=None)
        self._buffers: dict[Path, TextFile] = {}
        self._modules: WeakValueDictionary[Path, Module] = WeakValueDictionary()
        self._retained = Retention()
        self._settled: WeakSet[Module] = WeakSet()
        """The modules that are up to date, as is all that they import."""
        self.schemas = Schemas(self.graph, loader, on_arrival=self._settled.clear)
        self.projects = Projects(self)
        self.surroundings = Surroundings(self)

    @property
    def options(self) -> Options:
        return self._options.get()

    def configure(self, options: Options) -> None:
        self._options.set(options)
        self._settled.clear()

    def open(self, path: Path, text: str) -> None:
        """From now on the file has this text, whatever is on the disk."""
        path = self._name(path)
        self._buffers[path] = TextFile(path, text)
        self._settled.clear()

    def close(self, path: Path) -> None:
        """Go back to what is on the disk."""
        path = self._name(path)
        self._buffers.pop(path, None)
        self._forget(path)
        self._settled.clear()

    def poll(self) -> bool:
        """Look for changes on the disk, and say whether any module may be affected."""
        self.schemas.poll()
        changed = self.disk.poll()
        if changed:
            self._settled.clear()
        return changed

    def file(self, path: Path) -> TextFile | FileError:
        """The text under a canonical name. It is the same object for as long as it is unchanged."""
        return self._buffers.get(path) or self._saved.get(path)

    def parsed(self, file: TextFile) -> ParsedModule:
        """Its syntax, which is not kept. If a module holds the file, little is parsed again."""
        module = self._modules.get(file.path)
        if module and module.text == file.text:
            return module.parsed
        reader = UnitReader(file.text, self.graph.checkpoint)
        return reparse(module.parsed if module else parse(""), file.text, reader)

    def module(self, path: Path) -> Module:
        """The module as it now is. Raises FileError."""
        path = self._name(path)
        file = self.file(path)
        if isinstance(file, FileError):
            self._forget(path)
            raise file.with_traceback(None)
        module = self._module_at(path)
        self._retained.keep(module, len(file.text), is_open=path in self._buffers)
        return self._settle(module, file)

    def draft(self, module: Module, text: str) -> Module:
        """What a module would be with another text. The workspace itself stays as it is."""
        draft = self._settle(module.twin(), TextFile(module.path, text))
        self._settled.discard(draft)
        return draft

    def configuration(self, folder: Path) -> Configuration:
        """That of the nearest `xqtype.toml`. If that is broken, the defaults."""
        found = self._configurations.get(folder)
        return found if isinstance(found, Configuration) else Configuration()

    def configuration_error(self, folder: Path) -> ConfigurationError | None:
        found = self._configurations.get(folder)
        return found if isinstance(found, ConfigurationError) else None

    def files(self, folder: Path) -> Iterator[Path]:
        """The XQuery files in and below a folder, without the ignored and the excluded."""
        return walk(canonical(folder), lambda inner: self.configuration(canonical(inner)).exclude)

    def _name(self, path: Path) -> Path:
        return path if path in self._modules else canonical(path)

    def _module_at(self, path: Path) -> Module:
        module = self._modules.get(path)
        if module is None:
            module = self._modules[path] = Module(self, path)
        return module

    def _forget(self, path: Path) -> None:
        if module := self._modules.pop(path, None):
            self._retained.let_go(module)

    def _settle(self, root: Module, file: TextFile) -> Module:
        """Bring a module up to date, with all that it imports."""
        imports: dict[Module, list[Module]] = {}
        pending = [(root, file)]
        while pending:
            module, file = pending.pop()
            if module not in imports and module not in self._settled:
                module.sync(file)
                wanted = [*module.imported_files.get().values(), module.configuration.stubs]
                libraries = self._readable(path for paths in wanted for path in paths if path)
                module.needs = [library for library, _ in libraries]
                imports[module] = module.needs
                pending += libraries
        rings = cycles(imports)
        for module, imported in imports.items():
            module.link(imported)
            ring = rings.get(module)
            module.partners.set(
                frozenset(each for each in imported if ring and rings.get(each) is ring) - {module}
            )
        self._settled.update(imports)
        return root

    def _readable(self, paths: Iterable[Path]) -> list[tuple[Module, TextFile]]:
        files = map(self.file, paths)
        return [(self._module_at(file.path), file) for file in files if isinstance(file, TextFile)]

    def _read(self, path: Path) -> TextFile | FileError:
        self.disk.stamp(path)
        try:
            return read_file(path)
        except FileError as error:
            return error

    def _find_configuration(self, folder: Path) -> Configuration | ConfigurationError:
        if self.disk.stamp(folder / FILE_NAME) is None:
            is_top = folder == folder.parent
            return Configuration() if is_top else self._configurations.get(folder.parent)
        try:
            return read_configuration(folder / FILE_NAME, RULES)
        except ConfigurationError as error:
            return error
