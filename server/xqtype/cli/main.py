"""The `xqtype` command. Whatever happens, it ends with a message and a status."""

import gc
import io
import logging
import os
import sys
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

import click

from xqtype.cli.status import Status, complain
from xqtype.schema.errors import SchemaError
from xqtype.version import VERSION
from xqtype.workspace.configuration import ConfigurationError
from xqtype.workspace.files import FileError
from xqtype.workspace.stack import with_deep_stack

COMMANDS = (
    "check",
    "infer",
    "inline",
    "project",
    "prune",
    "independence",
    "match",
    "explain",
    "server",
)
"""Each is a module of this package with a click command named `command`, which may return a
`Status`. Only the one that runs is imported."""

logger = logging.getLogger(__name__)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"xqtype.cli.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:  # Left to click, this would look like errors in the input.
            return Status.CLOSED_PIPE


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, message="xqtype %(version)s")
def xqtype() -> None:
    """A type checker and language server for XQuery."""


def run(arguments: list[str]) -> int:
    """Run one command line on this thread, and return its exit status."""
    try:
        return int(xqtype.main(arguments, "xqtype", standalone_mode=False) or Status.OK)
    except click.ClickException as error:
        error.show()
    except (ConfigurationError, FileError, SchemaError, OSError) as error:
        complain(str(error))
    except click.Abort:
        return Status.INTERRUPTED
    except MemoryError:
        complain("there is not enough memory for this input")
    except Exception as error:
        logger.exception("The command failed")
        complain(f"internal error: {error!r}. XQTYPE_DEBUG=1 shows where it happened.")
    return Status.WRONG_CALL


def main() -> NoReturn:
    _prepare_process()
    try:
        status = with_deep_stack(lambda: run(sys.argv[1:]))
    except KeyboardInterrupt:
        status = Status.INTERRUPTED
    _exit(status)


def _prepare_process() -> None:
    # Trees and types come by the million, and few of them are garbage.
    gc.set_threshold(500_000, 10, 10)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if os.environ.get("XQTYPE_DEBUG"):
        logging.basicConfig(level=logging.WARNING)
    else:
        logging.getLogger().addHandler(logging.NullHandler())


def _exit(status: int) -> NoReturn:
    """Leave at once: freeing every tree first can take longer than the check did."""
    if multiprocessing := sys.modules.get("multiprocessing"):
        for child in multiprocessing.active_children():
            child.terminate()
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError, AttributeError):
            stream.flush()
    os._exit(status)
