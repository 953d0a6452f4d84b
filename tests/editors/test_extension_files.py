"""The VS Code extension's data agrees with the server. None of this needs Node."""

import json
import re

import pytest

from tests.support.data import PROJECT
from xqtype.syntax.module import parse
from xqtype.version import VERSION
from xqtype.workspace.configuration import DIALECT_NAMES
from xqtype.workspace.files import EXTENSIONS


def read(name):
    return json.loads((PROJECT / "client-vscode" / name).read_text(encoding="utf-8"))


def test_the_manifest():
    manifest = read("package.json")
    [language] = manifest["contributes"]["languages"]
    settings = manifest["contributes"]["configuration"]["properties"]
    assert manifest["version"] == VERSION
    assert set(language["extensions"]) == set(EXTENSIONS)
    assert set(settings["xqtype.dialect"]["enum"]) == set(DIALECT_NAMES)


def test_the_lock_file_works_with_any_registry():
    assert not [
        each for each in read("package-lock.json")["packages"].values() if "resolved" in each
    ]


@pytest.mark.parametrize("snippet", read("snippets.json").values(), ids=read("snippets.json"))
def test_a_snippet_is_xquery_as_it_is_inserted(snippet):
    text = "\n".join(snippet["body"])
    text = re.sub(r"\$\{\d:([^}]*)\}|\$\{\d\|(\w+).*?\}", lambda m: m[1] or m[2], text)
    text = re.sub(r"\$\d", "name", text).replace("\\$", "$")
    if text.startswith("let"):
        text += " return 1"
    elif text.endswith((";", ":)")) and not text.startswith("module"):
        text += " 1"
    assert parse(text).all_errors() == []
