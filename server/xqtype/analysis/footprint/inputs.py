"""Values that come from outside the query."""

from xqtype.analysis.footprint import axes
from xqtype.analysis.footprint.documents import Document
from xqtype.analysis.footprint.places import Top
from xqtype.analysis.footprint.scope import Scope
from xqtype.analysis.footprint.shapes import ANY_NODE, ELEMENT, labels_of
from xqtype.analysis.footprint.values import ATOMIC, CONTAINER, Built, Marker, Value
from xqtype.core.nodes import Declared
from xqtype.types.axis import Axis
from xqtype.types.common import ANYTHING
from xqtype.types.model import Atomic, Kind, Node, Type
from xqtype.types.names import QName
from xqtype.types.regex import items


def external(scope: Scope, name: QName, declared: Declared | None) -> Value:
    top = scope.open(Document(f"${name.local}", is_variable=True))
    return supplied(top, declared.type if declared else ANYTHING)


def supplied(top: Top, type_: Type) -> Value:
    """Whatever the type admits. A node may be from any part of the document, or from elsewhere."""
    value, test = ATOMIC, labels_of(type_)
    if not all(isinstance(each, Node | Atomic) for each in items(type_)):
        value, test = CONTAINER | {Marker.FOREIGN_FUNCTION}, ANY_NODE
    nodes = axes.follow([top], Axis.DESCENDANT_OR_SELF, test)
    if any(label.kind is Kind.ATTRIBUTE for label in test):
        nodes |= axes.attributes(axes.descendants([top], frozenset({ELEMENT})), test)
    return value.union(nodes, map(Built, test))
