"""Measures xqtype on the W3C test suites for XQuery 3.1 and the Update Facility.

    python benchmarks/conformance.py                   the table
    python benchmarks/conformance.py --misses type     and the cases that one row misses
    python benchmarks/conformance.py --only prod-Cast  on the sets or cases with such a name

Each query is checked as `xqtype check` would, with the modules that it imports.
"""

import argparse
import json
import tomllib
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.data import DATA, PROJECT
from xqtype.checks.findings import Finding, Severity
from xqtype.infer.program import System
from xqtype.types import xs
from xqtype.types.algebra import derivatives
from xqtype.types.model import AnyItem, Array, Atomic, Function, Item, Kind, Map, Node, Type
from xqtype.types.names import XS, NameTest, QName
from xqtype.types.printing import show
from xqtype.workspace.configuration import Options
from xqtype.workspace.module import Module
from xqtype.workspace.stack import with_deep_stack
from xqtype.workspace.workspace import Workspace

EXCUSES = PROJECT / "tests" / "conformance" / "excused.toml"
SUITES = {"XQuery 3.1": "cases.jsonl", "Update": "update-cases.jsonl"}

_SHARE = 200


@dataclass(frozen=True)
class Outcome:
    """What a case expects, and what xqtype said."""

    name: str
    query: str
    expect: str
    codes: tuple[str, ...]
    errors: tuple[tuple[str, str], ...]
    """The code and the message of each."""
    crashed: bool
    has_items: bool
    unsound: str | None
    """The type that leaves out what Saxon returned."""

    @property
    def has_right_code(self) -> bool:
        return any(code in self.codes for code, _ in self.errors)

    @property
    def wrong_codes(self) -> list[str]:
        return [code for code, _ in self.errors if code not in self.codes]


@dataclass(frozen=True)
class Row:
    title: str
    applies: Callable[[Outcome], bool]
    missed: Callable[[Outcome], bool]
    counts_misses: bool
    """Whether the figure is the share of misses, and not of hits."""

    def misses(self, outcomes: Iterable[Outcome]) -> list[Outcome]:
        return [each for each in outcomes if self.applies(each) and self.missed(each)]

    def figure(self, outcomes: Sequence[Outcome]) -> str:
        total, misses = sum(map(self.applies, outcomes)), len(self.misses(outcomes))
        count = misses if self.counts_misses else total - misses
        return f"{count} of {total} ({count / total:.2%})" if total else "no cases"


def _finding(title: str, applies: Callable[[Outcome], bool]) -> Row:
    return Row(title, applies, lambda case: not case.has_right_code, counts_misses=False)


ROWS = {
    "valid": Row(
        "Valid cases given an error",
        lambda case: case.expect == "valid",
        lambda case: bool(case.errors),
        counts_misses=True,
    ),
    "syntax": _finding(
        "Syntax errors found", lambda case: case.expect == "static" and "XPST0003" in case.codes
    ),
    "static": _finding(
        "Other static errors, with the right code",
        lambda case: case.expect == "static" and "XPST0003" not in case.codes,
    ),
    "type": _finding("Type errors, with the right code", lambda case: case.expect == "type"),
    "items": Row(
        "Cases whose items lie outside an inferred type",
        lambda case: case.has_items,
        lambda case: case.unsound is not None,
        counts_misses=True,
    ),
    "dynamic": Row(
        "Dynamic-error cases given a static error",
        lambda case: case.expect == "dynamic",
        lambda case: any(code[2:4] == "ST" for code in case.wrong_codes),
        counts_misses=True,
    ),
    "other": Row(
        "Dynamic-error cases given any unexpected error",
        lambda case: case.expect == "dynamic",
        lambda case: bool(case.wrong_codes),
        counts_misses=True,
    ),
    "crash": Row("Internal errors", lambda _: True, lambda case: case.crashed, counts_misses=True),
}


def measure(suite: Path, only: str = "") -> list[Outcome]:
    """Check the cases of a suite whose name or set holds `only`, on every core."""
    cases = [json.loads(line) for line in suite.read_text("utf-8").split("\n") if line]
    cases = [case for case in cases if only in case["name"] or only in case["set"]]
    shares = [cases[start : start + _SHARE] for start in range(0, len(cases), _SHARE)]
    # Not forked: under pytest the parent may hold Saxon's threads.
    pool = ProcessPoolExecutor(mp_context=get_context("spawn"))
    with TemporaryDirectory() as folder, pool:
        judge = partial(_judge_all, Path(folder, "query.xq"), suite.with_name("files"))
        return [outcome for share in pool.map(judge, shares) for outcome in share]


def excuses() -> dict[str, str]:
    """Why a case is missed, by its name."""
    groups = tomllib.loads(EXCUSES.read_text("utf-8"))["excuse"]
    return {name: group["reason"] for group in groups for name in group["cases"]}


def _judge_all(path: Path, files: Path, cases: list[dict]) -> list[Outcome]:
    return with_deep_stack(lambda: [_judge(path, files, case) for case in cases])


def _judge(path: Path, files: Path, case: dict) -> Outcome:
    options = Options(
        dialect="w3c",
        module_locations=_locations(files, case.get("modules", [])),
        schema_locations=_locations(files, case.get("schemas", [])),
    )
    workspace = Workspace(options)
    workspace.open(path, case["query"])
    module = workspace.module(path)
    findings = _findings_with_imports(module)
    items = case.get("items")
    return Outcome(
        case["name"],
        case["query"],
        case["expect"],
        tuple(case.get("codes", ())),
        tuple((each.code, each.message) for each in findings if each.severity is Severity.ERROR),
        any(each.code == "internal-error" for each in findings),
        items is not None,
        None if items is None else _unsound_type(module, items),
    )


def _locations(files: Path, imports: list[dict]) -> dict[str, tuple[Path, ...]]:
    locations = defaultdict(tuple)
    for each in imports:
        locations[each["uri"] or ""] += (files / each["file"],)
    return dict(locations)


def _findings_with_imports(main: Module) -> list[Finding]:
    modules = [main]
    for module in modules:
        imported = {each for found in module.imports.values() for each in found if each}
        modules += imported.difference(modules)
    return [finding for module in modules for finding in module.findings()]


def _unsound_type(module: Module, items: list[str]) -> str | None:
    for system in (System.W3C, System.MUXQ):
        inference = module.inference(module.body, system) if module.body else None
        if inference is None or not _holds(inference.result, items):
            shown = show(inference.result, limit=200) if inference else "no type"
            return f"{system.value}: {shown}, but Saxon returned {', '.join(items[:12]) or '()'}"
    return None


def _holds(type_: Type, items: list[str]) -> bool:
    """Whether some value of the type has such items. The suite does not give their content."""
    remainders = {type_}
    for item in items:
        remainders = {
            rest for each in remainders for first, rest in derivatives(each) if _admits(first, item)
        }
    return any(each.low == 0 for each in remainders)


@cache
def _admits(type_: Item, item: str) -> bool:
    kind, _, name = item.removesuffix(")").partition("(")
    match type_:
        case Atomic() if item.startswith("xs:"):
            return xs.BY_NAME[QName(XS, item.removeprefix("xs:"))].derives_from(type_.type)
        case Node(kind=Kind.NODE):
            return any(kind == each.value for each in Kind)
        case Node() if kind == type_.kind.value:
            uri, _, local = name.removeprefix("Q{").rpartition("}")
            return not name or type_.name.covers(NameTest(uri, local))
        case Map():
            return kind == "map"
        case Array():
            return kind == "array"
        case Function():
            return kind in ("function", "map", "array")
    return isinstance(type_, AnyItem)


def _print_table(results: dict[str, list[Outcome]]) -> None:
    excused = excuses()
    columns = dict(results)
    for title, outcomes in results.items():
        if len(kept := [each for each in outcomes if each.name not in excused]) < len(outcomes):
            columns[f"{title}, less {len(outcomes) - len(kept)} excused"] = kept
    table = [["", *columns], *([r.title, *map(r.figure, columns.values())] for r in ROWS.values())]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    table.insert(1, ["-" * width for width in widths])
    for cells in table:
        print("|", " | ".join(map(str.ljust, cells, widths)), "|")


def _print_misses(row: Row, outcomes: list[Outcome]) -> None:
    excused = excuses()
    for case in row.misses(outcomes):
        print(f"\n{case.name} expects {' or '.join(case.codes) or 'no error'}")
        if case.name in excused:
            print(f"  excused: {excused[case.name]}")
            continue
        print(f"  {' '.join(case.query.split())[-300:]}")
        for code, message in case.errors[:2]:
            print(f"  {code}: {message}")
        if case.unsound:
            print(f"  {case.unsound}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--misses", nargs="+", default=[], choices=ROWS, help="rows to list")
    parser.add_argument("--only", default="", metavar="TEXT", help="part of a set's or case's name")
    arguments = parser.parse_args()
    if not (DATA / "qt3").is_dir():
        parser.error(f"{DATA / 'qt3'} is missing: point XQTYPE_TEST_DATA at the public test data")
    results = {
        title: measure(DATA / "qt3" / name, arguments.only) for title, name in SUITES.items()
    }
    for key in arguments.misses:
        print(f"\n## {ROWS[key].title}")
        _print_misses(ROWS[key], [each for outcomes in results.values() for each in outcomes])
    print()
    _print_table(results)


if __name__ == "__main__":
    main()
