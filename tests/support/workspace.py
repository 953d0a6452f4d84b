"""Checks texts in memory, and sets up small projects."""

from pathlib import Path

from xqtype.infer.program import System
from xqtype.types.printing import show
from xqtype.workspace.configuration import Options
from xqtype.workspace.workspace import Workspace

NOWHERE = Path("/nowhere/query.xq")


def module_of(text, path=NOWHERE, **options):
    """The text as a module in a workspace of its own. The keywords are those of `Options`."""
    workspace = Workspace(Options(**options))
    workspace.open(path, text)
    return workspace.module(path)


def body_type(module, system=System.MUXQ):
    return module.inference(module.body, system).result


def shown_type(text, system=System.MUXQ, **options):
    """The type of a query's body, written with the query's prefixes."""
    module = module_of(text, **options)
    return show(body_type(module, system), module.context.prefixes)


def codes(module, hints=False):
    return [each.code for each in module.findings() if hints or each.severity.value != "hint"]


def at_cursor(marked):
    """A text without its `$0`, and the offset where that stood."""
    before, _, after = marked.partition("$0")
    return before + after, len(before)


def write_files(folder, files):
    """Write each text, or bytes, under its relative name."""
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder
