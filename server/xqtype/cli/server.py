"""`xqtype server`."""

import gc
import logging

import click

from xqtype.cli.status import Status


@click.command("server")
@click.option("--stdio", is_flag=True, expose_value=False, help="The default, and the only way.")
@click.option("--clientProcessId", hidden=True, expose_value=False)  # VS Code adds this one.
def command() -> Status:
    """Run the language server on standard input and output."""
    from xqtype.lsp.features import create_server

    logging.basicConfig(level=logging.WARNING, force=True)
    server = create_server()
    gc.freeze()  # What has been imported stays, so no collection need look at it again.
    try:
        server.serve_stdio()
    except SystemExit as exit_:
        return Status.ERRORS if exit_.code else Status.OK
    return Status.OK
