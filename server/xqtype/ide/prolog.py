"""Edits that add an import or a namespace declaration to a module."""

import os
from pathlib import Path
from urllib.parse import quote

from xqtype.ide.index import Outline
from xqtype.refactor.edits import Edit, insertion
from xqtype.workspace.module import Module

_HEAD_OF_PROLOG = (
    *("version_decl", "module_decl", "namespace_decl", "default_namespace_decl"),
    *("module_import", "schema_import"),
)


def literal(text: str) -> str:
    return '"' + text.replace("&", "&amp;").replace('"', '""') + '"'


def namespace_edit(module: Module, prefix: str, uri: str) -> Edit:
    return _declare(module, f"declare namespace {prefix} = {literal(uri)};")


def import_edit(module: Module, library: Outline, prefix: str | None) -> Edit:
    """There is no prefix to give where the module has already bound one to the namespace."""
    binding = f"namespace {prefix} = " if prefix else ""
    uri, location = library.namespace or "", _location(library.path, module.path)
    return _declare(module, f"import module {binding}{literal(uri)} at {literal(location)};")


def _declare(module: Module, declaration: str) -> Edit:
    """After the last import or namespace declaration, or else at the very start."""
    last = next((u for u in reversed(module.header.units) if u.tree.kind in _HEAD_OF_PROLOG), None)
    if last is None:
        return insertion(0, f"{declaration}\n")
    return insertion(module.start_of(last) + len(last.text.rstrip()), f"\n{declaration}")


def _location(library: Path, importer: Path) -> str:
    try:
        return quote(Path(os.path.relpath(library, importer.parent)).as_posix())
    except ValueError:  # They are on different drives.
        return library.as_uri()
