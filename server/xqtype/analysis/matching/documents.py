"""A validated document as XPath sees it: each item's ranks, and each node's typed value."""

from decimal import Decimal
from typing import Any

import elementpath as xpath
from elementpath import datatypes
from elementpath.xpath_tokens import XPathArray, XPathFunction, XPathMap

from xqtype.analysis.matching.ranking import Ranks, Row, Sort
from xqtype.schema.xsd.components import Component, qname
from xqtype.schema.xsd.validation import Validated, Validator, is_nilled
from xqtype.types import common, xs
from xqtype.types.hierarchy import SchemaType
from xqtype.types.model import Kind
from xqtype.types.names import XS, QName

_UNANNOTATED: dict[type, Sort] = {
    xpath.TextNode: Kind.TEXT,
    xpath.CommentNode: Kind.COMMENT,
    xpath.NamespaceNode: Kind.NAMESPACE,
    XPathMap: common.ANY_MAP,
    XPathArray: common.ANY_ARRAY,
    XPathFunction: common.ANY_FUNCTION,
}
_PYTHON_TYPES = {bool: xs.BOOLEAN, int: xs.INTEGER, Decimal: xs.DECIMAL, float: xs.DOUBLE}


class _String(str):
    """Python shares equal strings and integers. A value of these classes is always a new object."""


class _Integer(int):
    pass


class Document:
    def __init__(self, validated: Validated, validator: Validator, ranks: Ranks) -> None:
        self.node = xpath.get_node_tree(validated.root.getroottree())
        self._types = validated.types
        self._validator = validator
        self._ranks = ranks
        self._typed_values: dict[Any, list[Any]] = {}
        self._annotations: dict[int, SchemaType] = {}
        """By the identity of each typed value, since elementpath's values know no user type."""

    def row(self, item: Any) -> Row:
        row = self._ranks.row
        match item:
            case xpath.ElementNode():
                return self._element_row(Kind.ELEMENT, item)
            case xpath.DocumentNode():
                return self._element_row(Kind.DOCUMENT, item.getroot())
            case xpath.AttributeNode():
                annotation = self._annotation(item, xs.UNTYPED_ATOMIC)
                return row(Kind.ATTRIBUTE, qname(item.name or ""), annotation)
            case xpath.ProcessingInstructionNode():
                return row(Kind.INSTRUCTION, QName("", item.name))
        for class_, sort in _UNANNOTATED.items():
            if isinstance(item, class_):
                return row(sort)
        return row(common.ANY_ATOMIC, None, self._annotations.get(id(item)) or _builtin_type(item))

    def typed_value(self, node: Any) -> list[Any] | None:
        """None for an element that holds only elements, which has no typed value."""
        if node not in self._typed_values:
            atoms = self._atoms(node)
            if atoms is None:
                return None
            self._typed_values[node] = [self._value(*atom, node) for atom in atoms]
        return self._typed_values[node]

    def _element_row(self, kind: Kind, element: Any) -> Row:
        nilled = element.value in self._types and is_nilled(element.value)
        annotation = self._annotation(element, xs.ANY_TYPE)
        return self._ranks.row(kind, qname(element.name), annotation, nilled)

    def _annotation(self, node: Any, if_skipped: SchemaType) -> SchemaType:
        type_ = self._type_of(node)
        return if_skipped if type_ is None else self._validator.annotation(type_)

    def _type_of(self, node: Any) -> Component | None:
        if isinstance(node, xpath.AttributeNode) and node.name:
            return self._validator.attribute_type(self._type_of(node.parent), node.name)
        return self._types.get(node.value) if node.node_kind == "element" else None

    def _atoms(self, node: Any) -> list[tuple[str, SchemaType]] | None:
        type_ = self._type_of(node)
        if isinstance(node, xpath.CommentNode | xpath.ProcessingInstructionNode):
            return [(node.string_value, xs.STRING)]
        if type_ is not None and node.node_kind == "element" and is_nilled(node.value):
            return []
        if type_ is None or type_.has_mixed_content():
            return [(node.string_value, xs.UNTYPED_ATOMIC)]
        if type_.is_simple() or type_.has_simple_content():
            simple = type_ if type_.is_simple() else type_.content
            return list(self._validator.atoms(simple, node.string_value))
        return [] if type_.is_empty() else None

    def _value(self, text: str, type_: SchemaType, node: Any) -> Any:
        value = _parse_value(text, type_, node)
        if not isinstance(value, bool):
            self._annotations[id(value)] = type_
        return value


def _parse_value(text: str, type_: SchemaType, node: Any) -> Any:
    primitive = xs.primitive(type_)
    if type_.derives_from(xs.INTEGER):
        return _Integer(text)
    if primitive in (xs.STRING, xs.NOTATION):
        return _String(text)
    if primitive is xs.QNAME:
        element = node.parent if node.node_kind == "attribute" else node
        return datatypes.QName(element.value.nsmap.get(text.rpartition(":")[0] or None), text)
    if primitive in (xs.UNTYPED_ATOMIC, xs.ANY_ATOMIC):
        return datatypes.UntypedAtomic(text)
    builtin = next(each.name for each in type_.lineage() if each.is_builtin and each.name)
    class_: Any = datatypes.builtin_atomic_types[f"{{{XS}}}{builtin.local}"]
    return class_.make(text, xsd_version="1.1")


def _builtin_type(value: Any) -> SchemaType:
    """The type of a value that the expression computed."""
    named = xs.BY_NAME.get(QName(XS, getattr(type(value), "name", "")))
    return named or _PYTHON_TYPES.get(type(value), xs.STRING)
