"""The optimum of a tiny instance by dynamic programming over subsets. It shares nothing with the solver."""

from functools import cache
from math import inf


def brute_force(instance):
    m = len(instance.depot_ids)
    c, d = instance.routing_cost.tolist(), instance.assignment_cost.tolist()
    customers = range(m, len(c))
    subsets = range(1 << len(customers))
    listed = [[j for j in customers if subset >> (j - m) & 1] for subset in subsets]

    @cache
    def path(depot, subset, last):
        rest = subset & ~(1 << (last - m))
        return min((path(depot, rest, j) + c[j][last] for j in listed[rest]), default=c[depot][last])

    routing = [0.0] + [inf] * (len(subsets) - 1)
    for depot in range(m):
        ring = [min((path(depot, s, j) + c[j][depot] for j in listed[s]), default=0.0) for s in subsets]
        routing = [min(routing[s ^ part] + ring[part] for part in _parts(s)) for s in subsets]
    return min(
        routing[s]
        + sum(min(d[i][j] for j in [*range(m), *listed[s]]) for i in customers if i not in listed[s])
        for s in subsets
    )


def _parts(subset):
    part = subset
    while part:
        yield part
        part = (part - 1) & subset
    yield 0
