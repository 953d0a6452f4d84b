"""Run: python -m benchmarks.speed [FILE]..., or make bench, which installs the peers too."""

import platform
import sys
import tempfile
from itertools import chain
from pathlib import Path

import click

from benchmarks.speed.clocks import CLOCKS
from benchmarks.speed.rows import Bench, Row
from tests.support.data import PROJECT

GROUPS = ("editing", "body", "startup", "project", "memory", "systems")
FILE = click.Path(dir_okay=False, exists=True, resolve_path=True, path_type=Path)


@click.command()
@click.argument("files", nargs=-1, type=FILE)
@click.option("--only", multiple=True, type=click.Choice([*GROUPS, "files"]))
@click.option("--clock", type=click.Choice(CLOCKS), default="wall", help="cpu suits a busy machine")
@click.option("--node-modules", type=Path, default=PROJECT / "build" / "peers" / "node_modules")
@click.option("--plot", type=Path, help="Only draw latency against size, in this SVG file.")
def main(files, only, clock, node_modules, plot):
    """Measure each requirement, and the editing of each FILE. The status is 1 if a row fails."""
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder).resolve(), CLOCKS[clock], node_modules.resolve())
        click.echo(f"Python {platform.python_version()}, {platform.machine()}, {clock} time")
        if plot:
            from benchmarks.speed.plot import draw

            return draw(bench, plot)
        groups = [getattr(bench, name)() for name in GROUPS if name in (only or GROUPS)]
        verdicts = []
        for line in chain(*groups, *map(bench.file, files)):
            click.echo(line)
            verdicts += [line.holds] if isinstance(line, Row) else []
    click.echo(f"Rows that hold: {verdicts.count(True)}. Rows that fail: {verdicts.count(False)}.")
    sys.exit(False in verdicts)


if __name__ == "__main__":
    main()
