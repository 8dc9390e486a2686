"""All solutions of a tiny size, and points that look like solutions but need cutting off."""

from functools import cache
from itertools import combinations, pairwise, permutations

import numpy as np

from solver.model.variables import ARC, EDGE, KINDS, LABEL, LONE, RING, first_row, index_columns, variable_ids

OFF = -1


class Space:
    """Every variable of m depots and some customers, with depot edges split or not."""

    def __init__(self, m, customers, is_split):
        self.m, self.n, self.is_split = m, m + customers, is_split
        sites, self.customers = range(self.n), range(m, self.n)
        keys = [(EDGE, a, b) for a, b in combinations(sites, 2) if b >= m]
        keys += [(ARC, i, j) for i in self.customers for j in sites]
        if is_split:
            keys += [(LONE, r, j) for r in range(m) for j in self.customers] + [
                (RING, r, 0) for r in range(m)
            ]
            keys += [(LABEL, r, j) for r in range(m) for j in self.customers]
        self.column = {key: k for k, key in enumerate(keys)}
        self.columns = index_columns(
            np.concatenate([variable_ids(*key, m, self.n) for key in keys]), m, self.n
        )
        self._known = None, None
        self.table_size = first_row(KINDS, m, self.n) * self.n

    def walks(self, walks):
        """The edges and loops of these walks. One that starts at a customer is closed."""
        values = np.zeros(len(self.column))
        for walk in walks:
            for site in set(walk) & set(self.customers):
                values[self.column[ARC, site, site]] = 1
            if self.is_split and len(walk) == 3 and walk[0] == walk[2]:
                values[self.column[LONE, walk[0], walk[1]]] = 1
                continue
            for a, b in pairwise(walk):
                values[self.column[EDGE, min(a, b), max(a, b)]] += 1
            for site in walk[1:-1] if self.is_split and walk[0] < self.m else ():
                values[self.column[LABEL, walk[0], site]] = 1
            for end in (walk[0], walk[-1]):
                if self.is_split and end < self.m:
                    values[self.column[RING, end, 0]] += 0.5
        return values

    def ring_systems(self):
        """A row for each way to give every depot at most one ring."""

        def systems(depot, left):
            if depot == self.m:
                yield []
                return
            for size in range(len(left) + 1):
                for ring in permutations(left, size):
                    if ring[:1] <= ring[-1:]:
                        for rest in systems(depot + 1, [j for j in left if j not in ring]):
                            yield [[depot, *ring, depot], *rest] if ring else rest

        return np.array([self.walks(system) for system in systems(0, list(self.customers))])

    def largest(self, row, rings):
        """The largest value of a row over all solutions: assigned customers take their worst server."""
        arcs = row[[[self.column[ARC, i, j] for j in range(self.n)] for i in self.customers]]
        labels = np.zeros((len(arcs), self.m + 2))
        if self.is_split:
            labels[:, : self.m] = row[self._labels]
        labels[:, OFF] = -np.inf
        patterns, which = self._patterns(rings)
        worst = (arcs[:, None, :] + labels[:, patterns]).max(axis=2).T
        return (rings @ row + (worst * (patterns[:, self.m :] == OFF)).sum(axis=1)[which]).max()

    @property
    def _labels(self):
        return [[self.column[LABEL, r, i] for r in range(self.m)] for i in self.customers]

    def _patterns(self, rings):
        """Each site's ordinary ring, m for one that serves without a label, or OFF."""
        if self._known[0] is not rings:
            state = np.full((len(rings), self.n), self.m)
            state[:, self.m :][rings[:, [self.column[ARC, i, i] for i in self.customers]] == 0] = OFF
            if self.is_split:
                system, customer, depot = np.nonzero(rings[:, self._labels])
                state[system, self.m + customer] = depot
            self._known = rings, np.unique(state, axis=0, return_inverse=True)
        return self._known[1]

    def impostor(self, rng):
        """An integer point that obeys (2) and (3), but may hold sub-tours, paths and arcs to closed sites."""
        left = list(rng.permutation(self.customers))[: rng.integers(len(self.customers) - 3, self.n)]
        walks = []
        while left:
            size = rng.integers(1, len(left) + 1)
            part, left = left[:size], left[size:]
            ends = rng.integers(0, self.m, 2)
            walks.append([*part, part[0]] if size > 2 and rng.random() < 0.4 else [ends[0], *part, ends[1]])
        values = self.walks(walks)
        for i in self.customers:
            if not values[self.column[ARC, i, i]]:
                values[self.column[ARC, i, rng.choice([j for j in range(self.n) if j != i])]] = 1
            if self.is_split and rng.random() < 0.3:
                values[self.column[LABEL, rng.integers(self.m), i]] = 1
        return values

    def dense(self, rows):
        matrix = np.zeros((len(rows.rhs), len(self.column)))
        matrix[rows.row_of_entries(), rows.column] = rows.value
        return matrix


@cache
def enumerated(m, customers, is_split):
    space = Space(m, customers, is_split)
    return space, space.ring_systems()
