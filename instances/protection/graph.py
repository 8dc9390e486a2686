"""The streets that a protected ring could use, with the vertices between junctions left out."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from instances.problem.streets import Numbers, Streets
from instances.problem.ways import Way


@dataclass(frozen=True, eq=False)
class JunctionGraph:
    """A junction is a vertex where streets fork or a site has its foot. An edge joins two different ones."""

    vertices: Numbers
    """Each junction's vertex of the streets."""
    ends: Numbers
    """Two junctions for each edge."""
    ways: Sequence[Way]
    """Each edge's vertices, from its first end."""
    blocks: Numbers
    """Each edge's block. A cycle stays within one block."""
    feet: Numbers
    """Each site's junction, or −1 if no ring can pass it."""

    @cached_property
    def edges_at(self) -> list[list[int]]:
        """For each junction."""
        found: list[list[int]] = [[] for _ in self.vertices]
        for edge, ends in enumerate(self.ends.tolist()):
            for end in ends:
                found[end].append(edge)
        return found

    @cached_property
    def sites_at(self) -> list[list[int]]:
        """For each junction, depots too."""
        found: list[list[int]] = [[] for _ in self.vertices]
        for site in np.flatnonzero(self.feet >= 0).tolist():
            found[self.feet[site]].append(site)
        return found

    def junctions_along(self, start: int, edges: Sequence[int]) -> list[int]:
        """From this junction over these edges, each of which must start where the last one ended."""
        junctions = [start]
        for edge in edges:
            junctions.append(int(self.ends[edge].sum()) - junctions[-1])
        return junctions

    def way_along(self, start: int, edges: Sequence[int]) -> Way:
        """The same, as all vertices of the streets."""
        way = [int(self.vertices[start])]
        for edge in edges:
            own = self.ways[edge]
            way += own[1:] if own[0] == way[-1] else own[-2::-1]
        return way


def junction_graph(streets: Streets, depots: Sequence[int]) -> JunctionGraph:
    """Of the streets on some cycle through the foot of one of these depots."""
    roots = set(streets.feet[list(depots)].tolist())
    onward: dict[int, dict[int, int]] = {}
    for number, block in enumerate(_blocks(streets, roots)):
        if block[1:] and not roots.isdisjoint(vertex for pair in block for vertex in pair):
            for a, b in block:
                onward.setdefault(a, {})[b] = onward.setdefault(b, {})[a] = number
    feet = set(streets.feet.tolist())
    junctions = {vertex for vertex, others in onward.items() if len(others) != 2 or vertex in feet}
    ways = []
    for way in _chains(onward, junctions):
        ways += [way[:2], way[1:]] if way[0] == way[-1] else [way]
    vertices = np.unique([way[end] for way in ways for end in (0, -1)]).astype(np.int64)
    junction = np.full(len(streets.points), -1)
    junction[vertices] = np.arange(len(vertices))
    ends = junction[np.array([(way[0], way[-1]) for way in ways], np.int64).reshape(-1, 2)]
    blocks = np.array([onward[way[0]][way[1]] for way in ways], np.int64)
    return JunctionGraph(vertices, ends, ways, blocks, junction[streets.feet])


def _chains(onward: dict[int, dict[int, int]], junctions: Collection[int]) -> Iterator[Way]:
    """Each stretch from a junction to the next, once."""
    for start in sorted(junctions):
        for second in sorted(onward[start]):
            way = [start, second]
            while way[-1] not in junctions:
                way.append(sum(onward[way[-1]]) - way[-2])
            if way[:2] < way[:-3:-1]:
                yield way


def _blocks(streets: Streets, roots: Collection[int]) -> Iterator[list[tuple[int, int]]]:
    """The segments of each part that no single vertex cuts in two, by Hopcroft and Tarjan's search."""
    neighbours, depth = streets.neighbours, dict[int, int]()
    for root in sorted(roots):
        if root in depth:
            continue
        depth[root], segments = 0, list[tuple[int, int]]()
        # Each vertex of the path has the least depth that its subtree reaches, and its first segment's place.
        path, lowest, firsts = [(root, iter(neighbours[root]))], [0], [0]
        while path:
            vertex, others = path[-1]
            if (other := next(others, None)) is None:
                path.pop()
                low, first = lowest.pop(), firsts.pop()
                if path and low >= len(path) - 1:
                    yield segments[first:]
                    del segments[first:]
                elif path:
                    lowest[-1] = min(lowest[-1], low)
            elif other not in depth:
                depth[other] = len(path)
                path.append((other, iter(neighbours[other])))
                lowest.append(depth[other])
                firsts.append(len(segments))
                segments.append((vertex, other))
            elif depth[other] < depth[vertex] - 1:
                segments.append((vertex, other))
                lowest[-1] = min(lowest[-1], depth[other])
