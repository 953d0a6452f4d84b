"""Which node types can occur below which. Nodes here have no place."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from xqtype.types.declarations import Declaration, content_of
from xqtype.types.interning import memoised
from xqtype.types.matching import meet
from xqtype.types.model import NONE, Node, Type
from xqtype.types.regex import items, union_of


@dataclass(frozen=True, eq=False)
class Reach:
    """The descendants of a node type. Types that contain one another share one of these."""

    members: dict[Node, None]
    recursive: bool

    def sources_of(self, nodes: Iterable[Node]) -> set[Node]:
        """The members that these nodes may be, given that a test may have narrowed them."""
        return {
            member
            for node in nodes
            for member in self._by_content.get(node.content, ())
            if may_be(member, node)
        }

    @cached_property
    def union(self) -> Type:
        return union_of(self.members)

    @cached_property
    def _by_content(self) -> dict[object, list[Node]]:
        grouped: dict[object, list[Node]] = defaultdict(list)
        for member in self.members:
            grouped[member.content].append(member)
        return grouped


def may_be(listed: Node, node: Node) -> bool:
    """Whether `node` can stand where a content model has `listed`."""
    return listed is node or (listed.content is node.content and meet(listed, node) is not NONE)


def nodes_in(type_: Type) -> list[Node]:
    return [item for item in items(type_) if isinstance(item, Node)]


@memoised
def child_types(node: Node) -> tuple[Node, ...]:
    content = content_of(node)
    if isinstance(content, Declaration):
        return content.child_types
    return tuple(nodes_in(content.children))


def reach(node: Node) -> Reach:
    found: Reach | None = node.memo.get(Reach)
    return found or _explore(node)


def _explore(start: Node) -> Reach:
    """Find the groups of mutually recursive types (Gabow's algorithm), innermost first."""
    done: dict[Node, Reach] = {}
    position = {start: 0}
    open_nodes = [start]
    group_starts = [0]
    path: list[tuple[Node, Iterator[Node]]] = [(start, iter(child_types(start)))]
    while path:
        node, children = path[-1]
        for child in children:
            if child in done:
                continue
            if child in position:
                while position[child] < group_starts[-1]:
                    group_starts.pop()
            elif known := child.memo.get(Reach):
                done[child] = known
            else:
                position[child] = len(open_nodes)
                group_starts.append(len(open_nodes))
                open_nodes.append(child)
                path.append((child, iter(child_types(child))))
                break
        else:
            path.pop()
            if group_starts[-1] == position[node]:
                first = group_starts.pop()
                _close(open_nodes[first:], done)
                del open_nodes[first:]
    return done[start]


def _close(group: list[Node], done: dict[Node, Reach]) -> None:
    members: dict[Node, None] = {}
    # A fixed order, so that types print the same whichever member was asked about first.
    for node in sorted(group, key=_label):
        members.update(dict.fromkeys(child_types(node)))
    for below in dict.fromkeys([done[child] for child in members if child in done]):
        members.update(below.members)
    shared = Reach(members, recursive=group[0] in members)
    for node in group:
        done[node] = node.memo[Reach] = shared


def _label(node: Node) -> tuple[str, str, int]:
    line = node.content.note.line if isinstance(node.content, Declaration) else 0
    return node.name.local or "", node.name.uri or "", line
