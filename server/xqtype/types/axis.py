"""The twelve axes."""

from enum import Enum

from xqtype.types.model import Kind


class Axis(Enum):
    SELF = "self"
    CHILD = "child"
    ATTRIBUTE = "attribute"
    DESCENDANT = "descendant"
    DESCENDANT_OR_SELF = "descendant-or-self"
    PARENT = "parent"
    ANCESTOR = "ancestor"
    ANCESTOR_OR_SELF = "ancestor-or-self"
    FOLLOWING_SIBLING = "following-sibling"
    PRECEDING_SIBLING = "preceding-sibling"
    FOLLOWING = "following"
    PRECEDING = "preceding"

    __hash__ = object.__hash__  # Enum's own is written in Python.

    @property
    def principal_kind(self) -> Kind:
        """The kind of node that a name test selects."""
        return Kind.ATTRIBUTE if self is Axis.ATTRIBUTE else Kind.ELEMENT

    @property
    def is_downward(self) -> bool:
        """Whether the axis stays within the subtree of the node that it starts from."""
        return self in _DOWNWARD

    @property
    def is_reverse(self) -> bool:
        """Whether predicates count positions against document order."""
        return self in _REVERSE


_DOWNWARD = (Axis.CHILD, Axis.ATTRIBUTE, Axis.DESCENDANT, Axis.DESCENDANT_OR_SELF, Axis.SELF)
_REVERSE = (
    Axis.PARENT,
    Axis.ANCESTOR,
    Axis.ANCESTOR_OR_SELF,
    Axis.PRECEDING_SIBLING,
    Axis.PRECEDING,
)
