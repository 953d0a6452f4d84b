"""Spells names with the module's prefixes, and declares a prefix where it has none."""

from collections.abc import Sequence

from xqtype.checks.prefixes import usual_prefix
from xqtype.core.context import StaticContext
from xqtype.ide.completion.items import Completion, CompletionKind, Group
from xqtype.ide.namespaces import declared_by_constructors
from xqtype.ide.prolog import namespace_edit
from xqtype.ide.unfinished import Unfinished
from xqtype.refactor.edits import Edit, fresh_name
from xqtype.types.names import QName


def prefixes(context: StaticContext) -> Group:
    return Group(
        sorted(f"{prefix}:" for prefix in context.namespaces),
        lambda label: Completion(label, CompletionKind.PREFIX, context.namespaces[label[:-1]]),
    )


class NodeNames:
    """Writes the names of elements and attributes at one place in a module."""

    def __init__(self, code: Unfinished) -> None:
        context = code.module.context
        has_xmlns = "xmlns" in code.cursor.unit.text
        inner = declared_by_constructors(code.closed(), code.word.start) if has_xmlns else {}
        self._module = code.module
        self._is_wildcard = code.word.kind == "LOCAL_WILDCARD"
        self._default = inner.get("", context.default_element_namespace)
        self._bound = {**context.namespaces, **inner}
        self._prefixes = {uri: prefix for prefix, uri in self._bound.items() if prefix}
        self._declarations: dict[str, Sequence[Edit]] = {}

    def spell(self, name: QName, is_element: bool) -> str:
        if self._is_wildcard:
            return f"*:{name.local}"
        if name.uri == (self._default if is_element else ""):
            return name.local
        if not name.uri:
            return f"Q{{}}{name.local}"
        return f"{self._prefixes.get(name.uri) or self._declare(name.uri)}:{name.local}"

    def edits(self, spelt: str) -> Sequence[Edit]:
        """The declaration that a name needs before it can be written so."""
        prefix, colon, _ = spelt.partition(":")
        return self._declarations.get(prefix, ()) if colon else ()

    def _declare(self, uri: str) -> str:
        prefix = self._prefixes[uri] = fresh_name(usual_prefix(uri), self._bound)
        self._bound[prefix] = uri
        self._declarations[prefix] = [namespace_edit(self._module, prefix, uri)]
        return prefix
