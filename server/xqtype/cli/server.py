"""`xqtype server`."""

import logging
from pathlib import Path

import click

from xqtype.cli.status import Status
from xqtype.workspace.configuration import Options
from xqtype.workspace.workspace import Workspace


@click.command("server")
@click.option("--stdio", is_flag=True, expose_value=False, help="The default, and the only way.")
@click.option("--clientProcessId", hidden=True, expose_value=False)  # VS Code adds this one.
def command() -> Status:
    """Run the language server on standard input and output."""
    from xqtype.lsp.features import create_server

    logging.basicConfig(level=logging.WARNING, force=True)
    server = create_server()
    _warm_up()
    try:
        server.serve_stdio()
    except SystemExit as exit_:
        return Status.ERRORS if exit_.code else Status.OK
    return Status.OK


def _warm_up() -> None:
    """Load the parse table and the catalog, which the first document would otherwise wait for."""
    workspace, path = Workspace(Options(dialect="w3c")), Path("/query.xq")
    workspace.open(path, "<a>{ count(1) }</a>")
    workspace.module(path).findings()
