"""The namespaces that direct constructors declare, and where a prefix is used."""

from collections.abc import Iterable, Iterator

from xqtype.core.header import collapse
from xqtype.syntax.literals import attribute_text
from xqtype.syntax.tree import Node, Span, Token, Tree

_PREFIXED = ("QNAME", "PREFIX_WILDCARD", "TAG_NAME", "ATTRIBUTE_NAME", "QNAME_LITERAL")


def declared_by_constructors(tree: Node, offset: int) -> dict[str, str]:
    """The namespaces that the elements around an offset add. The empty prefix is the default."""
    return {prefix: _uri(each) for prefix, each in xmlns_attributes(tree.path_to(offset)).items()}


def xmlns_attributes(path: Iterable[Tree]) -> dict[str, Node]:
    """The attribute that is in force for each prefix, within these trees, outermost first."""
    found = {}
    for tree in path:
        for attribute in tree.nodes("direct_attribute") if isinstance(tree, Node) else ():
            first, _, prefix = attribute.tokens()[0].text.partition(":")
            if first == "xmlns":
                found[prefix] = attribute
    return found


def prefix_span(token: Tree) -> Span | None:
    """Where a name has its prefix, or an `xmlns:` attribute the one that it declares."""
    if not isinstance(token, Token) or token.kind not in _PREFIXED or "{" in token.text:
        return None
    first, colon, _ = token.text.partition(":")
    if first == "xmlns" and colon:
        return Span(token.start + len("xmlns:"), token.end)
    return Span(token.start + first.startswith("#"), token.start + len(first)) if colon else None


def prefix_uses(tree: Node, text: str, prefix: str) -> Iterator[tuple[Span, Node]]:
    """Each use within a tree, with the node that holds it, but for elements that bind it anew."""
    pending = [(child, tree) for child in reversed(tree.children)]
    while pending:
        child, parent = pending.pop()
        if isinstance(child, Node):
            if child.kind != "direct_element" or prefix not in xmlns_attributes([child]):
                pending += [(each, child) for each in reversed(child.children)]
        elif (span := prefix_span(child)) and text[span.start : span.end] == prefix:
            yield span, parent


def _uri(attribute: Node) -> str:
    value = attribute.nodes()[0]
    quote = '"' if value.children[0].kind == "QUOT" else "'"
    return collapse("".join([attribute_text(each.text, quote) for each in value.tokens()[1:-1]]))
