"""What an expression may return, as a set: order and counts are left out.

A map or an array is `CONTAINER` together with all that it holds.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

from xqtype.analysis.footprint.places import Place
from xqtype.analysis.footprint.shapes import (
    ANY_CONTENT,
    ANY_NODE,
    ATTRIBUTE,
    TEXT,
    Label,
    Labels,
    rules_below,
)
from xqtype.core.nodes import Call, DynamicCall, FunctionReference, InlineFunction
from xqtype.types.model import Kind


class Marker(Enum):
    ATOMIC = auto()
    CONTAINER = auto()
    FOREIGN_FUNCTION = auto()


@dataclass(frozen=True, slots=True)
class Built:
    """A node outside the documents. What was copied into it has been read already."""

    label: Label
    inside: Labels = ANY_CONTENT


FunctionItem = InlineFunction | FunctionReference | Call | DynamicCall
"""The expression that made it. A call is one with placeholders."""

Value = frozenset[Place | Built | Marker | FunctionItem]

NOTHING: Value = frozenset()
ATOMIC: Value = frozenset({Marker.ATOMIC})
CONTAINER: Value = ATOMIC | {Marker.CONTAINER}
ANY_BUILT: Value = frozenset(map(Built, ANY_NODE))


def union(values: Iterable[Value]) -> Value:
    return NOTHING.union(*values)


def places_in(value: Value) -> set[Place]:
    return {item for item in value if isinstance(item, Place)}


def as_content(value: Value) -> tuple[Labels, Labels]:
    """The nodes that a value turns into when it is copied, and the nodes inside those."""
    places = places_in(value)
    outer = {place.label for place in places}
    inner = {rule.label for rule in rules_below({place.rule for place in places})}
    if inner:
        inner.add(ATTRIBUTE)  # Listing them would build the content of every element below.
    for item in value:
        if isinstance(item, Built):
            outer.add(item.label)
            inner |= item.inside
        elif item is Marker.ATOMIC:
            outer.add(TEXT)
    if Label(Kind.DOCUMENT) in outer:
        outer |= inner
    return frozenset(outer), frozenset(inner)


class Accumulator:
    """A value that grows in a loop. It comes to rest, as new chains hang from the first ones."""

    def __init__(self) -> None:
        self.value = NOTHING
        self._anchors: set[Place] = set()

    def add(self, value: Value) -> bool:
        """Say whether it has grown."""
        new = value - self.value
        if not self._anchors:
            self._anchors = {link for place in places_in(new) for link in place.chain()}
        before = len(self.value)
        self.value |= {
            item.loosened(self._anchors) if isinstance(item, Place) else _blurred(item)
            for item in new
        }
        return len(self.value) > before


def _blurred(item: Built | Marker | FunctionItem) -> Built | Marker | FunctionItem:
    return Built(item.label) if isinstance(item, Built) and item.inside else item
