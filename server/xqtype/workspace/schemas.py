"""The grammars in use: each is loaded once, and again when one of its files changes."""

import logging
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING
from weakref import WeakValueDictionary

from xqtype.schema.errors import SchemaError
from xqtype.workspace.cells import Graph, Input
from xqtype.workspace.disk import Stamp, stamp_of

if TYPE_CHECKING:
    from xqtype.schema.grammar import Grammar

logger = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class SchemaFile:
    path: Path
    root: str | None = None


@dataclass(frozen=True, slots=True)
class Samples:
    paths: tuple[Path, ...]
    root: str | None = None


@dataclass(frozen=True, slots=True)
class OwnSchema:
    """What a document says that its schema is, or else the document as a sample."""

    path: Path


@dataclass(frozen=True, slots=True)
class Imported:
    """The namespaces and locations of `import schema` declarations."""

    imports: tuple[tuple[str, tuple[Path | str, ...]], ...]
    folder: Path


Source = SchemaFile | Samples | OwnSchema | Imported

Loader = Callable[[str, Callable[[], Callable[[], None]]], None]
"""Given a title and the slow work, does it on any thread. The work returns a last step, which
belongs on the workspace's own thread."""


def load_at_once(title: str, work: Callable[[], Callable[[], None]]) -> None:
    work()()


class _Slot(Input["Grammar | SchemaError | None"]):
    __slots__ = ("loading", "stamps")
    loading: bool
    stamps: dict[Path, Stamp | None]


class Schemas:
    def __init__(self, graph: Graph, loader: Loader, on_arrival: Callable[[], None]) -> None:
        self._graph = graph
        self._on_arrival = on_arrival
        self._loader = loader
        self._slots: WeakValueDictionary[Source, _Slot] = WeakValueDictionary()
        self._latest: deque[_Slot] = deque(maxlen=8)
        self.has_guessed = False
        """Whether any grammar has come from samples."""

    def get(self, source: Source) -> "Grammar | SchemaError | None":
        """None until the first load has finished."""
        slot = self._slots.get(source)
        if slot is None:
            slot = self._slots[source] = _Slot(self._graph, None)
            self._latest.append(slot)
            self._load(source, slot)
        return slot.get()

    def poll(self) -> None:
        """Load again each grammar whose files have changed."""
        for source, slot in list(self._slots.items()):
            if not slot.loading and slot.stamps != _stamps(*slot.stamps):
                self._load(source, slot)

    def _load(self, source: Source, slot: _Slot) -> None:
        def work() -> Callable[[], None]:
            before = _stamps(*_named_files(source))
            outcome = _read(source)
            files = [outcome.file] if isinstance(outcome, SchemaError) else outcome.files
            stamps = _stamps(*filter(None, files)) | before
            return lambda: finish(outcome, stamps)

        def finish(outcome: "Grammar | SchemaError", stamps: dict[Path, Stamp | None]) -> None:
            self.has_guessed |= not isinstance(outcome, SchemaError) and outcome.origin.guessed
            slot.loading, slot.stamps = False, stamps
            slot.set(outcome)
            self._on_arrival()

        slot.loading = True
        self._loader(", ".join(path.name for path in _named_files(source)[:3]), work)


def _stamps(*paths: Path) -> dict[Path, Stamp | None]:
    return {path: stamp_of(path) for path in paths}


def _named_files(source: Source) -> tuple[Path, ...]:
    match source:
        case SchemaFile(path) | OwnSchema(path):
            return (path,)
        case Samples(paths):
            return paths
        case Imported(imports, folder):
            return tuple(folder / location for _, locations in imports for location in locations)


def _read(source: Source) -> "Grammar | SchemaError":
    from xqtype.schema import loading

    try:
        match source:
            case SchemaFile(path, root):
                return loading.load_schema(path, root=root)
            case Samples(paths, root):
                return loading.load_samples(paths, root=root)
            case OwnSchema(path):
                return loading.schema_of_document(path)
            case Imported(imports, folder):
                return loading.load_imports([loading.SchemaImport(*i) for i in imports], folder)
    except SchemaError as error:
        return error
    except Exception as error:
        logger.exception("Reading %s failed", source)
        first = next(iter(_named_files(source)), None)
        return SchemaError(f"xqtype failed to read this schema ({error!r})", first)
