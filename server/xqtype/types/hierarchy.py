"""XML Schema's type definitions, and derivation between them."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING

from xqtype.types.names import XS, QName
from xqtype.types.ranks import Ranking

if TYPE_CHECKING:
    from xqtype.types.declarations import Declaration


class Variety(Enum):
    ATOMIC = "atomic"
    LIST = "list"
    UNION = "union"
    COMPLEX = "complex"


@dataclass(eq=False, slots=True, repr=False)
class SchemaType:
    """A built-in or user-defined type. It is complete once `rank_types` has seen it."""

    name: QName | None
    base: "SchemaType | None"
    variety: Variety
    members: tuple["SchemaType", ...] = ()
    """The member types of a union, or the one item type of a list."""
    declaration: "Declaration | None" = None
    """What an element of this user-defined type holds, whatever its name."""
    ranking: Ranking[Hashable] = field(init=False)

    def __repr__(self) -> str:
        return f"<{self.name.local if self.name else 'anonymous type'}>"

    @property
    def key(self) -> Hashable:
        # By name, so that two modules that each import a schema agree on its types.
        return self.name or self

    @property
    def is_builtin(self) -> bool:
        return self.name is not None and self.name.uri == XS

    def derives_from(self, other: "SchemaType") -> bool:
        if self.ranking.is_under(self.key, other.key):
            return True
        # A union is no subtree of the hierarchy, so no single range decides it.
        return other.variety is Variety.UNION and any(map(self.derives_from, other.members))

    def overlaps(self, other: "SchemaType") -> bool:
        """Whether some type derives from both."""
        if self.derives_from(other) or other.derives_from(self):
            return True
        if self.variety is Variety.UNION:
            return any(member.overlaps(other) for member in self.members)
        return other.variety is Variety.UNION and other.overlaps(self)

    def lineage(self) -> Iterable["SchemaType"]:
        """This type and then its bases, nearest first."""
        current: SchemaType | None = self
        while current is not None:
            yield current
            current = current.base


def rank_types(types: Iterable[SchemaType]) -> Ranking[Hashable]:
    """Rank new types together with the types that they derive from."""
    new = list(types)
    ranking = Ranking(
        {each.key: each.base and each.base.key for type_ in new for each in type_.lineage()}
    )
    for type_ in new:
        type_.ranking = ranking
    return ranking
