"""An instance laid out for local search."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.jit import Floats, Ints, Ranking
from solver.model.problem import Problem

# More servers let the rings move further from where they are, and make every move slower.
_FEWEST_SERVERS = 12
_SERVERS_PER_RANK = 5


class SearchCosts(NamedTuple):
    """A customer may be served by its first `reach` servers or by its cheapest depot, and by no other."""

    m: int
    routing: Floats
    assignment: Floats
    near: Ranking
    """By routing cost. Kernels add 0 to an entry to widen it, so that numba compiles each callee once."""
    servers: Ranking
    """By assignment cost."""
    reach: Ints
    home: Floats
    """The cost of the cheapest depot."""
    client_start: Ints
    """Entries client_start[j] to client_start[j + 1] are the customers that j may serve, and their costs."""
    client: NDArray[np.uint32]
    client_cost: Floats
    lone_penalty: float
    """What a lone ring costs beyond its edges. Where they are not allowed, it outweighs any saving."""


def lay_out(problem: Problem, around: Ints | None = None, lone_penalty: float = 0.0) -> SearchCosts:
    """A problem's costs. Given a solution, they leave out the servers that are far dearer than its own."""
    m, n, assignment, servers = problem.m, problem.n, problem.assignment, problem.ranked_servers
    home = assignment[:, :m].min(axis=1)
    reach = (assignment < home[:, None]).sum(axis=1)
    if around is not None:
        paid = assignment[np.arange(n), problem.servers(around)]
        rank = (assignment <= paid[:, None]).sum(axis=1)
        usual = np.quantile(rank[m:], 0.95, method="lower")
        reach = np.minimum(reach, _FEWEST_SERVERS + np.maximum(_SERVERS_PER_RANK * usual, 2 * rank))
    client, place = np.nonzero(np.arange(reach.max()) < reach[:, None])
    server = servers[client, place]
    order = np.argsort(server.astype(np.int16 if n < 2**15 else np.int32), kind="stable")
    client, server = client[order], server[order]
    clients = np.searchsorted(server, np.arange(n + 1)), client.astype(np.uint32), assignment[client, server]
    return SearchCosts(
        m, problem.routing, assignment, problem.near, servers, reach, home, *clients, lone_penalty
    )
