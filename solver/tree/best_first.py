"""The order in which nodes are solved."""

import heapq
import math

from solver.run import Run
from solver.tree.solving import NodeSolver


def explore(run: Run, solver: NodeSolver) -> None:
    """Solve the node with the lowest bound, until the run stops or outgrows its units."""
    nodes = [solver.root()]
    while run.searching:
        run.prove(nodes[0].bound if nodes else math.inf)
        if not nodes or not run.searching:
            return
        node = heapq.heappop(nodes)
        for left in solver.solve(node, nodes[0].bound if nodes else math.inf):
            if left.bound < run.cutoff:
                heapq.heappush(nodes, left)
