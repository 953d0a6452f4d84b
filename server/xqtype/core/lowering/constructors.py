"""Direct and computed node constructors."""

from collections.abc import Iterator

from xqtype.core.header import RESERVED_MESSAGE, collapse, is_reserved_binding
from xqtype.core.lowering.names import literal_qname, span_of
from xqtype.core.lowering.primaries import implicit_call
from xqtype.core.lowering.scope import Rule, Scope
from xqtype.core.nodes import Constructor, Expr, Literal, Opaque
from xqtype.syntax.literals import attribute_text, element_text, normalize_line_ends
from xqtype.syntax.tree import Node, Span, Token, Tree
from xqtype.types.common import STRING
from xqtype.types.model import Kind
from xqtype.types.names import XML, QName

_TEXT = ("ELEMENT_TEXT", "CDATA")
_WITH_PREFIXES = (Kind.ELEMENT, Kind.ATTRIBUTE)


def _direct_element(scope: Scope, tree: Node) -> Expr:
    attributes = tree.nodes("direct_attribute")
    outer = scope.inner_namespaces
    if declarations := [each for each in attributes if _declared_prefix(each) is not None]:
        scope.inner_namespaces = outer | _namespaces(scope, declarations)
        attributes = [each for each in attributes if each not in declarations]
    name = _name(scope, tree.token_at(1), scope.element_namespace)
    content = (*_attributes(scope, attributes), *_children(scope, tree))
    scope.inner_namespaces = outer
    return Constructor(span_of(tree), Kind.ELEMENT, name, content, direct=True)


def _name(scope: Scope, token: Token, default_namespace: str) -> QName | Expr:
    return scope.resolve(token, default_namespace) or Opaque(span_of(token), STRING)


def _declared_prefix(attribute: Node) -> str | None:
    """What `xmlns:prefix` declares, or the empty string for `xmlns`."""
    first, _, prefix = attribute.token_at(0).text.partition(":")
    return prefix if first == "xmlns" else None


def _namespaces(scope: Scope, declarations: list[Node]) -> dict[str, str]:
    namespaces: dict[str, str] = {}
    for declaration in declarations:
        prefix = _declared_prefix(declaration) or ""
        if prefix in namespaces:
            message = f"This element has `{declaration.tokens()[0].text}` twice."
            scope.error(declaration.children[0], "XQST0071", message)
        namespaces[prefix] = _namespace_uri(scope, declaration, prefix)
    return namespaces


def _namespace_uri(scope: Scope, declaration: Node, prefix: str) -> str:
    value = declaration.nodes()[0]
    uri = collapse("".join([_attribute_text(value, each) for each in value.tokens()[1:-1]]))
    if value.nodes():
        message = "A namespace declaration must be a literal URI, with no enclosed expression."
        scope.error(value, "XQST0022", message)
        return scope.source(value)
    if is_reserved_binding(prefix, uri) and (prefix, uri) != ("xml", XML):
        scope.error(declaration, "XQST0070", RESERVED_MESSAGE)
    elif prefix and not uri:
        message = f"XML 1.0 has no way to undeclare the prefix `{prefix}`."
        scope.error(declaration, "XQST0085", message)
    return uri


def _attributes(scope: Scope, attributes: list[Node]) -> Iterator[Expr]:
    seen: set[QName | Expr] = set()
    for attribute in attributes:
        token, value = attribute.token_at(0), attribute.node_at(-1)
        name = _name(scope, token, "")
        if name in seen:
            scope.error(token, "XQST0040", f"This element already has an attribute `{token.text}`.")
            continue
        seen.add(name)
        parts = [_attribute_part(scope, value, part) for part in value.children[1:-1]]
        yield Constructor(span_of(attribute), Kind.ATTRIBUTE, name, tuple(parts), direct=True)


def _attribute_part(scope: Scope, value: Node, part: Tree) -> Expr:
    if isinstance(part, Node):
        return scope.enclosed(part)
    return Literal(span_of(part), _attribute_text(value, part))


def _attribute_text(value: Node, text: Token) -> str:
    return attribute_text(text.text, '"' if value.children[0].kind == "QUOT" else "'")


def _children(scope: Scope, element: Node) -> list[Expr]:
    children: list[Expr] = []
    run: list[Token] = []
    for child in element.children:
        if type(child) is Token and child.kind in _TEXT:
            run.append(child)
            continue
        if run:
            children += _text(scope, run)
            run = []
        if type(child) is Node and child.kind != "direct_attribute":
            children.append(scope.lower(child))
    return children


def _text(scope: Scope, run: list[Token]) -> Iterator[Expr]:
    """A run of text and CDATA sections, unless it is boundary whitespace or empty."""
    is_boundary = not any(token.text.strip(" \t\r\n") for token in run)
    if is_boundary and not scope.context.preserves_boundary_space:
        return
    if value := "".join(map(_characters, run)):
        yield Literal(Span(run[0].start, run[-1].end), value)


def _characters(token: Token) -> str:
    if token.kind == "CDATA":
        return normalize_line_ends(token.text.removeprefix("<![CDATA[").removesuffix("]]>"))
    return element_text(token.text)


def _direct_comment(scope: Scope, tree: Node) -> Expr:
    text = normalize_line_ends(scope.source(tree).removeprefix("<!--").removesuffix("-->"))
    span = span_of(tree)
    return Constructor(span, Kind.COMMENT, None, (Literal(span, text),), direct=True)


def _direct_instruction(scope: Scope, tree: Node) -> Expr:
    inside = normalize_line_ends(scope.source(tree).removeprefix("<?").removesuffix("?>"))
    target, text, *_ = (*inside.split(maxsplit=1), "", "")
    span = span_of(tree)
    name = QName("", target)
    return Constructor(span, Kind.INSTRUCTION, name, (Literal(span, text),), direct=True)


def _computed_name(scope: Scope, tree: Node, kind: Kind, default_namespace: str) -> QName | Expr:
    """A string literal that is a valid name is as good as that name."""
    name = scope.enclosed(tree)
    match name:
        case Literal(value=str() as text) if ":" not in text or kind in _WITH_PREFIXES:
            return scope.expand(text, default_namespace) or name
    if kind is Kind.INSTRUCTION and scope.context.dialect != "w3c":
        return implicit_call("string", name.span, name)  # The engines take an xs:QName too.
    return name


def _computed(kind: Kind) -> Rule:
    def rule(scope: Scope, tree: Node) -> Expr:
        namespace = scope.element_namespace if kind is Kind.ELEMENT else ""
        name: QName | Expr | None = None
        if token := tree.name:
            name = _name(scope, token, namespace)
        elif literal := tree.node("qname_literal"):
            name = literal_qname(scope, literal) or Opaque(span_of(literal), STRING)
        elif computed := tree.node("computed_name"):
            name = _computed_name(scope, computed, kind, namespace)
        content = (scope.last_operand(tree),)
        return Constructor(span_of(tree), kind, name, content, False, namespace)

    return rule


RULES: dict[str, Rule] = {
    "direct_element": _direct_element,
    "direct_comment": _direct_comment,
    "direct_pi": _direct_instruction,
    "computed_document": _computed(Kind.DOCUMENT),
    "computed_element": _computed(Kind.ELEMENT),
    "computed_attribute": _computed(Kind.ATTRIBUTE),
    "computed_namespace": _computed(Kind.NAMESPACE),
    "computed_text": _computed(Kind.TEXT),
    "computed_comment": _computed(Kind.COMMENT),
    "computed_pi": _computed(Kind.INSTRUCTION),
}
