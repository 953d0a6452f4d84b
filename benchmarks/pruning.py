"""Pruning XMark at scale: throughput against expat, peak memory, and what Saxon gains.

Every measurement is a process of its own, from start to end. Times are CPU times.

Run: python -m benchmarks.pruning [--sizes MB...] [--queries NAME...] [--folder DIR] [--no-saxon]
"""

import argparse
import filecmp
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from tests.support.data import shared_data

LEAST_RATIO, MOST_MEGABYTES = 0.4, 80

EXPAT = """
import sys
from xml.parsers import expat
parser = expat.ParserCreate()
parser.StartElementHandler = lambda name, attributes: None
parser.EndElementHandler = lambda name: None
parser.CharacterDataHandler = lambda text: None
parser.buffer_text = True
with open(sys.argv[1], "rb") as file:
    while chunk := file.read(1 << 18):
        parser.Parse(chunk)
parser.Parse(b"", True)
"""
SAXON = """
import sys
from tests.support.saxon import new_saxon
saxon = new_saxon()
query = saxon.new_xquery_processor()
query.set_context(xdm_item=saxon.parse_xml(xml_file_name=sys.argv[1]))
query.run_query_to_file(query_file=sys.argv[2], output_file_name=sys.argv[3])
"""
LISTS = (
    "africa|asia|australia|europe|namerica|samerica|"
    "categories|catgraph|people|open_auctions|closed_auctions"
)
KEY = re.compile(r'="(?:item|category|person|open_auction)\d+(?=")')


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    succeeded: bool

    def __str__(self):
        return f"{self.seconds:.1f} s, {self.megabytes:.0f} MB" if self.succeeded else "failed"


def measure(*arguments):
    """A child starts out with its parent's peak memory, so this process has to stay small."""
    process = subprocess.Popen([sys.executable, *map(str, arguments)], stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = status
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Usage(usage.ru_utime + usage.ru_stime, peak / 1e6, status == 0)


def scale(source, target, megabytes):
    """Repeat the members of each list, with new IDs in each copy."""
    copies = -(-megabytes * 10**6 // source.stat().st_size)
    tags = re.compile(f"<(/?)(?:{LISTS})>")
    with source.open() as lines, target.open("w") as file:
        members = None
        for line in lines:
            tag = tags.match(line)
            if members is not None and not tag:
                members.append(line)
                continue
            if members:
                text = "".join(members)
                file.write(text)
                file.writelines(KEY.sub(rf"\g<0>_{copy}", text) for copy in range(1, copies))
            members = [] if tag and not tag[1] else None
            file.write(line)


def report(document, query, with_saxon):
    """Print one row, and say whether it meets the targets."""
    pruned, before, after = (document.with_name(each) for each in ("pruned.xml", "1.out", "2.out"))
    schema = shared_data("xmark", "auction.dtd")
    expat = measure("-c", EXPAT, document)
    own = measure(
        "-m", "xqtype", "prune", document, "--query", query, "--schema", schema, "-o", pruned
    )
    if not own.succeeded:
        sys.exit(f"pruning for {query.name} failed")
    size, ratio = document.stat().st_size, expat.seconds / own.seconds
    cells = [
        f"{pruned.stat().st_size / size:.2%}",
        own,
        f"{size / own.seconds / 1e6:.0f} MB/s",
        f"{ratio:.2f}×",
    ]
    if with_saxon:
        runs = (
            measure("-c", SAXON, document, query, before),
            measure("-c", SAXON, pruned, query, after),
        )
        if all(run.succeeded for run in runs) and not filecmp.cmp(before, after, shallow=False):
            sys.exit(f"pruning changed the result of {query.name}")
        cells += runs
    print(_row(query.stem, *cells), flush=True)
    return ratio >= LEAST_RATIO and own.megabytes < MOST_MEGABYTES


def _row(*cells):
    return "".join(
        f"{cell!s:>{width}}" for cell, width in zip(cells, (6, 8, 16, 10, 10, 19, 19), strict=False)
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[100, 1000], metavar="MB")
    parser.add_argument("--queries", nargs="+", default=["Q1", "D2", "Q14"], metavar="NAME")
    parser.add_argument("--folder", help="where the documents are written, and then deleted")
    parser.add_argument("--no-saxon", action="store_true", help="it needs gigabytes of memory")
    options, is_met = parser.parse_args(), True
    with tempfile.TemporaryDirectory(dir=options.folder) as folder:
        document = Path(folder) / "auction.xml"
        for megabytes in options.sizes:
            scale(shared_data("xmark", "auction.xml"), document, megabytes)
            print(f"XMark at {document.stat().st_size / 1e6:.0f} MB")
            print(
                _row("query", "kept", "prune", "speed", "to expat", "Saxon, whole", "Saxon, pruned")
            )
            for name in options.queries:
                query = shared_data("xmark", "queries", f"{name}.xq")
                is_met &= report(document, query, not options.no_saxon)
    sys.exit(0 if is_met else "a target is missed")


if __name__ == "__main__":
    main()
