"""How long the peers take over a module: their best of several rounds in one process."""

import json
import os
import subprocess
from pathlib import Path

from saxonche import PySaxonApiError

from benchmarks.speed.clocks import timed
from tests.support.saxon import new_saxon
from xqtype.core.header import read_header
from xqtype.syntax.module import parse

_ROUNDS = 7


class PeerError(Exception):
    """A peer is not installed, or does not accept the module."""


def saxon_compile(path: Path, text, clock):
    """Saxon's API only compiles in order to run, so it gets a query that then does nothing."""
    query = _idle_query(path, text)
    with new_saxon() as saxon:

        def compile_once():
            processor = saxon.new_xquery_processor()
            processor.set_query_base_uri(path.as_uri())
            processor.run_query_to_string(query_text=query, encoding="utf-8")

        try:
            return min(timed(clock, compile_once) for _ in range(_ROUNDS))
        except PySaxonApiError as error:
            reason = " ".join(str(error).split())
            raise PeerError(f"Saxon cannot compile it: {reason:.200}") from error


def _idle_query(path, text):
    parsed = parse(text)
    if namespace := read_header(parsed.units, "w3c").target_namespace:
        return f'import module "{namespace}" at "{path.as_uri()}"; ()'
    start = parsed.starts[max(i for i, unit in enumerate(parsed.units) if unit.tree.children)]
    return f"{text[:start]} if (year-from-date(current-date()) = 1) then ({text[start:]}\n) else ()"


def xqlint_lint(path: Path, clock, node_modules: Path):
    command = ["node", Path(__file__).with_name("xqlint.js"), path, str(_ROUNDS)]
    environment = os.environ | {"NODE_PATH": str(node_modules)}
    try:
        output = subprocess.run(command, env=environment, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError) as error:
        raise PeerError(f"xqlint did not run from {node_modules}") from error
    rounds = json.loads(output.splitlines()[-1])
    if not rounds[0]["parsed"]:
        raise PeerError("xqlint stops at what it takes for a syntax error")
    return min(each[clock.name] for each in rounds)
