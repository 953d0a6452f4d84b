"""`xqtype check`."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import click

from xqtype.cli.batch import check_files
from xqtype.cli.formats import FORMATS
from xqtype.cli.inputs import (
    PATH,
    dialect_option,
    folders_among,
    format_option,
    query_files,
    schema_option,
)
from xqtype.cli.report import Entry, echo_entry
from xqtype.cli.status import Status, complain
from xqtype.workspace.configuration import Options
from xqtype.workspace.disk import canonical
from xqtype.workspace.workspace import Workspace


@click.command("check")
@click.argument("paths", nargs=-1, type=PATH, metavar="[PATH]...")
@schema_option
@dialect_option
@click.option("--strict", is_flag=True, help="Make an error of anything that may fail.")
@format_option("text", *FORMATS)
@click.option("--hints", is_flag=True, help="Show hints too. JSON always has them.")
@click.option("--force-exclude", is_flag=True, help="Apply `exclude` to files named here too.")
@click.option("--jobs", type=click.IntRange(1), metavar="N", help="How many processes to use.")
def command(
    paths: tuple[Path, ...],
    schema: Path | None,
    dialect: str | None,
    strict: bool,
    format_: str,
    hints: bool,
    force_exclude: bool,
    jobs: int | None,
) -> Status:
    """Report the mistakes in files and folders, or else in this folder."""
    paths = paths or (Path(),)
    workspace = Workspace(Options(schema, dialect, strict, folders=folders_among(paths)))
    files = query_files(workspace, paths)
    if force_exclude:
        files = [each for each in files if not _is_excluded(workspace, canonical(each))]
    outcomes = list(check_files(workspace, files, jobs))
    found = [entry for outcome in outcomes for entry in outcome.entries]
    shown = [each for each in found if hints or format_ == "json" or each.severity != "hint"]
    failures = [outcome.failure for outcome in outcomes if outcome.failure]
    for failure in failures:
        complain(failure)
    if format_ == "text":
        for entry in shown:
            echo_entry(entry)
        if len(failures) < len(files) or not files:
            click.echo(_summary(len(files) - len(failures), found, hints))
    else:
        click.echo(FORMATS[format_](shown), nl=False)
    return max((outcome.status for outcome in outcomes), default=Status.OK)


def _is_excluded(workspace: Workspace, path: Path) -> bool:
    return bool(workspace.configuration(path.parent).exclude.verdict(path))


def _summary(files: int, found: Sequence[Entry], hints_shown: bool) -> str:
    if not files:
        return "There are no XQuery files to check."
    counts = Counter(entry.severity for entry in found)
    nouns = {"error": "error", "warning": "warning", "info": "note", "hint": "hint"}
    parts = [
        _counted(counts[severity], noun) for severity, noun in nouns.items() if counts[severity]
    ]
    advice = " (shown by --hints)" if counts["hint"] and not hints_shown else ""
    return f"Checked {_counted(files, 'file')}: {', '.join(parts) or 'nothing to report'}{advice}."


def _counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
