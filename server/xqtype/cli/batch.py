"""Checks many files, on every core if they are worth it."""

import os
import signal
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from xqtype.cli.inputs import load_module
from xqtype.cli.report import Entry, entries
from xqtype.cli.status import Status
from xqtype.core.directives import SchemaDirective
from xqtype.workspace.configuration import Options
from xqtype.workspace.disk import stamp_of
from xqtype.workspace.files import FileError, FileTooLargeError
from xqtype.workspace.stack import with_deep_stack
from xqtype.workspace.workspace import Workspace

_BYTES_WORTH_A_PROCESS = 100_000
_FILES_IN_A_SHARE = 8


@dataclass(frozen=True, slots=True)
class Outcome:
    entries: Sequence[Entry]
    status: Status
    failure: str | None = None
    """Why the file could not be read."""


def check_file(workspace: Workspace, path: Path) -> Outcome:
    try:
        module = load_module(workspace, path)
    except FileTooLargeError as error:
        entry = Entry(str(path), 1, 1, 1, 1, "error", "input-limit", str(error))
        return Outcome([entry], Status.ERRORS)
    except FileError as error:
        return Outcome([], Status.WRONG_CALL, str(error))
    found = entries(path, module.text, module.findings())
    module.release()
    problems = module.data.get().problems
    if any(each.fatal and isinstance(each.cause, SchemaDirective) for each in problems):
        return Outcome(found, Status.WRONG_CALL)
    return Outcome(found, Status.ERRORS if any(e.severity == "error" for e in found) else Status.OK)


def check_files(workspace: Workspace, paths: Sequence[Path], jobs: int | None) -> Iterable[Outcome]:
    """One outcome for each file, in order."""
    size = sum(stamp[1] for path in paths if (stamp := stamp_of(path)))
    jobs = min(jobs or min(_cores(), size // _BYTES_WORTH_A_PROCESS), len(paths) - 1)
    if jobs < 2:
        return _with_progress((check_file(workspace, path) for path in paths), len(paths))
    return _in_parallel(workspace, paths, jobs)


def _cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _in_parallel(workspace: Workspace, paths: Sequence[Path], jobs: int) -> Iterator[Outcome]:
    from concurrent.futures import ProcessPoolExecutor

    # The first file compiles the schema into the cache, so that not every process has to.
    yield check_file(workspace, paths[0])
    pool = ProcessPoolExecutor(jobs, initializer=_Process.start, initargs=(workspace.options,))
    try:
        share = max(min(_FILES_IN_A_SHARE, len(paths) // (4 * jobs)), 1)
        outcomes = pool.map(_Process.check, paths[1:], chunksize=share)
        yield from _with_progress(outcomes, len(paths) - 1)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


class _Process:
    """What a child process keeps from one file to the next."""

    workspace: Workspace

    @classmethod
    def start(cls, options: Options) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent ends its children.
        cls.workspace = Workspace(options)

    @classmethod
    def check(cls, path: Path) -> Outcome:
        return with_deep_stack(lambda: check_file(cls.workspace, path))


def _with_progress(outcomes: Iterable[Outcome], total: int) -> Iterable[Outcome]:
    if total < 10 or not sys.stderr.isatty():
        return outcomes
    from rich.console import Console
    from rich.progress import track

    return track(outcomes, "Checking", total, console=Console(stderr=True), transient=True)
