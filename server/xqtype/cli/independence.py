"""`xqtype independence`."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path

import click

from xqtype.analysis.footprint.entry import module_footprint
from xqtype.analysis.independence.verdicts import Method, Query, Update, Verdict
from xqtype.cli.footprints import load_modules, query_option, report_syntax_errors
from xqtype.cli.inputs import PATH, dialect_option, folders_among, format_option, schema_option
from xqtype.cli.status import Status, printable
from xqtype.workspace.configuration import Options
from xqtype.workspace.workspace import Workspace

Verdicts = Mapping[Path, Mapping[Path, Verdict]]
"""By query, and then by update."""

_MOST_PAIRS_IN_A_LIST = 8


@click.command("independence")
@query_option
@click.option(
    "--update",
    "updates",
    required=True,
    multiple=True,
    type=PATH,
    metavar="PATH",
    help="An update, or a folder of them. It can be repeated.",
)
@schema_option
@dialect_option
@click.option(
    "--method",
    type=click.Choice([each.value for each in Method]),
    default=Method.CHAINS.value,
    help="`chains` compares whole paths, and `types` only the types at their ends.",
)
@format_option("text", "json")
def command(
    queries: tuple[Path, ...],
    updates: tuple[Path, ...],
    schema: Path | None,
    dialect: str | None,
    method: str,
    format_: str,
) -> Status:
    """Say for each query and update whether the update can change the query's result."""
    workspace = Workspace(Options(schema, dialect, folders=folders_among(queries + updates)))
    chosen = Method(method)
    readers, writers = load_modules(workspace, queries), load_modules(workspace, updates)
    forest = chosen.forest()
    changes = {path: Update(module_footprint(each, forest)) for path, each in writers.items()}
    verdicts = {}
    for path, module in readers.items():
        query = Query(module, module_footprint(module, forest), chosen)
        verdicts[path] = {name: query.against(update) for name, update in changes.items()}
    if format_ == "json":
        click.echo(json.dumps(list(_as_objects(verdicts)), indent=2))
    else:
        is_short = len(readers) * len(writers) <= _MOST_PAIRS_IN_A_LIST
        lines = _as_list(verdicts) if is_short else _as_matrix(verdicts, list(writers))
        click.echo(printable("\n".join(lines)))
    return report_syntax_errors(readers | writers)


def _as_objects(verdicts: Verdicts) -> Iterator[dict[str, object]]:
    for query, row in verdicts.items():
        for update, (independent, reason, _) in row.items():
            yield {
                "query": str(query),
                "update": str(update),
                "independent": independent,
                "reason": reason,
            }


def _as_list(verdicts: Verdicts) -> Iterator[str]:
    for query, row in verdicts.items():
        for update, verdict in row.items():
            if verdict.independent:
                yield f"{update} and {query} are independent: it {verdict.reason}"
            else:
                yield f"{update} may change {query}: it {verdict.reason}"


def _as_matrix(verdicts: Verdicts, updates: list[Path]) -> Iterator[str]:
    """The overlaps come first, so that the matrix is what stays on the screen."""
    pairs = [(update, row[update]) for update in updates for row in verdicts.values()]
    overlaps = [f"{update} {each.reason}" for update, each in pairs if not each.independent]
    yield from dict.fromkeys(overlaps)
    if overlaps:
        yield ""
    rows, columns = _short_names(list(verdicts)), _short_names(updates)
    if sum(len(each) + 1 for each in columns) > 90:
        yield from (f"{number:3}  {update}" for number, update in enumerate(updates, 1))
        yield ""
        columns = [str(number) for number in range(1, len(updates) + 1)]
    width = max(map(len, rows))
    yield " ".join([" " * width, *columns])
    for name, row in zip(rows, verdicts.values(), strict=True):
        marks = ("." if each.independent else "x" for each in row.values())
        cells = map(str.center, marks, map(len, columns))
        yield " ".join([name.ljust(width), *cells]).rstrip()
    proved = len(pairs) - len(overlaps)
    yield ""
    yield f"{proved} of {len(pairs)} pairs are independent (.), and {len(overlaps)} may not be (x)."


def _short_names(paths: list[Path]) -> list[str]:
    stems = [path.stem for path in paths]
    return stems if len(set(stems)) == len(stems) else list(map(str, paths))
