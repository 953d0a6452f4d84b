"""Finds the declarations that refer to each other."""

from collections.abc import Collection, Hashable, Mapping
from typing import TypeVar

Vertex = TypeVar("Vertex", bound=Hashable)


def cycles(successors: Mapping[Vertex, Collection[Vertex]]) -> dict[Vertex, Vertex]:
    """For each vertex on a cycle, one that stands for its strongly connected component.

    This is Tarjan's algorithm. Edges that leave the mapping are passed over.
    """
    lowest: dict[Vertex, int] = {}
    unfinished: list[Vertex] = []
    finished = len(successors)
    found: dict[Vertex, Vertex] = {}

    def visit(vertex: Vertex) -> int:
        low = lowest[vertex] = height = len(unfinished)
        unfinished.append(vertex)
        for other in successors[vertex]:
            if other in successors:
                low = min(low, lowest[other] if other in lowest else visit(other))
        if low < height:
            lowest[vertex] = low
            return low
        component = unfinished[height:]
        del unfinished[height:]
        for member in component:
            lowest[member] = finished
        if len(component) > 1 or vertex in successors[vertex]:
            found.update(dict.fromkeys(component, vertex))
        return finished

    for vertex in successors:
        if vertex not in lowest:
            visit(vertex)
    return found
