"""Annotations on declarations, inline functions and function tests."""

from xqtype.core.lowering.names import Resolver
from xqtype.syntax.literals import string_value
from xqtype.syntax.tree import Node, Tree
from xqtype.types.names import ARRAY, FN, MAP, MATH, XML, XQUERY, XS, XSI, QName

RESERVED_NAMESPACES = frozenset([XML, XS, XSI, FN, MATH, MAP, ARRAY, XQUERY])

PUBLIC, PRIVATE, UPDATING, SIMPLE = (
    QName(XQUERY, local) for local in ("public", "private", "updating", "simple")
)

Annotations = list[tuple[QName, Tree]]


def read_annotations(resolver: Resolver, owner: Node) -> Annotations:
    """Each annotation with its tree. The keywords `updating` and `private` count as annotations."""
    found: Annotations = [(UPDATING, keyword) for keyword in owner.tokens("updating")]
    found += [(PRIVATE, keyword) for keyword in owner.nodes("private_modifier")]
    for annotation in owner.nodes("annotation"):
        for literal in annotation.nodes("literal"):
            for string in literal.tokens("STRING"):
                resolver.note_prefixes_in(string_value(string.text))
        name = resolver.resolve(annotation.name, XQUERY)
        if name is None:
            continue
        found.append((name, annotation))
        if name.uri in RESERVED_NAMESPACES and name not in (PUBLIC, PRIVATE, UPDATING, SIMPLE):
            message = (
                f"There is no annotation `{name.local}` in the reserved namespace {name.uri}. "
                "Give your own annotations a prefix of your own."
            )
            resolver.error(annotation, "XQST0045", message)
    return found


def among(annotations: Annotations, *names: QName) -> list[Tree]:
    return [tree for name, tree in annotations if name in names]


def is_private(resolver: Resolver, annotations: Annotations, code_if_repeated: str) -> bool:
    for repeated in among(annotations, PUBLIC, PRIVATE)[1:]:
        message = "A declaration takes at most one of `%public` and `%private`."
        resolver.error(repeated, code_if_repeated, message)
    return bool(among(annotations, PRIVATE))


def is_updating(resolver: Resolver, annotations: Annotations, function: Node) -> bool:
    for repeated in among(annotations, UPDATING, SIMPLE)[1:]:
        message = "A function takes at most one of `%updating` and `%simple`."
        resolver.error(repeated, "XUST0033", message)
    updating = bool(among(annotations, UPDATING))
    resolver.has_update_syntax |= updating
    returns = function.node("type_declaration")
    if updating and returns and not returns.has("empty_sequence_type"):
        message = "An updating function returns no value, so it cannot declare a return type."
        resolver.error(returns, "XUST0028", message)
    return updating
