"""`xqtype check` as a process: how quickly it starts, and how it grows with a project."""

import multiprocessing
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.speed.workloads import write_project

_CHECK = ("-m", "xqtype", "check")
_ROUNDS = 7
_PROJECT = Path(__file__).resolve().parents[2]


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def run_python(arguments, clock, environment=None):
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.DEVNULL, env=environment
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise RuntimeError(f"python {arguments} ended with status {process.returncode}")
    seconds = {"wall": time.perf_counter() - start, "cpu": usage.ru_utime + usage.ru_stime}
    unit = 1 if sys.platform == "darwin" else 1024
    return Cost(seconds[clock.name], usage.ru_maxrss * unit / 1e6)


class Startup(NamedTuple):
    lark: float
    first: float
    later: float


def startup(folder: Path, clock):
    """With the wheel freshly installed, and an empty home folder to keep caches in."""
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    target = folder / "installed"
    options = ["--no-deps", "--no-index", "--no-build-isolation", "--target", target]
    subprocess.run([*pip, *options, _PROJECT], check=True)
    query = folder / "one-line.xq"
    query.write_text("for $n in 1 to 3 return <a>{ $n * count(($n, 1)) }</a>\n")
    home = {name: str(folder / "home") for name in ("HOME", "XDG_CACHE_HOME", "XQTYPE_CACHE_DIR")}
    environment = os.environ | home | {"PYTHONPATH": str(target)}
    checks, imports = [], []
    for _ in range(_ROUNDS):
        checks.append(run_python([*_CHECK, query], clock, environment).seconds)
        imports.append(run_python(["-c", "import lark"], clock, environment).seconds)
    return Startup(median(imports), checks[0], median(checks[1:]))


def project(folder: Path, files, clock):
    """In one process, so that more cores cannot hide more work."""
    arguments = [*_CHECK, "--jobs", "1", write_project(folder / f"{files}", files)]
    # A child's peak starts at the size of its parent, so the parent has to be a small one.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(run_python, arguments, clock).result()
