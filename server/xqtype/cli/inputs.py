"""The options and the arguments that several commands take."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import click

from xqtype.workspace.configuration import DIALECT_NAMES
from xqtype.workspace.disk import canonical
from xqtype.workspace.module import Module
from xqtype.workspace.workspace import Workspace

Command = TypeVar("Command", bound=Callable[..., Any])

PATH = click.Path(path_type=Path, readable=False)
"""Whether it can be read is found out by reading it, so that every command says the same."""

schema_option = click.option(
    "--schema",
    type=PATH,
    metavar="F",
    help="The data's schema: a .dtd, .xsd, .rng or .rnc file, or a sample .xml document.",
)
dialect_option = click.option(
    "--dialect", type=click.Choice(DIALECT_NAMES), help="The engine that the code is written for."
)


def format_option(*formats: str) -> Callable[[Command], Command]:
    """`--format`, passed as `format_`. The first is the default."""
    return click.option(
        "--format",
        "format_",
        type=click.Choice(formats),
        default=formats[0],
        help="How to write the results.",
    )


def folders_among(paths: Iterable[Path]) -> tuple[Path, ...]:
    return tuple(canonical(path) for path in paths if os.path.isdir(path))


def query_files(workspace: Workspace, paths: Iterable[Path]) -> list[Path]:
    """Each file once, named as the user would name it. A folder stands for its XQuery files."""
    found: dict[Path, Path] = {}
    for given in paths:
        real = canonical(given)
        if not os.path.isdir(given):
            found.setdefault(real, given)
            continue
        if error := workspace.configuration_error(real):
            raise error
        for path in workspace.files(real):
            found.setdefault(canonical(path), given / path.relative_to(real))
    return list(found.values())


def load_module(workspace: Workspace, path: Path) -> Module:
    """Raises an error that `main` reports, if the file, its settings or their schema is broken."""
    module = workspace.module(path)
    if error := workspace.configuration_error(module.path.parent):
        raise error
    for problem in module.data.get().problems:
        if problem.fatal and problem.cause is None:
            raise problem.error
    return module
