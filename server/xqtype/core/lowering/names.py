"""Expands the names in a unit, and collects the static errors that lowering finds."""

import re

from xqtype.core.context import StaticContext
from xqtype.core.declarations import StaticError
from xqtype.core.header import collapse
from xqtype.core.spelling import did_you_mean, nearest
from xqtype.syntax.characters import NCNAME
from xqtype.syntax.literals import element_text
from xqtype.syntax.tree import Node, Span, Token, Tree
from xqtype.types.names import ANY_NAME, XMLNS, NameTest, QName

_WHOLE_QNAME = re.compile(f"(?:({NCNAME}):)?({NCNAME})")
_LEXICAL_QNAME = re.compile(r"(?:^|\s)([^\s:]+):(?![/:])")


def span_of(tree: Tree) -> Span:
    return tuple.__new__(Span, (tree.start, tree.end))  # Twice as fast as calling the class.


def split_braced(text: str) -> tuple[str, str]:
    """The namespace and the local part of `Q{uri}local`."""
    uri, _, local = text[len("Q{") :].rpartition("}")
    return collapse(element_text(uri)), local


def literal_qname(resolver: "Resolver", literal: Node) -> QName | None:
    """The value of `#p:a`."""
    token = literal.tokens()[0]
    return resolver.resolve(Token("QNAME", token.text[1:], token.start + 1, token.end))


class Resolver:
    """The namespaces in scope. A direct element constructor changes them for its extent."""

    def __init__(self, context: StaticContext) -> None:
        self.context = context
        self.inner_namespaces: dict[str, str] = {}
        """What the enclosing constructors declare. The empty prefix is the default namespace."""
        self.used_prefixes: set[str] = set()
        self.errors: list[StaticError] = []
        self.has_update_syntax = False
        self.approximations = 0
        """How often a type could not be known, and a larger one took its place."""
        self.expanding: frozenset[QName] = frozenset()
        """The declared types whose definitions are being read."""

    @property
    def element_namespace(self) -> str:
        return self.inner_namespaces.get("", self.context.default_element_namespace)

    def error(self, where: Tree | Span, code: str, message: str) -> None:
        self.errors.append(StaticError(Span(where.start, where.end), code, message))

    def resolve(self, token: Token | None, default_namespace: str = "") -> QName | None:
        """The expanded name. None if it is missing, or in error."""
        if token is None or not token.text:
            return None
        text = token.text
        if token.kind == "NCNAME":
            return tuple.__new__(QName, (default_namespace, text))
        if text.startswith("Q{"):
            name = QName(*split_braced(text))
            if name.uri == XMLNS:
                self.error(token, "XQST0070", "No name can be in the namespace of `xmlns`.")
            return name
        prefix, colon, local = text.partition(":")
        if not colon:
            return QName(default_namespace, text)
        uri = self._namespace(prefix, token.start)
        return None if uri is None else QName(uri, local)

    def expand(self, text: str, default_namespace: str) -> QName | None:
        """The name that a string becomes at run time, or None if that would fail."""
        found = _WHOLE_QNAME.fullmatch(collapse(text))
        if found is None:
            return None
        prefix, local = found.groups()
        if prefix is None:
            return QName(default_namespace, local)
        uri = self.inner_namespaces.get(prefix, self.context.namespaces.get(prefix))
        return QName(uri, local) if uri else None

    def name_test(self, test: Node, default_namespace: str) -> NameTest:
        """The names that a `name_test` admits, or more if it is in error."""
        token = test.token_at(0)
        match token.kind:
            case "*" if token.text:
                return ANY_NAME
            case "LOCAL_WILDCARD" if token.text:
                return NameTest(None, token.text[len("*:") :])
            case "URI_WILDCARD" if token.text:
                return NameTest(split_braced(token.text)[0], None)
        name = self.resolve(token, default_namespace)
        if name is None:
            self.approximations += 1
            return ANY_NAME
        return NameTest(name.uri, None if name.local == "*" else name.local)

    def note_prefixes_in(self, text: str) -> None:
        """Count the prefixes in a string as used: it may become an xs:QName at run time."""
        if ":" in text:
            found = _LEXICAL_QNAME.findall(text)
            self.used_prefixes.update(each for each in found if each in self.context.namespaces)

    def _namespace(self, prefix: str, start: int) -> str | None:
        uri = self.inner_namespaces.get(prefix)
        if uri is None:
            uri = self.context.namespaces.get(prefix)
            self.used_prefixes.add(prefix)
        if uri:
            return uri
        meant = nearest(prefix, [*filter(None, self.inner_namespaces), *self.context.namespaces])
        message = f"The prefix `{prefix}` is not bound to a namespace.{did_you_mean(meant)}"
        span = Span(start, start + len(prefix))
        self.errors.append(StaticError(span, "XPST0081", message, meant, unbound_prefix=prefix))
        return None
