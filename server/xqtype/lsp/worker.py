"""The one thread that owns the workspace, and the order in which it works.

A job is a function that can be abandoned at a checkpoint and called again later. Little is lost,
because the workspace remembers each declaration that the job finished.
"""

import logging
import time
from collections import deque
from collections.abc import Callable, Hashable
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from dataclasses import dataclass, field
from enum import IntEnum
from threading import Condition
from typing import Any

from xqtype.lsp.garbage import LULL_SECONDS, Collector
from xqtype.workspace.cells import Interrupted

logger = logging.getLogger(__name__)

CHECKPOINT_SECONDS = 0.005
"""How often a job that waits for another thread looks up."""
_TURN_SECONDS = 0.05
"""How long a job runs before it counts as slow, and gives way to those that may be quick."""


class Priority(IntEnum):
    MESSAGE = 0
    """Requests and notifications, in the order of their arrival."""
    CHECK = 1
    SLOW_MESSAGE = 2
    SLOW_CHECK = 3
    INDEX = 4


_WHEN_SLOW = {Priority.MESSAGE: Priority.SLOW_MESSAGE, Priority.CHECK: Priority.SLOW_CHECK}


@dataclass(slots=True, eq=False)
class _Job:
    work: Callable[[], Any]
    priority: Priority
    key: Hashable = None
    outcome: Future[Any] = field(default_factory=Future)
    """It stays pending while the job runs, so that it can be cancelled at any time."""
    turn_ends: float = 0


class Worker:
    def __init__(self) -> None:
        self._queues: list[deque[_Job]] = [deque() for _ in Priority]
        self._arrival = Condition()
        self._running: _Job | None = None
        self.last_heard = time.monotonic()
        """When the editor last sent anything."""

    def submit(self, work: Callable[[], Any]) -> Future[Any]:
        """Handle a message, after those that came before it. Any thread may call this."""
        job = _Job(work, Priority.MESSAGE)
        with self._arrival:
            self._queues[job.priority].append(job)
            self._arrival.notify()
        return job.outcome

    def post(self, work: Callable[[], object]) -> None:
        """The same, where nobody waits for the outcome."""
        self.submit(work).add_done_callback(_log_failure)

    def schedule(self, priority: Priority, key: Hashable, work: Callable[[], None]) -> None:
        """Do this next when no message waits, in place of any waiting job with the same key."""
        job = _Job(work, priority, key)
        job.outcome.add_done_callback(_log_failure)
        with self._arrival:
            for each in (priority, _WHEN_SLOW.get(priority, priority)):
                self._queues[each] = deque(old for old in self._queues[each] if old.key != key)
            self._queues[priority].appendleft(job)
            self._arrival.notify()

    def checkpoint(self) -> None:
        """Interrupt the running job if it is cancelled, or keeps a more pressing one waiting."""
        if job := self._running:
            if time.monotonic() > job.turn_ends:
                job.priority = _WHEN_SLOW.get(job.priority, job.priority)
            if job.outcome.cancelled() or any(self._queues[: job.priority]):
                raise Interrupted

    def stand_back(self) -> None:
        """Let everything else go before the running job, which nobody is in a hurry for."""
        if self._running:
            self._running.priority = Priority.INDEX
        self.checkpoint()

    def run(self) -> None:
        collector = Collector()
        while True:
            if not any(self._queues):
                collector.between_jobs()
                if time.monotonic() - self.last_heard > LULL_SECONDS:
                    collector.in_a_lull()
            with self._arrival:
                self._arrival.wait_for(lambda: any(self._queues))
                job = next(filter(None, self._queues)).popleft()
            if not job.outcome.cancelled():
                self._attempt(job)

    def _attempt(self, job: _Job) -> None:
        self._running, job.turn_ends = job, time.monotonic() + _TURN_SECONDS
        with suppress(InvalidStateError):  # The client may cancel at the last moment.
            try:
                result = job.work()
            except Interrupted:
                with self._arrival:
                    self._queues[job.priority].append(job)
            except Exception as error:
                job.outcome.set_exception(error)
            else:
                job.outcome.set_result(result)
        self._running = None


def _log_failure(outcome: Future[Any]) -> None:
    if error := outcome.exception():
        logger.error("A job failed", exc_info=error)
