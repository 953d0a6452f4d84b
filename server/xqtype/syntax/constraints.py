"""The rules of XQuery's syntax that a grammar cannot state, checked on the finished tree."""

import re
from collections.abc import Callable, Iterator

from xqtype.syntax.characters import NCNAME, SPACE
from xqtype.syntax.literals import REFERENCE, XML_ENTITIES, referenced_character
from xqtype.syntax.tree import Node, ParseError, Token, Tree
from xqtype.syntax.vendors import HTML_ENTITY, VendorSyntax

RESERVED_FUNCTION_NAMES = frozenset(
    {"array", "attribute", "comment", "document-node", "element", "empty-sequence", "function"}
    | {"if", "item", "map", "namespace-node", "node", "processing-instruction", "schema-attribute"}
    | {"schema-element", "switch", "text", "typeswitch"}
)

_AMPERSAND = re.compile(REFERENCE + r"|&(?:#?\w+;)?")
_FORBIDDEN_CHARACTER = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_PI = rf"<\?({NCNAME})(?:{SPACE}|\?>)"
_PRAGMA = rf"\(#{SPACE}*(?:Q\{{[^{{}}]*\}}|{NCNAME}:)?{NCNAME}(?:{SPACE}|#\))"

_Errors = Iterator[ParseError | VendorSyntax]


def violations(tree: Tree) -> _Errors:
    """What is not standard in this one node or token, whose kind is among CONSTRAINED_KINDS."""
    if isinstance(tree, Node):
        return _NODE_RULES[tree.kind](tree)
    return iter(()) if tree.missing else _TOKEN_RULES[tree.kind](tree)


def forbidden_characters(text: str) -> Iterator[ParseError]:
    if found := _FORBIDDEN_CHARACTER.search(text):
        message = f"the character U+{ord(found[0]):04X} is not allowed in XQuery"
        yield ParseError(*found.span(), "XPST0003", message)


def _error(tree: Tree, message: str, code: str = "XPST0003") -> ParseError:
    return ParseError(tree.start, tree.end, code, message)


def _function_name(node: Node) -> _Errors:
    if (name := node.name) and name.text in RESERVED_FUNCTION_NAMES:
        yield _error(name, f"'{name.text}' is reserved: a function of that name needs a prefix")


def _end_tag(element: Node) -> _Errors:
    opening, *closing = element.tokens("TAG_NAME")
    for name in closing:
        if name.text != opening.text and not (name.missing or opening.missing):
            message = f"expected the end tag </{opening.text}>, found </{name.text}>"
            yield _error(name, message, "XQST0118")


def _references(token: Token) -> _Errors:
    if "&" not in token.text:
        return
    for found in _AMPERSAND.finditer(token.text):
        start, end = token.start + found.start(), token.start + found.end()
        is_known = found.lastgroup and referenced_character(found)
        if is_known:
            if found["entity"] and found["entity"] not in XML_ENTITIES:
                yield VendorSyntax(start, end, HTML_ENTITY)
        elif found.lastgroup in (None, "entity"):
            expected = "&lt; &gt; &amp; &quot; &apos; or a character reference"
            message = f"expected {expected}, found '{found[0]}'; write an ampersand as &amp;"
            yield ParseError(start, end, "XPST0003", message)
        else:
            yield ParseError(start, end, "XQST0090", f"{found[0]} is not an XML character")


def _xml_comment(token: Token) -> _Errors:
    if "--" in token.text[len("<!--") : -len("->")]:
        yield _error(token, "an XML comment cannot hold '--' or end with '-'")


def _processing_instruction(token: Token) -> _Errors:
    if not (start := re.match(_PI, token.text)):
        yield _error(token, "expected a name without a prefix, then a space, right after '<?'")
    elif start[1].lower() == "xml":
        yield _error(token, f"a processing instruction cannot be named '{start[1]}'")


def _pragma(token: Token) -> _Errors:
    if not re.match(_PRAGMA, token.text):
        yield _error(token, "expected a name, then a space, after '(#'")


_NODE_RULES: dict[str, Callable[[Node], _Errors]] = {
    "function_call": _function_name,
    "function_decl": _function_name,
    "named_function_ref": _function_name,
    "direct_element": _end_tag,
}
_TOKEN_RULES: dict[str, Callable[[Token], _Errors]] = {
    "STRING": _references,
    "URI_QUALIFIED_NAME": _references,
    "URI_WILDCARD": _references,
    "ELEMENT_TEXT": _references,
    "QUOT_TEXT": _references,
    "APOS_TEXT": _references,
    "DIRECT_COMMENT": _xml_comment,
    "DIRECT_PI": _processing_instruction,
    "PRAGMA": _pragma,
}
CONSTRAINED_KINDS = frozenset(_NODE_RULES.keys() | _TOKEN_RULES.keys())
