"""Runs the command line."""

import io
import json
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from xqtype.cli.main import run

XQTYPE = [sys.executable, "-m", "xqtype"]


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def xqtype(*arguments):
    """One command, in this process."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = run([str(each) for each in arguments])
    return Run(status, out.getvalue(), err.getvalue())
