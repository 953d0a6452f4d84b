"""Memoised cells: values that are computed again only when something that they read changes.

A cell holds its sources strongly and its readers weakly, so one that nothing needs is freed.
"""

from collections import deque
from collections.abc import Callable, Hashable, Mapping
from functools import partial
from typing import Any, Generic, TypeVar
from weakref import ReferenceType, WeakValueDictionary, ref

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")

_MOST_EAGER_READERS = 16


class Interrupted(BaseException):
    """Abandons the work in hand. Finished cells keep their values, and the rest stay stale."""


class CycleError(RuntimeError):
    """A cell's value depends on itself."""


class Graph:
    """What the cells of one workspace share. It belongs to one thread."""

    def __init__(self) -> None:
        self.reads: dict[Cell[Any], int] | None = None
        """What the running computation has read, in order, with the versions that it saw."""
        self.checkpoint: Callable[[], None] = lambda: None
        """Called between pieces of work. It may raise `Interrupted`."""


class Cell(Generic[Value]):
    __slots__ = ("__weakref__", "_graph", "_readers", "_value", "_version", "stale")
    _value: Value

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._readers: set[ReferenceType[Derived[Any]]] = set()
        self._version = 0
        self.stale = False

    def get(self) -> Value:
        if self.stale:
            self._refresh()
        if (reads := self._graph.reads) is not None:
            reads[self] = self._version
        return self._value

    def _refresh(self) -> None:
        raise NotImplementedError

    def _store(self, value: Value) -> bool:
        """Take a value, and say whether it differs from the last."""
        if self._version and (value is self._value or value == self._value):
            return False
        self._value = value
        self._version += 1
        return True

    def _fresh_readers(self) -> "list[Derived[Any]]":
        readers = [weak() for weak in tuple(self._readers)]
        return [reader for reader in readers if reader is not None and not reader.stale]

    def _mark_dependents_stale(self) -> None:
        changed: list[Cell[Any]] = [self]
        while changed:
            for reader in changed.pop()._fresh_readers():
                reader._go_stale()
                changed.append(reader)


class Input(Cell[Value]):
    __slots__ = ()

    def __init__(self, graph: Graph, value: Value) -> None:
        super().__init__(graph)
        self._store(value)

    def set(self, value: Value) -> bool:
        """Say whether the value is a new one."""
        is_new = self._store(value)
        if is_new:
            self._mark_dependents_stale()
        return is_new

    def set_eagerly(self, value: Value) -> None:
        """Compute the direct readers at once. If they come out equal, no other cell is touched."""
        versions = {reader: reader._version for reader in self._fresh_readers()}
        if len(versions) > _MOST_EAGER_READERS:
            self.set(value)
        elif self._store(value):
            for reader in versions:
                reader._go_stale()
            try:
                for reader in versions:
                    reader.get()
            finally:
                for reader, version in versions.items():
                    if reader.stale or reader._version != version:
                        reader._mark_dependents_stale()


class Derived(Cell[Value]):
    __slots__ = ("_compute", "_on_stale", "_running", "_sources", "_weak")

    def __init__(
        self, graph: Graph, compute: Callable[[], Value], on_stale: Callable[[], None] | None = None
    ) -> None:
        """`on_stale` spares the owner of many cells from asking each whether it has changed."""
        super().__init__(graph)
        self._on_stale = on_stale
        self._compute = compute
        self._sources: dict[Cell[Any], int] = {}
        self._weak = ref(self)
        self._running = False
        self.stale = True

    def __del__(self) -> None:
        self._read_from({})

    def _go_stale(self) -> None:
        self.stale = True
        if self._on_stale:
            self._on_stale()

    def _refresh(self) -> None:
        if self._running:
            raise CycleError
        self._running = True
        try:
            if not self._version or self._has_changed_source():
                self._recompute()
            self.stale = False
        finally:
            self._running = False

    def _has_changed_source(self) -> bool:
        # In the order of reading: a later source may make no sense once an earlier has changed.
        for source, version in self._sources.items():
            if source.stale:
                source._refresh()
            if source._version != version:
                return True
        return False

    def _recompute(self) -> None:
        graph = self._graph
        graph.checkpoint()
        reads: dict[Cell[Any], int] = {}
        outer, graph.reads = graph.reads, reads
        try:
            value = self._compute()
        finally:
            graph.reads = outer
        self._read_from(reads)
        self._store(value)

    def _read_from(self, sources: dict[Cell[Any], int]) -> None:
        for source in self._sources:
            source._readers.discard(self._weak)
        for source in sources:
            source._readers.add(self._weak)
        self._sources = sources


class InputMap(Generic[Key, Value]):
    """A mapping whose readers depend only on the keys that they asked for."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._values: dict[Key, Value] = {}
        self._cells: WeakValueDictionary[Key, Input[Value | None]] = WeakValueDictionary()

    def get(self, key: Key) -> Value | None:
        if self._graph.reads is None:
            return self._values.get(key)
        cell = self._cells.get(key)
        if cell is None:
            cell = self._cells[key] = Input(self._graph, self._values.get(key))
        return cell.get()

    def set(self, key: Key, value: Value | None, eagerly: bool = False) -> None:
        if value is None:
            self._values.pop(key, None)
        else:
            self._values[key] = value
        cell = self._cells.get(key)
        if cell is not None and eagerly:
            cell.set_eagerly(value)
        elif cell is not None:
            cell.set(value)

    def replace(self, values: Mapping[Key, Value]) -> None:
        for key in self._values.keys() | values.keys():
            if self._values.get(key) != values.get(key):
                self.set(key, values.get(key))


class DerivedMap(Generic[Key, Value]):
    """A memoised function. It keeps the results that other cells read, and the latest few."""

    def __init__(
        self, graph: Graph, compute: Callable[[Key], Value], spare: int | None = 64
    ) -> None:
        """With `spare` None, it keeps them all."""
        self._graph = graph
        self._compute = compute
        self._cells: WeakValueDictionary[Key, Derived[Value]] = WeakValueDictionary()
        self._latest: deque[Derived[Value]] = deque(maxlen=spare)

    def get(self, key: Key) -> Value:
        cell = self._cells.get(key)
        if cell is None:
            cell = self._cells[key] = Derived(self._graph, partial(self._compute, key))
            self._latest.append(cell)
        return cell.get()
