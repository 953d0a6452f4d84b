"""Room to recurse: a chain of 20,000 operators is a tree 20,000 deep."""

import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

Result = TypeVar("Result")

STACK_BYTES = 256 * 1024 * 1024
RECURSION_LIMIT = 250_000
_FRAME_SLOTS = 2**17


def start_with_deep_stack(work: Callable[[], Result]) -> Future[Result]:
    """Start the work on a thread of its own, which does not keep the process alive."""
    outcome: Future[Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    # CPython maps and unmaps a 16 kB block each time that calls cross the end of the last one.
    # A frame of this size gets a block of twice its size, and later frames use the rest.
    run.__code__ = run.__code__.replace(co_stacksize=_FRAME_SLOTS)
    sys.setrecursionlimit(max(sys.getrecursionlimit(), RECURSION_LIMIT))
    usual = threading.stack_size(STACK_BYTES)
    try:
        threading.Thread(target=run, daemon=True).start()
    finally:
        threading.stack_size(usual)
    return outcome


def with_deep_stack(work: Callable[[], Result]) -> Result:
    """Return what the work returns, or raise what it raises."""
    return start_with_deep_stack(work).result()
