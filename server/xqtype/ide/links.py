"""The files that a module names: its imports, its schemas and the documents that it reads."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from xqtype.core import nodes
from xqtype.core.header import Import, Site
from xqtype.ide.cursor import shifted
from xqtype.ide.targets import expressions
from xqtype.syntax.tree import Span
from xqtype.syntax.unit import Unit
from xqtype.types.names import FN, QName
from xqtype.workspace.disk import canonical
from xqtype.workspace.module import Module

_READERS = frozenset(
    QName(FN, local)
    for local in ("doc", "doc-available", "json-doc", "unparsed-text", "unparsed-text-lines")
)


@dataclass(frozen=True, slots=True)
class Link:
    span: Span
    """The name without its quotes, at offsets in the module."""
    path: Path


def links_in(module: Module, unit: Unit, start: int) -> Iterator[Link]:
    """Only to files that exist."""
    for span, path in _named_files(module, unit):
        if path and module.workspace.disk.is_file(path):
            yield Link(shifted(span, start), path)


def _named_files(module: Module, unit: Unit) -> Iterator[tuple[Span, Path | None]]:
    header, resolver = module.header, module.resolver.get()
    if unit.tree.kind == "module_import":
        for wanted in [each for each in header.module_imports if each.site.unit is unit]:
            paths = [each and each.path for each in module.imports.get(wanted, ())]
            yield from zip(map(_inside_quotes, _sites(wanted)), paths, strict=False)
    for wanted in [each for each in header.schema_imports if each.site.unit is unit]:
        yield from ((_inside_quotes(e.site), resolver.document(e.uri)) for e in wanted.locations)
    for directive in [each for holder, each in header.schema_directives if holder is unit]:
        yield directive.file.span, canonical(module.path.parent / directive.file.value)
    lowered = module.lowered(unit)
    if any(each.symbol[0] in _READERS for each in lowered.references):
        for expr in expressions(lowered):
            match expr:
                case nodes.Call(_, name, _, [nodes.Literal(span, str(uri)), *_]) if (
                    name in _READERS
                ):
                    yield _inside_quotes(Site(unit, span)), resolver.document(uri)


def _sites(wanted: Import) -> list[Site]:
    """An import without `at` is found by its namespace."""
    return [each.site for each in wanted.locations] or [wanted.site]


def _inside_quotes(site: Site) -> Span:
    return Span(site.span.start + 1, max(site.span.end - 1, site.span.start + 1))
