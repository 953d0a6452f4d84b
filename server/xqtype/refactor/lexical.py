"""What the text around an expression lends it: namespaces, an ordering mode and pragmas."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from xqtype.core.context import StaticContext
from xqtype.core.header import collapse
from xqtype.refactor.code import Code
from xqtype.syntax.literals import element_text
from xqtype.syntax.tree import NAME_KINDS, Node, Token
from xqtype.types.printing import Prefixes

_MODES = ("ordered_expr", "extension_expr")
_ELEMENTS = ("direct_element", "computed_element")
_TAKE_DEFAULT_NAMESPACE = (
    *(*_ELEMENTS, "name_test", "atomic_type", "single_type", "type_name"),
    *("schema_element_test", "schema_attribute_test", "validate_expr"),
)
_RESOLVE_STRINGS = (
    *("QName", "NOTATION", "function-lookup"),
    *("format-number", "format-date", "format-dateTime", "format-time"),
)


@dataclass(frozen=True, slots=True)
class Setting:
    """The empty prefix stands for the default namespace of elements."""

    namespaces: Mapping[str, str]
    declared: Mapping[str, str]
    """Those that constructors declare, which every element built within them gets too."""
    modes: tuple[Node, ...] = ()

    @classmethod
    def of_module(cls, context: StaticContext) -> "Setting":
        return cls({**context.namespaces, "": context.default_element_namespace}, {})

    @classmethod
    def around(cls, code: Code, tree: Node) -> "Setting":
        around = code.trees_around(tree.start)
        outer = around[: around.index(tree)]
        declared = {prefix: uri for each in outer for prefix, uri in declared_namespaces(each)}
        module = cls.of_module(code.source.context)
        modes = tuple(each for each in outer if each.kind in _MODES)
        return cls({**module.namespaces, **declared}, declared, modes)

    @property
    def prefixes(self) -> Prefixes:
        by_uri = {uri: prefix for prefix, uri in self.namespaces.items() if prefix}
        return Prefixes(by_uri, self.namespaces[""])


def declared_namespaces(element: Node) -> Iterator[tuple[str, str]]:
    """The prefixes and URIs in the `xmlns` attributes of a direct constructor."""
    for attribute in element.nodes("direct_attribute"):
        first, _, prefix = attribute.tokens()[0].text.partition(":")
        if first == "xmlns":
            value = "".join(each.text for each in attribute.nodes()[0].tokens()[1:-1])
            yield prefix, collapse(element_text(value))


def change_of_meaning(
    tree: Node, old: Setting, new: Setting, respelt: Collection[int] = ()
) -> str | None:
    """Why code could mean something else in a new setting. Names at the given offsets are safe."""
    if old.modes != new.modes and tree.kind not in ("literal", "var_ref"):
        return "The code would move into or out of a pragma or an ordering mode."
    changed = {
        prefix for prefix, uri in old.namespaces.items() if new.namespaces.get(prefix) != uri
    }
    if old.namespaces == new.namespaces and old.declared == new.declared:
        return None
    for part in tree.walk():
        if isinstance(part, Token):
            prefix, colon, _ = part.text.partition(":")
            is_name = part.kind in (*NAME_KINDS, "PREFIX_WILDCARD") and part.start not in respelt
            if is_name and colon and prefix in changed:
                return f"The prefix `{prefix}` would no longer mean the same namespace."
        elif "" in changed and _takes_default_namespace(part):
            return "The default namespace of elements is another one there."
        elif part.kind in _ELEMENTS and old.declared != new.declared:
            return "An element that the code builds would have other namespaces in scope."
        elif _resolves_strings(part):
            return "The code resolves a name at run time, and other prefixes are in scope there."
    return None


def _takes_default_namespace(node: Node) -> bool:
    is_bare = node.name is not None and ":" not in node.name.text
    return is_bare and node.kind in _TAKE_DEFAULT_NAMESPACE


def _resolves_strings(node: Node) -> bool:
    if node.kind in ("computed_name", "rename_expr"):
        return True
    name = node.name.text if node.name and node.kind != "atomic_type" else ""
    return name.endswith(_RESOLVE_STRINGS)
