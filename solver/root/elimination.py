"""Which variables a solution within some room of the bound can use."""

import numpy as np

from solver.jit import Floats, Ints, kernel
from solver.model.variables import ARC, KINDS, LABEL, LONE, RING, first_row


@kernel
def survivors(reduced: Floats, cheapest_arc: Floats, m: int, n: int, room: float) -> tuple[Ints, Floats]:
    """The variables that cost at most `room` above the bound, and how much each costs.

    A variable brings others with it: an edge needs its ends on a ring and a second edge at each, and an arc
    needs its head on a ring. Their positive reduced costs add up.
    """
    arcs, lones, rings = first_row(ARC, m, n), first_row(LONE, m, n), first_row(RING, m, n)
    base = np.zeros(first_row(KINDS, m, n))
    for i in range(m, n):
        base[arcs + i] = cheapest_arc[i - m]
    best, second, own, visit = np.full(n, np.inf), np.full(n, np.inf), np.empty(n), np.empty(n)
    for i in range(n):
        for j in range(i + 1, n):
            cost = max(reduced[i * n + j], 0.0)
            if cost <= room:
                second[i], best[i] = min(second[i], max(best[i], cost)), min(best[i], cost)
                second[j], best[j] = min(second[j], max(best[j], cost)), min(best[j], cost)
        own[i] = max(reduced[(rings + i) * n if i < m else (arcs + i) * n + i] - base[arcs + i], 0.0)
        visit[i] = best[i] + second[i]
        for r in range(m if i >= m else 0):
            visit[i] = min(visit[i], max(reduced[(lones + r) * n + i], 0.0))
        visit[i] += own[i]
    count = 0
    for row in range(len(base)):
        for j in range(n):
            count += reduced[row * n + j] - base[row] <= room
    ids, excess = np.empty(count, np.int64), np.empty(count)
    count = 0
    for row in range(first_row(KINDS, m, n)):
        for j in range(n):
            cost = max(reduced[row * n + j] - base[row], 0.0)
            if not cost <= room:
                continue
            if row < arcs:
                at_row = second[row] if cost == best[row] else best[row]
                cost += own[row] + own[j] + at_row + (second[j] if cost == best[j] else best[j])
            elif row < lones:
                cost = visit[j] if row - arcs == j else cost + visit[j] if j >= m else cost
            elif row < rings:
                cost += own[j]
            elif row < rings + m:
                cost = visit[row - rings]
            else:
                cost += visit[row - first_row(LABEL, m, n)]
            if cost <= room:
                ids[count], excess[count] = row * n + j, cost
                count += 1
    return ids[:count], excess[:count]
