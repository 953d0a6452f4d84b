"""Runs the code blocks of the Markdown files beside this one. README.md gives the format."""

import re
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.support.workspace import body_type, module_of, write_files
from xqtype.infer.program import System
from xqtype.syntax.lines import LineIndex
from xqtype.types.printing import show
from xqtype.types.reading import read_type
from xqtype.types.subtyping import equivalent, is_subtype

BLOCK = re.compile(r"^```(\w+)([^\n]*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
TYPE = re.compile(r"\(: (type|muxq|w3c): (.*?) :\)")
FINDING = re.compile(r"\(: (error|warning|hint): ([\w-]+) :\)")


class Case(NamedTuple):
    query: str
    files: dict
    strict: bool


def cases():
    for path in sorted(Path(__file__).parent.glob("*.md")):
        text, files, prolog = path.read_text(encoding="utf-8"), {}, ""
        for block in BLOCK.finditer(text):
            language, info, code = block[1], block[2].strip(), block[3]
            if "." in info:
                files = {**files, info: code}
            elif info == "prolog":
                prolog = code
            elif language == "xquery":
                name = f"{path.stem}:{text.count(chr(10), 0, block.start()) + 1}"
                for number, query in enumerate(code.splitlines() if info == "each" else [code]):
                    case = Case(prolog + query, files, strict=info == "strict")
                    yield pytest.param(case, id=f"{name}+{number + 1}")


@pytest.mark.parametrize("case", list(cases()))
def test_block(case, tmp_path):
    folder = write_files(tmp_path, case.files)
    module = module_of(case.query, folder / "query.xq", strict=case.strict)
    lines = LineIndex(case.query)
    expected = {(lines.line_of(m.start()), m[1], m[2]) for m in FINDING.finditer(case.query)}
    found = {
        (lines.line_of(each.span.start), each.severity.value, each.code)
        for each in module.findings()
        if not each.code.startswith("unused-")
    }
    assert found == expected, [each.message for each in module.findings()]

    types = {system: body_type(module, system) for system in System}
    for which, notation in TYPE.findall(case.query):
        for system in (System.MUXQ, System.W3C) if which == "type" else (System(which),):
            assert show(types[system], module.context.prefixes) == notation, system
    assert is_subtype(types[System.MUXQ], types[System.W3C])
    assert equivalent(types[System.HYBRID], types[System.MUXQ])
    printed = read_type(show(types[System.MUXQ]), module.context.notation_scope)
    assert is_subtype(types[System.MUXQ], printed)
