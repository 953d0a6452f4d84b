"""XMark's 576 pairs of a query and an update: how many each method proves, and how fast.

The peer is Saxon running the 36 queries once. Analysis is set against Saxon with the document
already parsed, and the whole command against a whole process that starts Saxon and parses it.

Run: python -m benchmarks.independence
"""

import csv
import json
import resource
import subprocess
import sys
import time

from tests.support.cli import XQTYPE
from tests.support.data import shared_data
from tests.support.footprints import verdicts
from tests.support.saxon import parsed, result_on
from xqtype.analysis.independence.verdicts import Method
from xqtype.workspace.configuration import Options
from xqtype.workspace.workspace import Workspace

GROUPS = {"A": 8, "B": 8, "Q": 20}
RUNS = 3
LEAST_PROVED = 450
SAXON = """
import sys
from tests.support.saxon import new_saxon
saxon = new_saxon()
document = saxon.parse_xml(xml_file_name=sys.argv[1])
for file in sys.argv[2:]:
    query = saxon.new_xquery_processor()
    query.set_context(xdm_item=document)
    assert query.run_query_to_string(query_file=file)
"""


def best(work):
    """The least CPU time of a few runs, that of child processes included, and the result."""

    def clock():
        return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    times = []
    for _ in range(RUNS):
        start = clock()
        result = work()
        times.append(clock() - start)
    return min(times), result


def analyse(queries, updates, schema, method):
    """From the files, with nothing remembered."""
    workspace = Workspace(Options(schema))
    return verdicts(
        *([workspace.module(each) for each in paths] for paths in (queries, updates)), method
    )


def run_command(queries, updates, schema, method):
    arguments = [f"--query={each}" for each in queries] + [f"--update={each}" for each in updates]
    options = [f"--schema={schema}", f"--method={method.value}", "--format=json"]
    output = subprocess.check_output([*XQTYPE, "independence", *arguments, *options])
    return {(each["update"], each["query"]) for each in json.loads(output) if each["independent"]}


def main():
    xmark = shared_data("xmark")

    def query(name):
        return xmark / "queries" / f"{name}.xq"

    queries = [query(f"{group}{n + 1}") for group, count in GROUPS.items() for n in range(count)]
    inputs = queries, sorted(xmark.glob("updates/*.xq")), xmark / "auction.dtd"
    with (xmark / "conflicts.tsv").open() as file:
        conflicts = {
            (str(xmark / "updates" / f"{row['update']}.xq"), str(query(row["query"])))
            for row in csv.DictReader(file, delimiter="\t")
        }
    harmless = len(queries) * len(inputs[1]) - len(conflicts)
    document = parsed(xmark / "auction.xml")
    saxon, _ = best(lambda: [result_on(each, document) for each in queries])
    peer = [sys.executable, "-c", SAXON, xmark / "auction.xml", *queries]
    process, _ = best(lambda: subprocess.run(peer, check=True))
    print(f"Saxon, in CPU time: {saxon:.2f} s for the queries, {process:.2f} s as a process")
    print(f"{'method':8}{'proved':>18}{'wrongly':>9}{'analysis':>18}{'whole command':>18}")
    is_met = True
    for method in Method:
        analysis, _ = best(lambda method=method: analyse(*inputs, method))
        command, proved = best(lambda method=method: run_command(*inputs, method))
        right, wrong = len(proved - conflicts), len(proved & conflicts)
        times = (analysis, saxon), (command, process)
        cells = [f"{own:.2f} s ({own / theirs:.2f}×)" for own, theirs in times]
        share = f"{right} of {harmless} ({right / harmless:.0%})"
        print(f"{method.value:8}{share:>18}{wrong:9}{cells[0]:>18}{cells[1]:>18}")
        is_met &= not wrong and analysis < saxon
        is_met &= method is Method.TYPES or right >= LEAST_PROVED
    sys.exit(0 if is_met else "a target is missed")


if __name__ == "__main__":
    main()
