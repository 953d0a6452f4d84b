"""`xqtype match`."""

import json
from pathlib import Path

import click

from xqtype.cli.inputs import PATH, format_option
from xqtype.cli.status import Status, complain, printable
from xqtype.schema.errors import SchemaError


@click.command("match")
@click.argument("documents", nargs=-1, required=True, type=PATH, metavar="DOCUMENT...")
@click.option("--schema", required=True, type=PATH, metavar="XSD", help="The documents' schema.")
@click.option(
    "--for",
    "loop",
    metavar="XPATH",
    help="Evaluate --select from each of these nodes, and match its result as one sequence.",
)
@click.option("--select", required=True, metavar="XPATH", help="The nodes to match.")
@click.option(
    "--case",
    "cases",
    required=True,
    multiple=True,
    metavar="TYPE",
    help="A sequence type. Repeat it for each case, in order.",
)
@format_option("text", "json")
def command(
    documents: tuple[Path, ...],
    schema: Path,
    loop: str | None,
    select: str,
    cases: tuple[str, ...],
    format_: str,
) -> Status:
    """Count which typeswitch case the nodes of validated documents take."""
    from xqtype.analysis.matching.counting import count_cases
    from xqtype.analysis.matching.selecting import SelectionError
    from xqtype.schema.xsd.validation import Validator

    validator = Validator(schema)
    for warning in validator.grammar.warnings:
        complain(f"warning: {warning}")
    try:
        counts = count_cases(validator, documents, cases, select, loop)
    except SelectionError as error:
        complain(str(error))
        return Status.WRONG_CALL
    except SchemaError as error:
        complain(str(error))
        return Status.ERRORS if all(map(Path.is_file, documents)) else Status.WRONG_CALL
    rows = list(zip([*cases, "default"], counts, strict=True))
    if format_ == "json":
        click.echo(json.dumps([{"case": case, "count": count} for case, count in rows], indent=2))
    else:
        width = len(str(max(counts)))
        click.echo("\n".join(f"{count:{width}}  {printable(case)}" for case, count in rows))
    return Status.OK
