"""`xqtype infer`."""

import json
from pathlib import Path

import click

from xqtype.cli.batch import check_file
from xqtype.cli.inputs import (
    PATH,
    dialect_option,
    folders_among,
    format_option,
    load_module,
    query_files,
    schema_option,
)
from xqtype.cli.report import echo_entry
from xqtype.cli.status import Status, complain, printable
from xqtype.ide.hover import SYSTEM_NAMES
from xqtype.infer.facts import Inference
from xqtype.infer.program import System
from xqtype.types.printing import Prefixes, show
from xqtype.workspace.configuration import Options
from xqtype.workspace.files import FileError
from xqtype.workspace.module import Module
from xqtype.workspace.workspace import Workspace

_LONGEST_TYPE = 2000

Inferences = dict[System, Inference]


@click.command("infer")
@click.argument("paths", nargs=-1, required=True, type=PATH, metavar="FILE...")
@schema_option
@dialect_option
@format_option("text", "json")
def command(
    paths: tuple[Path, ...], schema: Path | None, dialect: str | None, format_: str
) -> Status:
    """Print the type of each query's result, in each type system."""
    workspace = Workspace(Options(schema, dialect, folders=folders_among(paths)))
    status, objects = Status.OK, []
    for path in query_files(workspace, paths):
        try:
            module = load_module(workspace, path)
        except FileError:
            module = None
        inferences = _infer(module) if module else {}
        if format_ == "json":
            objects.append(_as_object(path, inferences))
        elif module:
            click.echo(_as_text(path, inferences, module))
        status = max(status, _report_errors(workspace, path))
    if format_ == "json":
        click.echo(json.dumps(objects, indent=2))
    return status


def _infer(module: Module) -> Inferences:
    if module.body is None or module.parsed.all_errors():
        return {}
    return {system: found for system in System if (found := module.inference(module.body, system))}


def _report_errors(workspace: Workspace, path: Path) -> Status:
    outcome = check_file(workspace, path)
    if outcome.failure:
        complain(outcome.failure)
    for entry in outcome.entries:
        if entry.severity == "error":
            echo_entry(entry, err=True)
    return outcome.status


def _as_object(path: Path, inferences: Inferences) -> dict[str, object]:
    types = {system: show(inference.result) for system, inference in inferences.items()}
    return {
        "file": str(path),
        **{system.value: types.get(system) for system in System},
        "widened": any(inference.widened for inference in inferences.values()),
    }


def _as_text(path: Path, inferences: Inferences, module: Module) -> str:
    if not inferences:
        reason = "a syntax error" if module.parsed.all_errors() else "no query body"
        return printable(f"{path}\n  no type: it has {reason}")
    prefixes = module.context.prefixes
    rows = [_row(system, inference, prefixes) for system, inference in inferences.items()]
    return printable("\n".join([str(path), *rows]))


def _row(system: System, inference: Inference, prefixes: Prefixes) -> str:
    shown = show(inference.result, prefixes, _LONGEST_TYPE)
    return f"  {SYSTEM_NAMES[system]:6}  {shown}{'  (widened)' * inference.widened}"
