"""The notation, printed. Whatever is printed in full reads back, as the same set or a larger."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from xqtype.types import xs
from xqtype.types.declarations import Declaration
from xqtype.types.model import (
    EMPTY,
    NONE,
    UNBOUNDED,
    Array,
    Atomic,
    Choice,
    Content,
    Function,
    Item,
    Kind,
    Map,
    Node,
    Repeat,
    Seq,
    Type,
)
from xqtype.types.names import XS, QName
from xqtype.types.simplifying import readable, sequence_type

_CHOICE, _SEQUENCE, _PRIMARY = range(3)
_INDICATORS = {(0, 1): "?", (0, UNBOUNDED): "*", (1, UNBOUNDED): "+"}
_NUMERIC = tuple(Atomic(member, False) for member in xs.NUMERIC.members)


@dataclass(frozen=True, slots=True)
class Prefixes:
    """How a file writes names."""

    by_uri: Mapping[str, str] = field(default_factory=lambda: {XS: "xs"})
    default_element_namespace: str = ""


def show(type_: Type, prefixes: Prefixes | None = None, limit: int | None = None) -> str:
    """Without prefixes, names are written `Q{uri}local`. Past `limit` characters comes `…`."""
    text = _Printer(prefixes or Prefixes()).type(readable(type_), _CHOICE)
    return text if limit is None else _shorten(text, limit)


def show_sequence_type(type_: Type, prefixes: Prefixes | None = None) -> str:
    """The nearest type that can stand after `as` in XQuery."""
    return _Printer(prefixes or Prefixes()).sequence_type(sequence_type(type_))


def show_name(name: QName, prefixes: Prefixes | None = None, is_element: bool = False) -> str:
    prefixes = prefixes or Prefixes()
    if name.uri == (prefixes.default_element_namespace if is_element else ""):
        return name.local
    prefix = prefixes.by_uri.get(name.uri)
    return f"{prefix}:{name.local}" if prefix else f"Q{{{name.uri}}}{name.local}"


def _shorten(text: str, limit: int) -> str:
    """Cut after a whole part, and close the brackets that are open there."""
    if len(text) <= limit:
        return text
    cut = max(text.rfind(", ", 0, limit) + 2, text.rfind(" | ", 0, limit) + 3)
    kept = text[: cut if cut > 2 else limit]
    closers: list[str] = []
    for character in kept:
        if character in "([":
            closers.append(")" if character == "(" else "]")
        elif character in ")]" and closers:
            closers.pop()
    outermost_indicator = text[-1] if text[0] == "(" and closers and text[-1] in "?*+" else ""
    return f"{kept}…{''.join(reversed(closers))}{outermost_indicator}"


@dataclass(frozen=True, slots=True)
class _Printer:
    prefixes: Prefixes

    def type(self, type_: Type, context: int) -> str:
        text, strength = self._bare(type_)
        return text if strength >= context else f"({text})"

    def _bare(self, type_: Type) -> tuple[str, int]:
        match type_:
            case Item():
                return self._item(type_), _PRIMARY
            case _ if type_ is EMPTY or type_ is NONE:
                return "()" if type_ is EMPTY else "none", _PRIMARY
            case Seq(parts):
                return ", ".join(self.type(part, _SEQUENCE) for part in parts), _SEQUENCE
            case Choice(options):
                texts = self._options(options)
                return " | ".join(texts), _CHOICE if len(texts) > 1 else _PRIMARY
            case Repeat(Item() as body, 2, 2):
                return ", ".join([self._item(body)] * 2), _SEQUENCE
            case Repeat(body, least, most):
                return self._operand(body) + _indicator(least, most), _PRIMARY
        raise AssertionError(type_)

    def _options(self, options: tuple[Type, ...]) -> list[str]:
        if not set(options).issuperset(_NUMERIC):
            return [self.type(option, _SEQUENCE) for option in options]
        others = [self.type(each, _SEQUENCE) for each in options if each not in _NUMERIC]
        return [self._type_name(QName(XS, "numeric")), *others]

    def _operand(self, body: Type) -> str:
        # An indicator would attach to the inner repetition, or to the function's result.
        if isinstance(body, Repeat) or (isinstance(body, Function) and body.parameters is not None):
            return f"({self.type(body, _CHOICE)})"
        return self.type(body, _PRIMARY)

    def sequence_type(self, type_: Type) -> str:
        return "empty-sequence()" if type_ is EMPTY else self.type(type_, _PRIMARY)

    def _item(self, item: Item) -> str:
        match item:
            case Atomic(schema_type):
                return self._type_name(next(t.name for t in schema_type.lineage() if t.name))
            case Node():
                return self._node(item)
            case Map(key, value):
                inside = f"{self.sequence_type(key)}, {self.sequence_type(value)}"
                is_any = inside.endswith("anyAtomicType, item()*")
                return "map(*)" if is_any else f"map({inside})"
            case Array(member):
                inside = self.sequence_type(member)
                return "array(*)" if inside == "item()*" else f"array({inside})"
            case Function(None):
                return "function(*)"
            case Function(tuple(parameters), result):
                listed = ", ".join(map(self.sequence_type, parameters))
                return f"function({listed}) as {self.sequence_type(result)}"
        return "item()"

    def _node(self, node: Node) -> str:
        qname = node.name.name
        name = show_name(qname, self.prefixes, node.kind is Kind.ELEMENT) if qname else ""
        match node.content:
            case Declaration(alias=str(alias)):
                return alias
            case Content(_, root) if node.kind is Kind.DOCUMENT:
                return f"document-node({self.type(root, _CHOICE)})"
            case Content(attributes, children):
                parts = [part for part in (attributes, children) if part is not EMPTY]
                context = _SEQUENCE if len(parts) > 1 else _CHOICE
                return f"{name}[{', '.join(self.type(part, context) for part in parts)}]"
        if node.annotation is not xs.ANY_TYPE and node.annotation.name:
            nillable = "?" if node.nillable and node.kind is Kind.ELEMENT else ""
            name = f"{name or '*'}, {self._type_name(node.annotation.name)}{nillable}"
        return f"{node.kind.value}({name})"

    def _type_name(self, name: QName) -> str:
        return show_name(name, self.prefixes, is_element=True)


def _indicator(least: int, most: int) -> str:
    if (least, most) in _INDICATORS:
        return _INDICATORS[least, most]
    if least == most:
        return f"{{{least}}}"
    return f"{{{least},{'' if most == UNBOUNDED else most}}}"
