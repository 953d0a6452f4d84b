"""Draws latency against the size of the module."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from benchmarks.speed import editing, peers
from benchmarks.speed.workloads import main_module

_FUNCTIONS = (10, 30, 100, 300, 1000)
_STYLES = {
    "xqlint": ("#999999", "--"),
    "Saxon-HE, compiling": ("#444444", "--"),
    "xqtype, opening": ("#e69f00", "-"),
    "xqtype, keystroke": ("#0072b2", "-"),
    "xqtype, hover (95%)": ("#009e73", "-"),
}


def draw(bench, target: Path):
    sizes, seconds = zip(*(_measure(bench, count) for count in _FUNCTIONS), strict=True)
    figure = Figure(figsize=(7.5, 4), layout="constrained")
    axes = figure.subplots()
    for name, series in zip(_STYLES, zip(*seconds, strict=True), strict=True):
        colour, line = _STYLES[name]
        axes.loglog(sizes, [1000 * s for s in series], line, color=colour, marker="o", label=name)
    axes.set(xlabel="Lines in the module", ylabel=f"Milliseconds of {bench.clock.name} time")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:,g}")
    axes.grid(color="#e5e5e5")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside right center", frameon=False)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "xqtype"}):
        figure.savefig(target, metadata={"Date": None})


def _measure(bench, count):
    """The number of lines, and the seconds for each of the styles."""
    text = main_module(count)
    path = bench.generated(f"m{count}", text)
    xqlint = peers.xqlint_lint(path, bench.clock, bench.node_modules)
    saxon = peers.saxon_compile(path, text, bench.clock)
    ours = editing.measure(path, text, bench.clock)
    seconds = (xqlint, saxon, ours.opening, ours.keystroke, ours.hover)
    lines = text.count("\n")
    print(f"{lines:6,} lines:", *(f"{1000 * each:8.1f} ms" for each in seconds))
    return lines, seconds
