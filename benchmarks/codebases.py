"""Checks real projects with no configuration, and then again with mistakes planted in them.

Run: python -m benchmarks.codebases FOLDER... [--plants N]

Each plant is one edit to one file that has no error: a misspelt variable, a misspelt function, or
a call with five arguments too many. It is found if an error or a warning with the expected code
touches it. Names from a module that was not found are never checked, and are not planted in.
"""

import argparse
import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from xqtype.checks.findings import Severity
from xqtype.core.catalog.functions import builtin_signature, has_trait
from xqtype.syntax.tree import Node
from xqtype.types.names import QName
from xqtype.workspace.configuration import Options
from xqtype.workspace.module import Module
from xqtype.workspace.stack import with_deep_stack
from xqtype.workspace.workspace import Workspace


@dataclass(frozen=True)
class Plant:
    kind: str
    code: str
    path: Path
    name_start: int
    offset: int
    inserted: str


def plants_in(module: Module) -> Iterator[Plant]:
    for unit, start in zip(module.parsed.units, module.parsed.starts, strict=True):
        symbols = {each.span.start: each.symbol for each in module.lowered(unit).references}
        for tree in unit.tree.walk():
            if not isinstance(tree, Node) or tree.kind not in ("var_ref", "function_call"):
                continue
            name, arity = symbols.get(tree.start, (None, None))
            owner = _owner(module, name, arity) if name else "declared"
            if owner is None or tree.name is None:
                continue
            place, name_end = (module.path, start + tree.start), start + tree.name.end
            if tree.kind == "var_ref":
                yield Plant("variable", "XPST0008", *place, name_end, "q")
            elif name:
                yield Plant(f"{owner} function", "XPST0017", *place, name_end, "q")
                if not has_trait(name, "variadic", module.context):
                    extra = (", " if arity else "") + "1, 2, 3, 4, 5"
                    yield Plant(f"{owner} arity", "XPST0017", *place, start + tree.end - 1, extra)


def _owner(module: Module, name: QName, arity: int | None) -> str | None:
    if module.program.is_open(name.uri):
        return None
    if module.owner((name, arity)):
        return "declared"
    builtin = None if arity is None else builtin_signature(name, arity, module.context)
    if builtin is None:
        return None
    return "standard" if name.uri.startswith("http://www.w3.org/200") else "vendor"


def is_found(workspace: Workspace, plant: Plant) -> bool:
    module = workspace.module(plant.path)
    text = module.text[: plant.offset] + plant.inserted + module.text[plant.offset :]
    return any(
        (each.code, each.span.start) == (plant.code, plant.name_start)
        for each in workspace.draft(module, text).findings()
    )


def measure(folder: Path, count: int) -> None:
    workspace = Workspace(Options(folders=(folder,)))
    dialects, severities = Counter[str](), Counter[Severity]()
    candidates: dict[str, list[Plant]] = {}
    for module in map(workspace.module, workspace.files(folder)):
        found = [each.severity for each in module.findings()]
        dialects[module.header.dialect] += 1
        severities.update(found)
        for plant in () if Severity.ERROR in found else plants_in(module):
            candidates.setdefault(plant.kind, []).append(plant)
    errors, warnings = severities[Severity.ERROR], severities[Severity.WARNING]
    print(f"{folder.name}: files {dict(dialects)}, {errors} errors, {warnings} warnings")
    for kind, plants in sorted(candidates.items()):
        chosen = random.Random(1).sample(plants, min(count, len(plants)))
        missed = [each for each in chosen if not is_found(workspace, each)]
        print(f"  {kind}: {len(chosen) - len(missed)} of {len(chosen)} found", flush=True)
        for each in missed:
            print(f"    missed in {each.path.relative_to(folder)} at offset {each.name_start}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--plants", type=int, default=10, help="of each kind, in each folder")
    arguments = parser.parse_args()
    for folder in arguments.folders:
        measure(folder.resolve(), arguments.plants)


if __name__ == "__main__":
    with_deep_stack(main)
