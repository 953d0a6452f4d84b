"""Printing a witness, which is the type of one value, as that value in XQuery."""

from xqtype.types import xs
from xqtype.types.declarations import content_of
from xqtype.types.model import (
    EMPTY,
    Array,
    Atomic,
    Content,
    Item,
    Kind,
    Map,
    Node,
    Repeat,
    Seq,
    Type,
)
from xqtype.types.printing import Prefixes, show, show_name

_LITERALS = {
    xs.STRING: '"a"',
    xs.INTEGER: "1",
    xs.DECIMAL: "1.5",
    xs.DOUBLE: "1e0",
    xs.BOOLEAN: "true()",
    xs.ANY_ATOMIC: 'xs:untypedAtomic("a")',
}
_LEAVES = {
    Kind.TEXT: "text",
    Kind.COMMENT: "<!--comment-->",
    Kind.INSTRUCTION: "<?target?>",
    Kind.NAMESPACE: 'namespace p {"uri"}',
}


def show_value(witness: Type, prefixes: Prefixes | None = None) -> str:
    shown = [_item(item, prefixes) for item in _spelled_out(witness)]
    return shown[0] if len(shown) == 1 else f"({', '.join(shown)})"


def _spelled_out(value: Type) -> list[Item]:
    match value:
        case Item():
            return [value]
        case Seq(parts):
            return [item for part in parts for item in _spelled_out(part)]
        case Repeat(body, least):
            return _spelled_out(body) * least
    raise AssertionError(f"{value} is not the type of one value")


def _item(item: Item, prefixes: Prefixes | None) -> str:
    match item:
        case Atomic(schema_type):
            return _LITERALS.get(schema_type) or f"{show(item, prefixes)}(…)"
        case Node(kind=Kind.TEXT):
            return 'text {"a"}'
        case Node(kind=Kind.ATTRIBUTE):
            return f"attribute {_name(item, prefixes)} {{}}"
        case Node(kind=Kind.DOCUMENT, content=None):
            return "document {…}"
        case Node(kind=Kind.DOCUMENT):
            children = content_of(item).children
            return f"document {{{'' if children is EMPTY else show_value(children, prefixes)}}}"
        case Node():
            return _markup(item, prefixes)
        case Map():
            return "map {…}"
        case Array():
            return "[…]"
    return "function(…) {…}"


def _markup(item: Item, prefixes: Prefixes | None) -> str:
    if not isinstance(item, Node):
        return _item(item, prefixes)
    if item.kind is Kind.ATTRIBUTE:
        return f' {_name(item, prefixes)}=""'
    if item.kind is not Kind.ELEMENT:
        return _LEAVES[item.kind]
    name, content = _name(item, prefixes), content_of(item)
    if not isinstance(item.content, Content):
        return f"<{name}>…</{name}>"
    attributes, children = (
        "".join(_markup(each, prefixes) for each in _spelled_out(part))
        for part in (content.attributes, content.children)
    )
    return f"<{name}{attributes}>{children}</{name}>" if children else f"<{name}{attributes}/>"


def _name(node: Node, prefixes: Prefixes | None) -> str:
    name = node.name.name
    return show_name(name, prefixes, node.kind is Kind.ELEMENT) if name else "other"
