"""Type ranks: a tree flattened so that "lies under" is one range test."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import Generic, NamedTuple, TypeVar

Key = TypeVar("Key", bound=Hashable)


class Rank(NamedTuple):
    """A node's position in preorder, and how many nodes lie under it."""

    preorder: int
    size: int

    def spans(self, other: "Rank") -> bool:
        return self.preorder <= other.preorder <= self.preorder + self.size


class Ranking(Generic[Key]):
    """The ranks of a forest, given as each node's parent."""

    def __init__(self, parents: Mapping[Key, Key | None]) -> None:
        self.ranks: dict[Key, Rank] = {}
        self.in_preorder: list[Key] = []
        children: defaultdict[Key | None, list[Key]] = defaultdict(list)
        for key, parent in parents.items():
            children[parent].append(key)

        def visit(key: Key) -> None:
            preorder = len(self.in_preorder)
            self.in_preorder.append(key)
            for child in children[key]:
                visit(child)
            self.ranks[key] = Rank(preorder, len(self.in_preorder) - preorder - 1)

        for root in children[None]:
            visit(root)

    def is_under(self, key: Key, ancestor: Key) -> bool:
        """Whether `key` is `ancestor` or lies below it."""
        above = self.ranks.get(ancestor)
        return above is not None and above.spans(self.ranks[key])

    def subtree(self, key: Key) -> list[Key]:
        preorder, size = self.ranks[key]
        return self.in_preorder[preorder : preorder + size + 1]
