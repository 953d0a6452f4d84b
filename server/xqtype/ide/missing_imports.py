"""Fixes for a name that lacks its import or namespace declaration, from the rest of the project."""

from collections import Counter
from collections.abc import Iterator
from os.path import relpath

from xqtype.checks.findings import Edit, Finding, Fix
from xqtype.checks.prefixes import USUAL_NAMESPACES
from xqtype.ide.index import Index, Outline
from xqtype.ide.outline import EntryKind
from xqtype.ide.prolog import import_edit, namespace_edit
from xqtype.syntax.tree import Token, Tree
from xqtype.types.names import NameTest
from xqtype.workspace.module import Module

_UNBOUND_PREFIX = "XPST0081"
_UNDECLARED = ("XPST0008", "XPST0017")
_IMPORTED = {
    "var_ref": EntryKind.VARIABLE,
    **dict.fromkeys(("function_call", "arrow_expr", "named_function_ref"), EntryKind.FUNCTION),
}
_MOST_FIXES = 5


def fixes(module: Module, finding: Finding, index: Index) -> list[Fix]:
    """The likeliest first. The finding's span counts from the start of the module."""
    if finding.code not in (_UNBOUND_PREFIX, *_UNDECLARED):
        return []
    holder, token = _trees_at(module, finding.span.end - 1)
    if not isinstance(token, Token) or token.text.count(":") != 1 or "{" in token.text:
        return []
    prefix, _, local = token.text.partition(":")
    if kind := _IMPORTED.get(holder.kind):
        libraries = [each for each in index.libraries(module) if _exports(each, kind, local)]
        if imports := list(_imports(module, prefix, libraries)):
            return imports[:_MOST_FIXES]
    if finding.code == _UNBOUND_PREFIX:
        return list(_declarations(module, prefix, local, index))[:_MOST_FIXES]
    return []


def _trees_at(module: Module, offset: int) -> tuple[Tree, Tree]:
    index = module.parsed.index_at(offset)
    path = module.parsed.units[index].tree.path_to(offset - module.parsed.starts[index])
    return path[-min(2, len(path))], path[-1]


def _exports(library: Outline, kind: EntryKind, local: str) -> bool:
    return any(e.kind is kind and e.local == local and not e.is_private for e in library.entries)


def _imports(module: Module, prefix: str, libraries: list[Outline]) -> Iterator[Fix]:
    bound = module.context.namespaces.get(prefix)
    imported = {each.uri for each in module.header.module_imports}
    for library in sorted(libraries, key=lambda each: (each.prefix != prefix, each.path)):
        if library.namespace not in imported and bound in (None, library.namespace):
            edit = import_edit(module, library, None if bound else prefix)
            title = f"Import {relpath(library.path, module.path.parent)} as `{prefix}`"
            yield Fix(title, (Edit(*edit),), preferred=len(libraries) == 1)


def _declarations(module: Module, prefix: str, local: str, index: Index) -> Iterator[Fix]:
    """As the other files bind the prefix, or to where the schema has such an element."""
    uris = Counter(each.bindings.get(prefix) for each in index.outlines())
    if grammar := module.program.grammar:
        declared = grammar.declarations_named(NameTest(None, local))
        uris.update({each.element.name.uri for each in declared})
    for uri, _ in uris.most_common():
        if uri and uri != USUAL_NAMESPACES.get(prefix):  # The finding has that fix itself.
            edit = Edit(*namespace_edit(module, prefix, uri))
            yield Fix(f"Declare `{prefix}` as {uri}", (edit,))
