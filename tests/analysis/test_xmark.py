"""The figures of the two papers, on XMark."""

import csv
from pathlib import Path

import pytest

from tests.support.cli import xqtype
from tests.support.data import shared_data
from tests.support.saxon import parsed, result_on

COMPARED = [
    f"{group}{n}" for group, last in zip("ABQ", (8, 8, 20), strict=True) for n in range(1, last + 1)
]


@pytest.fixture(scope="module")
def xmark():
    return shared_data("xmark")


def test_pruning_keeps_every_result_and_no_more_than_the_paper(xmark, tmp_path):
    source, output = xmark / "auction.xml", tmp_path / "pruned.xml"
    original, shares = parsed(source), {}
    for query in sorted(xmark.glob("queries/*.xq")):
        run = xqtype(
            "prune", source, "--query", query, "--schema", xmark / "auction.dtd", "-o", output
        )
        assert run.status == 0, run.err
        assert result_on(query, parsed(output)) == result_on(query, original), query.name
        shares[query.stem] = output.stat().st_size / source.stat().st_size
    assert len(shares) == 58
    assert sum(share < 0.05 for share in shares.values()) >= 47
    assert max(shares.values()) <= 0.274


def test_ids_from_the_doctype_still_lead_somewhere(xmark, tmp_path):
    source, output = tmp_path / "auction.xml", tmp_path / "pruned.xml"
    text = (xmark / "auction.xml").read_text().partition("?>")[2]
    source.write_text(f'<!DOCTYPE site SYSTEM "{xmark / "auction.dtd"}">{text}')
    queries = [xmark / "queries" / f"{name}.xq" for name in ("C4", "C5", "C6", "Q13")]
    assert (
        xqtype("prune", source, *[f"--query={each}" for each in queries], "-o", output).status == 0
    )
    original, pruned = parsed(source), parsed(output)
    for query in queries:
        assert result_on(query, pruned) == result_on(query, original) != ""


@pytest.mark.parametrize(("method", "least"), [("chains", 472), ("types", 253)])
def test_independence(method, least, xmark):
    queries = [f"--query={xmark / 'queries' / name}.xq" for name in COMPARED]
    options = "--schema", xmark / "auction.dtd", "--method", method, "--format", "json"
    pairs = xqtype("independence", *queries, "--update", xmark / "updates", *options).json
    proved = {
        (_stem(each["update"]), _stem(each["query"])) for each in pairs if each["independent"]
    }
    with (xmark / "conflicts.tsv").open() as file:
        conflicts = {(row["update"], row["query"]) for row in csv.DictReader(file, delimiter="\t")}
    assert (len(pairs), len(conflicts)) == (576, 96)
    assert proved.isdisjoint(conflicts)
    assert len(proved) >= least


def _stem(path):
    return Path(path).stem
