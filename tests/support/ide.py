"""Small projects with a `$0` cursor, for the editor features."""

from tests.support.data import PROJECT
from tests.support.workspace import NOWHERE, at_cursor, write_files
from xqtype.ide.completion.complete import Completer
from xqtype.ide.index import Index
from xqtype.workspace.configuration import Options
from xqtype.workspace.workspace import Workspace

LIBRARY_DTD = PROJECT / "examples/library.dtd"


def marked_module(marked, **options):
    """A module in memory, and the offset of its cursor."""
    text, offset = at_cursor(marked)
    workspace = Workspace(Options(**options))
    workspace.open(NOWHERE, text)
    return workspace.module(NOWHERE), offset


def marked_project(folder, files, **options):
    """The module that has the cursor, its offset, and an index of all the files."""
    [name] = [name for name, text in files.items() if "$0" in text]
    text, offset = at_cursor(files[name])
    write_files(folder, files | {name: text})
    workspace = Workspace(Options(**options))
    index = Index(workspace, lambda wait: list(workspace.files(folder)))
    return workspace.module(folder / name), offset, index


def complete(module, offset, index=None, is_unasked=False):
    return Completer(index).complete(module, offset, is_unasked)


def bracketed(text, spans):
    """The text with each span between « and »."""
    marks = sorted([(each.start, "«") for each in spans] + [(each.end, "»") for each in spans])
    for offset, mark in reversed(marks):
        text = text[:offset] + mark + text[offset:]
    return text
