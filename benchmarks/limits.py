"""The worst cases through check, infer and the server, each within 2 GB and 20 s of processor time.

Run: python -m benchmarks.limits [CASE]...  It needs Linux.
"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.speed.client import Client
from benchmarks.speed.clocks import CpuClock
from tests.support.cli import XQTYPE
from tests.support.extremes import BROKEN, CHAINS, EXPLOSIONS, write_import_cycle

CASES = {name: (text, None) for name, text in (CHAINS | EXPLOSIONS).items()} | BROKEN


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


def spent():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def command(name, path, code):
    done = subprocess.run([*XQTYPE, name, path], capture_output=True, text=True, preexec_fn=cap)
    said = done.stdout + done.stderr
    return done.returncode == bool(code) and "internal" not in said and (code or "") in said


def server(path, code):
    try:
        with Client(path.parent, CpuClock(), before_start=cap) as client:
            client.open(path, path.read_text())
            codes = {each["code"] for each in client.answer if each["code"] != "imprecise-for"}
            client.ask("hover", len(client.text) // 2)
    except (RuntimeError, OSError):
        return False
    return code in codes if code else not codes


def report(name, **trials):
    line, holds = f"{name:28}", True
    for label, (trial, *arguments) in trials.items():
        before, is_right = spent(), trial(*arguments)
        line += f"  {label} {spent() - before:5.1f} s {'     ' if is_right else 'FAILS'}"
        holds &= is_right
    print(line.rstrip(), flush=True)
    return holds


def main(names, folder):
    path, verdicts = folder / "query.xq", []
    for name in names or CASES:
        text, code = CASES[name]
        path.write_text(text())
        commands = {each: (command, each, path, code) for each in ("check", "infer")}
        verdicts.append(report(name, **commands, server=(server, path, code)))
    path.unlink()
    write_import_cycle(folder, 1000)
    verdicts.append(report("1,000 imports in a cycle", check=(command, "check", folder, None)))
    return not all(verdicts)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(sys.argv[1:], Path(scratch).resolve()))
