"""`xqtype prune`."""

import os
import stat
from collections.abc import Sequence
from pathlib import Path

import click

from xqtype.cli.footprints import load_modules, query_option, report_syntax_errors
from xqtype.cli.inputs import PATH, dialect_option, folders_among, schema_option
from xqtype.cli.pruning import STANDARD, Task, run_tasks
from xqtype.cli.status import Status, complain, printable
from xqtype.workspace.configuration import Options
from xqtype.workspace.workspace import Workspace


@click.command("prune")
@click.argument("documents", nargs=-1, required=True, type=PATH, metavar="DOCUMENT...")
@query_option
@schema_option
@dialect_option
@click.option(
    "-o",
    "--output",
    metavar="OUT",
    default=str(STANDARD),
    help="The file to write, or for several documents the folder. By default, standard output.",
)
@click.option(
    "-j",
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="How many documents to prune at once. By default, as many as pays.",
)
def command(
    documents: tuple[Path, ...],
    queries: tuple[Path, ...],
    schema: Path | None,
    dialect: str | None,
    output: str,
    jobs: int | None,
) -> Status:
    """Drop from documents all that the queries do not read. `-` is standard input."""
    workspace = Workspace(Options(schema, dialect, folders=folders_among(queries)))
    modules = load_modules(workspace, queries)
    if status := report_syntax_errors(modules):
        return status
    tasks = _tasks(list(dict.fromkeys(documents)), output)
    attached = [each for module in modules.values() for each in module.data.get().attachments]
    schemas = [file for each in attached for file in each.grammar.files]
    _protect([*documents, *modules, *schemas, *filter(None, [schema])], tasks)
    told: set[str] = set()
    for outcome in run_tasks(workspace, list(modules), tasks, jobs):
        for note in outcome.notes:
            if note not in told:
                told.add(note)
                complain(f"note: {outcome.name}: {note}")
        if outcome.status:
            complain(outcome.message)
        else:
            click.echo(printable(outcome.message), err=True)
        status = max(status, outcome.status)
    return status


def _tasks(documents: Sequence[Path], output: str) -> list[Task]:
    """In a folder, documents keep their names and the folders that tell them apart."""
    target = Path(output)
    if len(documents) == 1 and not (os.path.isdir(target) or output.endswith(("/", os.sep))):
        return [Task(documents[0], target)]
    if STANDARD in documents:
        raise click.UsageError("Standard input must be the only document, and -o a file.")
    if target == STANDARD or (os.path.exists(target) and not os.path.isdir(target)):
        raise click.UsageError("For several documents, -o must name a folder.")
    paths = {Path(os.path.abspath(each)): each for each in documents}
    common = os.path.commonpath([path.parent for path in paths])
    return [Task(given, target / path.relative_to(common), True) for path, given in paths.items()]


def _protect(inputs: Sequence[Path], tasks: Sequence[Task]) -> None:
    identities = set(map(_identity, inputs)) - {None}
    for task in tasks:
        if task.output != STANDARD and _identity(task.output) in identities:
            raise click.UsageError(f"{task.output} is an input, and pruning would overwrite it.")


def _identity(path: Path) -> tuple[int, int] | None:
    """What tells a file from others, whatever name it goes by."""
    try:
        found = os.stat(0 if path == STANDARD else path)
    except (OSError, ValueError):
        return None
    return (found.st_dev, found.st_ino) if stat.S_ISREG(found.st_mode) else None
