"""What each type system costs on the XMark queries, each in a process of its own."""

import gc
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

from benchmarks.speed.clocks import timed
from tests.support.data import shared_data
from xqtype.infer.program import System
from xqtype.workspace.configuration import Options
from xqtype.workspace.workspace import Workspace

_ROUNDS = 7


class Seconds(NamedTuple):
    typing: float
    whole: float
    """From the text to the type, with the schema already loaded."""


def measure(*choices, clock):
    """For each choice of systems. Types are memoised, so no process measures twice.

    The work is the same in every round and takes a few milliseconds, so the least time counts.
    """
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        rounds = [
            [pool.submit(_once, each, clock).result() for each in choices] for _ in range(_ROUNDS)
        ]
    return [Seconds(*map(min, zip(*each, strict=True))) for each in zip(*rounds, strict=True)]


def _once(systems: tuple[System, ...], clock):
    workspace = Workspace(Options(shared_data("xmark", "auction.dtd")))
    queries = sorted(shared_data("xmark", "queries").glob("Q*.xq"))
    workspace.open(queries[0].with_name("empty.xq"), "count(/)")
    workspace.module(queries[0].with_name("empty.xq")).findings()
    gc.disable()
    modules = []
    reading = timed(clock, lambda: modules.extend(map(workspace.module, queries)))
    typing = timed(clock, lambda: [m.inference(m.body, each) for m in modules for each in systems])
    return Seconds(typing, reading + typing)
