"""When the local search runs, and for how long."""

import numpy as np

from solver.heuristics.rounding import round_edges
from solver.heuristics.search import search
from solver.heuristics.state import lay_out
from solver.jit import Floats, Ints
from solver.run import Run
from solver.variables import Columns


class LocalSearch:
    def __init__(self, run: Run) -> None:
        self._run = run
        problem = run.problem
        self._costs = lay_out(problem.m, problem.routing, problem.assignment)
        self._rng = np.random.default_rng(0)

    def start(self) -> None:
        self._search(self._run.incumbent, 20.0, 0.5)

    def from_lp(self, columns: Columns, values: Floats, final: bool = False) -> None:
        self._search(round_edges(columns, values, self._rng), 10.0 if final else 2.0, 0.1)

    def _search(self, succ: Ints, kicks_per_site: float, heat: float) -> None:
        run = self._run
        with run.stage("heuristic"):
            seed = int(self._rng.integers(2**31))
            run.offer(search(self._costs, succ, int(kicks_per_site * len(succ)), heat, seed, run.halt))
