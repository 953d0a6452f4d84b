"""Runs the examples of the manual.

Each page gets a folder that holds a copy of `examples/`. A block with `file=NAME` after its
language is written there. Each `$ xqtype` line of a `console` block is run there, and must print
what follows it. A line `…` stands for any lines, and a `…` within a line for any text.
"""

import re
import shlex
import shutil

import pytest

from tests.support.cli import xqtype
from tests.support.data import PROJECT
from tests.support.workspace import write_files

PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]
WITH_COMMANDS = [page for page in PAGES if "```console" in page.read_text("utf-8")]
BLOCK = re.compile(r"^```(\w+)(?: file=(\S+))?[^\n]*\n(.*?)^```", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)")


def _pattern(shown):
    lines = [
        r"(?:.*\n)*?" if line.strip() == "…" else re.escape(line).replace("…", ".*") + " *\n"
        for line in shown.splitlines()
    ]
    return "".join(lines) + r"\s*"


@pytest.mark.parametrize("page", WITH_COMMANDS, ids=lambda page: page.name)
def test_commands_print_what_the_page_shows(page, tmp_path, monkeypatch):
    shutil.copytree(PROJECT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for language, name, text in BLOCK.findall(page.read_text("utf-8")):
        if name:
            write_files(tmp_path, {name: text})
        elif language == "console":
            for example in re.split(r"^\$ ", text.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
                command, _, shown = example.partition("\n")
                program, *arguments = shlex.split(command)
                assert program == "xqtype", command
                run = xqtype(*arguments)
                assert re.fullmatch(_pattern(shown), run.out + run.err), run.out + run.err


def _anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text("utf-8")))
    for path, anchor in LINK.findall(prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in _anchors(target), anchor
