"""`xqtype inline`."""

import sys
from dataclasses import dataclass, field
from pathlib import Path

import click

from xqtype.cli.batch import check_file
from xqtype.cli.inputs import PATH, dialect_option, load_module, schema_option
from xqtype.cli.report import echo_entry
from xqtype.cli.status import Status, complain
from xqtype.core.declarations import Symbol
from xqtype.ide.recheck import rechecked
from xqtype.refactor.action import RefusalError
from xqtype.refactor.edits import Edit
from xqtype.refactor.inlining.module import inlining_at, starting_calls
from xqtype.refactor.inlining.removal import removing, unused
from xqtype.syntax.lines import LineIndex
from xqtype.syntax.tree import Span
from xqtype.workspace.configuration import Options
from xqtype.workspace.module import Module
from xqtype.workspace.workspace import Workspace


@click.command("inline")
@click.argument("path", type=PATH, metavar="FILE")
@schema_option
@dialect_option
@click.option("--write", is_flag=True, help="Change the file, and print nothing.")
@click.option("--remove-unused", is_flag=True, help="Remove the originals that nothing calls.")
def command(
    path: Path, schema: Path | None, dialect: str | None, write: bool, remove_unused: bool
) -> Status:
    """Inline the calls of structurally recursive functions, for the types of their arguments."""
    workspace = Workspace(Options(schema, dialect))
    original = load_module(workspace, path)
    outcome = check_file(workspace, path)
    for entry in outcome.entries:
        if entry.severity == "error":
            echo_entry(entry, err=True)
    if outcome.status is Status.WRONG_CALL:
        return outcome.status
    if original.parsed.all_errors():
        complain(f"{path}: nothing is inlined in a module with a syntax error")
        text = original.text
    else:
        text = _inlined(path, original, remove_unused)
    if not write:
        _print(original, text)
    elif text != original.text:
        original.file.rewrite(text)
    return outcome.status


@dataclass(slots=True)
class _Rewriting:
    module: Module
    replaced: set[Symbol] = field(default_factory=set)
    """The functions that the new code stands in for."""
    history: list[list[Edit]] = field(default_factory=list)

    def inline(self, name: Span) -> None:
        """The call whose name had this span at first. Raises `RefusalError`."""
        offset = name.start
        for edits in self.history:
            offset += sum(len(new) - end + start for (start, end), new in edits if end <= offset)
        if self.module.lowered(self.module.parsed.unit_at(offset)).symbol in self._idle():
            return
        inlining = inlining_at(self.module, offset)
        edits = inlining.edits()
        self.module = rechecked(self.module, edits)
        self.history.append(edits)
        self.replaced.update(inlining.originals)

    def _idle(self) -> list[Symbol | None]:
        return [self.module.lowered(each).symbol for each in unused(self.module, self.replaced)]


def _inlined(path: Path, original: Module, remove_unused: bool) -> str:
    rewriting, lines = _Rewriting(original), LineIndex(original.text)
    refusals = {}
    for name in starting_calls(original):
        try:
            rewriting.inline(name)
        except RefusalError as refusal:
            refusals[name] = refusal
    for name, reason in sorted(refusals.items()):
        line, column = lines.position(name.start)
        written = original.text[name.start : name.end]
        complain(f"{path}:{line + 1}:{column + 1}: left the call of {written}. {reason}")
    module = rewriting.module
    idle = unused(module, rewriting.replaced)
    if idle and remove_unused:
        return rechecked(module, removing(module, idle)).text
    return module.text


def _print(module: Module, text: str) -> None:
    """As the bytes that `--write` would store, since the module may declare its encoding."""
    if stream := getattr(sys.stdout, "buffer", None):
        stream.write(module.file.encode(text))
        stream.flush()
    else:
        sys.stdout.write(text)
