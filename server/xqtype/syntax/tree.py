"""The syntax tree. Its shapes are those of the rules in grammars/xquery.lark.

Offsets are string indexes from the start of the unit that holds the tree. Trees are shared
between versions of a module, so nothing may change one.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Container, Iterator
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

NAME_KINDS = ("NCNAME", "QNAME", "URI_QUALIFIED_NAME", "TAG_NAME", "ATTRIBUTE_NAME")
_KIND = attrgetter("kind")


@dataclass(slots=True, eq=False)
class Token:
    """The kind of a keyword or of punctuation is its text; any other kind is in capitals."""

    kind: str
    text: str
    start: int
    end: int

    @property
    def missing(self) -> bool:
        """Whether recovery made this token up. Such a token has no text and no width."""
        return self.start == self.end


@dataclass(slots=True, eq=False)
class Node:
    """The kind is the name of a grammar rule, or its alias."""

    kind: str
    children: "tuple[Tree, ...]"
    start: int
    end: int

    def nodes(self, *kinds: str) -> "list[Node]":
        """The child nodes of these kinds, or of any kind if none is given."""
        if kinds:
            return [c for c in self.children if c.kind in kinds and type(c) is Node]
        return [c for c in self.children if type(c) is Node]

    def node_at(self, index: int) -> "Node":
        """A child that the grammar makes a node."""
        child = self.children[index]
        assert type(child) is Node
        return child

    def token_at(self, index: int) -> Token:
        child = self.children[index]
        assert type(child) is Token
        return child

    def node(self, *kinds: str) -> "Node | None":
        """The first child node of one of these kinds."""
        for child in self.children:
            if child.kind in kinds and type(child) is Node:
                return child
        return None

    def tokens(self, *kinds: str) -> list[Token]:
        """The child tokens of these kinds, or of any kind if none is given."""
        return [c for c in self.children if type(c) is Token and (not kinds or c.kind in kinds)]

    def token(self, *kinds: str) -> Token | None:
        """The first child token of one of these kinds."""
        for child in self.children:
            if child.kind in kinds and type(child) is Token:
                return child
        return None

    def has(self, *kinds: str) -> bool:
        return not set(kinds).isdisjoint(map(_KIND, self.children))

    def after(self, kind: str) -> "Tree | None":
        """The child that follows the first one of this kind: `after("then")`."""
        for index, child in enumerate(self.children[:-1]):
            if child.kind == kind:
                return self.children[index + 1]
        return None

    @property
    def name(self) -> Token | None:
        """The first child that is a name."""
        for child in self.children:
            if type(child) is Token and child.kind in NAME_KINDS:
                return child
        return None

    @property
    def operands(self) -> "list[Tree]":
        """The child nodes, and the MISSING tokens that stand where an expression should."""
        return [c for c in self.children if type(c) is Node or c.kind == "MISSING"]

    def walk(self) -> "Iterator[Tree]":
        """This node and everything in it, in source order."""
        pending: list[Tree] = [self]
        while pending:
            tree = pending.pop()
            yield tree
            if type(tree) is Node:
                pending.extend(reversed(tree.children))

    def find_all(self, kinds: Container[str]) -> "list[Tree]":
        """Those of `walk` that are of these kinds, several times as fast."""
        found: list[Tree] = [self] if self.kind in kinds else []
        nodes = [self]
        for node in nodes:
            for child in node.children:
                if child.kind in kinds:
                    found.append(child)
                if type(child) is Node:
                    nodes.append(child)
        return sorted(found, key=attrgetter("start"))

    def path_to(self, offset: int) -> "list[Tree]":
        """The trees around an offset, from this one inwards.

        Between two that touch, the one that starts at the offset wins.
        """
        path: list[Tree] = [self]
        while type(parent := path[-1]) is Node:
            first = bisect_left(parent.children, offset, key=attrgetter("end"))
            last = bisect_right(parent.children, offset, key=attrgetter("start"))
            around = parent.children[first:last]
            if not around:
                break
            path.append(next((c for c in around if offset < c.end), around[0]))
        return path


Tree = Node | Token


class Span(NamedTuple):
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class ParseError:
    start: int
    end: int
    code: str
    message: str
