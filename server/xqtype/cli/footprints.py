"""What the commands that work from footprints have in common."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import click

from xqtype.cli.inputs import PATH, load_module, query_files
from xqtype.cli.status import Status, complain
from xqtype.core.directives import SchemaDirective
from xqtype.syntax.lines import LineIndex
from xqtype.workspace.module import Module
from xqtype.workspace.workspace import Workspace

query_option = click.option(
    "--query",
    "queries",
    required=True,
    multiple=True,
    type=PATH,
    metavar="PATH",
    help="A query, or a folder of them. It can be repeated.",
)


def load_modules(workspace: Workspace, paths: Iterable[Path]) -> dict[Path, Module]:
    """Raises an error that `main` reports, if there is no file or a schema is broken."""
    paths = list(paths)
    modules = {path: load_module(workspace, path) for path in query_files(workspace, paths)}
    if not modules:
        raise click.UsageError(f"There is no XQuery file in {', '.join(map(str, paths))}.")
    notes: dict[str, None] = {}
    for module in modules.values():
        data = module.data.get()
        for problem in data.problems:
            if problem.fatal and isinstance(problem.cause, SchemaDirective):
                raise problem.error
            notes[f"warning: {problem.error}"] = None
        for each in data.attachments:
            if each.grammar.origin.guessed:
                title = each.grammar.origin.title
                notes[f"note: {title} only suggests a schema, so nothing is assumed"] = None
    for note in notes:
        complain(note)
    return modules


def report_syntax_errors(modules: Mapping[Path, Module]) -> Status:
    """Other errors are left to `check`: the footprint grows to cover what they hide."""
    status = Status.OK
    for path, module in modules.items():
        for error in module.parsed.all_errors():
            line, column = LineIndex(module.text).position(error.start)
            complain(f"{path}:{line + 1}:{column + 1}: error[{error.code}]: {error.message}")
            status = Status.ERRORS
    return status
