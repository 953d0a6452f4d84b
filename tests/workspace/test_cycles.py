import random

from xqtype.workspace.cycles import cycles


def reachable(edges, start):
    seen, pending = set(), list(edges[start])
    while pending:
        if (vertex := pending.pop()) in edges and vertex not in seen:
            seen.add(vertex)
            pending += edges[vertex]
    return seen


def test_components_agree_with_reachability():
    chance = random.Random(1)
    for _ in range(300):
        edges = {v: chance.sample(range(9), chance.randint(0, 2)) for v in range(8)}
        reach = {vertex: reachable(edges, vertex) for vertex in edges}
        found = cycles(edges)
        for a in edges:
            for b in edges:
                together = a in found and found[a] == found.get(b)
                assert together == (b in reach[a] and a in reach[b])
