"""`xqtype explain`."""

import sys

import click

from xqtype.checks.registry import RULES, explain
from xqtype.cli.status import Status, complain
from xqtype.core.spelling import did_you_mean, nearest


@click.command("explain")
@click.argument("code", required=False)
def command(code: str | None) -> Status:
    """Explain the code of a finding, such as dead-path or XPTY0004, or else list them all."""
    if code is None:
        width = max(map(len, RULES))
        click.echo("\n".join(f"{rule.code:{width}}  {rule.summary}" for rule in RULES.values()))
        return Status.OK
    text = explain(code)
    if text is None:
        advice = did_you_mean(nearest(code, RULES)) or " `xqtype explain` lists them all."
        complain(f"there is no rule `{code}`.{advice}")
        return Status.WRONG_CALL
    if sys.stdout.isatty():
        from rich.console import Console
        from rich.markdown import Markdown

        Console().print(Markdown(text))
    else:
        click.echo(text, nl=False)
    return Status.OK
