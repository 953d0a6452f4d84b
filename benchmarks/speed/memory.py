"""The server's memory with a large project indexed, and over many edits."""

from pathlib import Path
from typing import NamedTuple

from benchmarks.speed.client import Client
from benchmarks.speed.editing import body_starts, type_and_erase
from benchmarks.speed.workloads import FUNCTIONS_IN_A_FILE, write_project

LINES = 100_000
EDITS = 10_000
WARM_EDITS = 1_000


class Megabytes(NamedTuple):
    indexed: float
    warm: float
    edited: float


def measure(folder: Path, clock):
    files = LINES // (10 * FUNCTIONS_IN_A_FILE - 9) + 1
    path = write_project(folder / "indexed", files) / f"m{files - 1}.xqm"
    with Client(path.parent, clock) as client:
        client.open(path, path.read_text())
        client.request("workspace/symbol", {"query": "f1"})  # Its answer needs the whole index.
        indexed, warm, edits = client.megabytes(), None, 0
        bodies = body_starts(client.text)
        while edits < EDITS:
            # New names each time, so that a cache without a bound would show.
            typed = f"let $v{edits} := <e{edits}/> return "
            edits += len(type_and_erase(client, bodies[edits % len(bodies)], typed))
            client.ask("hover", bodies[edits % len(bodies)])
            if warm is None and edits >= WARM_EDITS:
                warm = client.megabytes()
        return Megabytes(indexed, warm, client.megabytes())
