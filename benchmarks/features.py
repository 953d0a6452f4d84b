"""Times each editor request over the protocol, on a small module and on a large one.

    python -m benchmarks.features [--clock wall|cpu]

The modules have been analysed. A request that follows the declaration, and not the file, takes
about as long in both.
"""

import argparse
import re
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory

from benchmarks.speed.client import Client
from benchmarks.speed.clocks import CLOCKS
from benchmarks.speed.editing import spread
from benchmarks.speed.workloads import main_module

_SIZES = (50, 500)
_PROBES = 60
_AT_A_PLACE = {
    "hover": ("hover", r"\$\w|\w(?=\w\()"),
    "completion after $": ("completion", r"\$"),
    "completion after /": ("completion", r"\w/(?=[\w@*])"),
    "completion after local:": ("completion", r"(?<!function )local:"),
    "completion of a word": ("completion", r"(?<=[ (])[a-z]{2}(?=[\w-]+\()"),
    "completion of nothing": ("completion", r"return "),
    "signatureHelp": ("signatureHelp", r"\w\("),
    "definition": ("definition", r"\$\w|\w(?=\w\()"),
    "documentHighlight": ("documentHighlight", r"\$\w|\w(?=\w\()"),
}
_OF_THE_DOCUMENT = ("documentSymbol", "foldingRange", "documentLink", "semanticTokens/full")


def measure(folder, functions, clock):
    """The times of each kind of request, in seconds."""
    path, text = folder / "module.xq", main_module(functions)
    document, times = {"textDocument": {"uri": path.as_uri()}}, {}
    with Client(folder, clock) as client:
        client.open(path, text)
        for title, (method, pattern) in _AT_A_PLACE.items():
            places = spread([found.end() for found in re.finditer(pattern, text)], _PROBES)
            times[title] = [client.ask(method, at) for at in places]
        screens = [
            {"start": {"line": line, "character": 0}, "end": {"line": line + 60, "character": 0}}
            for line in spread(range(text.count("\n")), _PROBES)
        ]
        times["inlayHint, 60 lines"] = [
            client.request("textDocument/inlayHint", document | {"range": each}) for each in screens
        ]
        for method in _OF_THE_DOCUMENT:
            times[method] = [client.request(f"textDocument/{method}", document) for _ in range(21)][
                1:
            ]
    return times


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--clock", choices=CLOCKS, default="wall")
    clock = CLOCKS[parser.parse_args().clock]
    with TemporaryDirectory() as folder:
        runs = [measure(Path(folder), functions, clock) for functions in _SIZES]
    print(f"{'median / p95 in ms':26}", *(f"{size:>6} functions" for size in _SIZES))
    for title in runs[0]:
        figures = [(median(run[title]), quantiles(run[title], n=20)[-1]) for run in runs]
        print(f"{title:26}", *(f"{1000 * mid:8.1f} /{1000 * high:6.1f}" for mid, high in figures))


if __name__ == "__main__":
    main()
