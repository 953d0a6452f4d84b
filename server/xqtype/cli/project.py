"""`xqtype project`."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import click

from xqtype.analysis.footprint.documents import CONTEXT
from xqtype.analysis.footprint.entry import module_footprint
from xqtype.analysis.footprint.model import Footprint
from xqtype.analysis.footprint.places import Forest
from xqtype.analysis.projection.doctype import read_dtd_file
from xqtype.analysis.projection.dtd import show_dtd
from xqtype.analysis.projection.outline import Outline
from xqtype.analysis.projection.projector import Need, Projector, projectors, reason_to_keep_all
from xqtype.analysis.projection.tree import show_projectors
from xqtype.cli.footprints import load_modules, report_syntax_errors
from xqtype.cli.inputs import PATH, dialect_option, folders_among, format_option, schema_option
from xqtype.cli.status import Status, complain, printable
from xqtype.workspace.configuration import Options
from xqtype.workspace.module import Module
from xqtype.workspace.workspace import Workspace


@click.command("project")
@click.argument("queries", nargs=-1, required=True, type=PATH, metavar="QUERY...")
@schema_option
@dialect_option
@format_option("text", "dtd")
def command(
    queries: tuple[Path, ...], schema: Path | None, dialect: str | None, format_: str
) -> Status:
    """Show which parts of their documents some queries read."""
    workspace = Workspace(Options(schema, dialect, folders=folders_among(queries)))
    modules = load_modules(workspace, queries)
    if status := report_syntax_errors(modules):
        return status
    forest = Forest()
    footprints = [module_footprint(module, forest) for module in modules.values()]
    if format_ == "dtd":
        text = "\n\n".join(_as_dtds(footprints, forest, modules.values()))
    else:
        text = show_projectors(footprints)
    click.echo(printable(text))
    return Status.OK


def _as_dtds(
    footprints: Sequence[Footprint], forest: Forest, modules: Iterable[Module]
) -> Iterator[str]:
    files = {
        each.document: each.grammar.files[0]
        for module in modules
        for each in module.data.get().attachments
        if each.grammar.language == "dtd"
    }
    if not files:
        raise click.UsageError("--format dtd needs a schema that is a DTD.")
    found = projectors(footprints)
    if reason := reason_to_keep_all(footprints):
        complain(f"note: all is kept, since {reason}")
    if reason or not found:
        tops = [forest.top(CONTEXT, schema) for schema in files]
        found = {top: Projector({top: Need.WHOLE} if reason else {}) for top in tops}
    for top, projector in found.items():
        title = top.document.title
        if top.schema not in files:
            raise click.UsageError(f"--format dtd: no DTD has the root of {title}.")
        dtd = show_dtd(read_dtd_file(files[top.schema]), Outline(projector.with_root(top)))
        yield f"<!-- What is kept of {title.replace('--', '- -')} -->\n{dtd}"
