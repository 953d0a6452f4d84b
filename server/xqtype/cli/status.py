"""How a command ends, and what it says on standard error."""

import re
from enum import IntEnum

import click

_UNPRINTABLE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


class Status(IntEnum):
    OK = 0
    ERRORS = 1
    """In the input."""
    WRONG_CALL = 2
    """Or a wrong configuration or schema."""
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def complain(message: str) -> None:
    click.echo(f"xqtype: {printable(message)}", err=True)


def printable(text: str) -> str:
    """Text from a file must not steer the terminal."""
    return _UNPRINTABLE.sub("\ufffd", text)
