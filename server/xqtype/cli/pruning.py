"""Prunes many documents, on every core if they are worth it, and says how each went."""

import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from io import BufferedReader
from pathlib import Path
from typing import NamedTuple, cast

from xqtype.analysis.footprint.documents import Document, file_names
from xqtype.analysis.pruning.output import write_file
from xqtype.analysis.pruning.pruner import Pruner
from xqtype.analysis.pruning.reading import DocumentError, utf8_chunks
from xqtype.cli.status import Status
from xqtype.schema.errors import SchemaError
from xqtype.schema.loading import is_schema, load_schema
from xqtype.workspace.configuration import Options
from xqtype.workspace.disk import stamp_of
from xqtype.workspace.stack import with_deep_stack
from xqtype.workspace.workspace import Workspace

STANDARD = Path("-")
_BYTES_WORTH_A_PROCESS = 10_000_000

Advance = Callable[[int], None]
"""Told how many more bytes have been read."""


class Task(NamedTuple):
    document: Path
    output: Path
    makes_folder: bool = False

    @property
    def size(self) -> int:
        stamp = stamp_of(self.document)
        return stamp[1] if stamp else 0


class Outcome(NamedTuple):
    name: Path
    status: Status
    message: str
    notes: Sequence[str]


def run_tasks(
    workspace: Workspace, queries: Sequence[Path], tasks: Sequence[Task], jobs: int | None
) -> Iterator[Outcome]:
    """One outcome for each task, in order."""
    size = sum(task.size for task in tasks)
    jobs = min(jobs or min(os.cpu_count() or 1, size // _BYTES_WORTH_A_PROCESS), len(tasks))
    if jobs < 2:
        pruner = _new_pruner(workspace, queries)
        with _progress(size, tasks) as advance:
            yield from (_attempt(pruner, task, advance) for task in tasks)
        return
    from concurrent.futures import ProcessPoolExecutor

    pool = ProcessPoolExecutor(jobs, None, _Process.start, (workspace.options, queries))
    try:
        outcomes = pool.map(_Process.prune, tasks)
        with _progress(size, tasks) as advance:
            for task, outcome in zip(tasks, outcomes, strict=True):
                advance(task.size)
                yield outcome
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _new_pruner(workspace: Workspace, queries: Sequence[Path]) -> Pruner:
    modules, schema = [workspace.module(path) for path in queries], workspace.options.schema
    grammars = [each.grammar for module in modules for each in module.data.get().attachments]
    attached = [each for each in dict.fromkeys(grammars) if not each.origin.guessed]
    return Pruner(modules, load_schema(schema) if schema and is_schema(schema) else None, attached)


class _Process:
    """What a child process keeps from one document to the next."""

    pruner: Pruner

    @classmethod
    def start(cls, options: Options, queries: Sequence[Path]) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent ends its children.
        cls.pruner = with_deep_stack(lambda: _new_pruner(Workspace(options), queries))

    @classmethod
    def prune(cls, task: Task) -> Outcome:
        return with_deep_stack(lambda: _attempt(cls.pruner, task, lambda _: None))


def _attempt(pruner: Pruner, task: Task, advance: Advance) -> Outcome:
    name = Path("standard input") if task.document == STANDARD else task.document
    notes: list[str] = []
    try:
        share = _prune(pruner, task, name, advance, notes.append)
    except SchemaError as error:
        status = Status.ERRORS if isinstance(error, DocumentError) else Status.WRONG_CALL
        return Outcome(name, status, str(error), notes)
    except BrokenPipeError:
        raise
    except OSError as error:
        output = "standard output" if task.output == STANDARD else task.output
        message = f"{output}: cannot be written: {error.strerror or error}"
        return Outcome(name, Status.WRONG_CALL, message, notes)
    return Outcome(name, Status.OK, f"{name}: {share}", notes)


def _prune(
    pruner: Pruner, task: Task, name: Path, advance: Advance, note: Callable[[str], None]
) -> str:
    read = written = position = 0

    def on_chunk(size: int) -> None:
        nonlocal read, position
        read += size
        before, position = position, stream.tell() if stream.seekable() else read
        advance(position - before)

    def counted(blocks: Iterable[bytes]) -> Iterator[bytes]:
        nonlocal written
        for block in blocks:
            written += len(block)
            yield block

    with _opened(task.document) as stream:
        chunks = utf8_chunks(stream, name, on_chunk)
        _write(task, counted(pruner.prune(chunks, name, _as_document(task), note)))
    return f"kept {written / read:.1%} ({_amount(written)} of {_amount(read)})"


def _as_document(task: Task) -> Document:
    """A query may call it by the name that it has, or by the one that it is given."""
    if not os.path.isfile(task.document):
        return Document("a stream")
    return Document(task.document.name, file_names(task.document) | file_names(task.output))


def _opened(path: Path) -> AbstractContextManager[BufferedReader]:
    if path == STANDARD:
        return nullcontext(cast(BufferedReader, sys.stdin.buffer))
    try:
        return path.open("rb")
    except OSError as error:
        raise SchemaError(f"cannot be read: {error.strerror}", path) from None


def _write(task: Task, blocks: Iterable[bytes]) -> None:
    if task.output == STANDARD:
        sys.stdout.buffer.writelines(blocks)
        sys.stdout.buffer.flush()
        return
    if task.makes_folder:
        task.output.parent.mkdir(parents=True, exist_ok=True)
    write_file(task.output, blocks)


def _amount(size: int) -> str:
    for unit, bytes_ in (("GB", 10**9), ("MB", 10**6), ("kB", 10**3)):
        if size >= bytes_:
            return f"{size / bytes_:.1f} {unit}"
    return f"{size} bytes"


@contextmanager
def _progress(size: int, tasks: Sequence[Task]) -> Iterator[Advance]:
    shares_screen = tasks[0].output == STANDARD and sys.stdout.isatty()
    if shares_screen or not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import DownloadColumn, Progress

    columns = (*Progress.get_default_columns(), DownloadColumn())
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as progress:
        console.show_cursor()  # After an interrupt, nothing would be left to bring it back.
        bar = progress.add_task("Pruning", total=size or None)
        yield lambda count: progress.advance(bar, count)
