"""The root stage of `fast`: cuts and pricing in turn, then elimination by reduced cost."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.formulation import Formulation, solution_variables
from solver.heuristics.primal import LocalSearch
from solver.inequality import Inequality
from solver.jit import Ints
from solver.point import support
from solver.pricing import attractive
from solver.root_lp import RootLP
from solver.run import Run
from solver.separation import separate
from solver.variables import ARC, EDGE, RING, variable_ids

_PRICING_TOLERANCE = 1e-7


def solve_root(run: Run, model: Formulation, families: Sequence[str], heuristic: LocalSearch) -> list[Inequality]:
    lp = RootLP(run, model, _core(run, model))
    history = []
    n = model.n
    rounds = 0
    tailing = False
    while not run.stopped and lp.solve():
        rounds += 1
        bound = lp.price()
        run.prove(bound / model.scale)
        if run.stopped:
            break
        values, columns = lp.values, lp.columns
        if rounds % 5 == 0:
            heuristic.from_lp(columns, values)
        gap = run.cutoff * model.scale - bound
        new = attractive(lp.reduced, lp.live, n, 2, _PRICING_TOLERANCE)
        if len(new) > 1.0 * n:
            new = new[np.argsort(lp.reduced[new])[: int(1.0 * n)]]
        history.append(lp.objective)
        k = 5
        if len(history) > k and lp.objective - bound < 0.1 * gap and abs(history[-1] - history[-1 - k]) < 0.02 * gap:
            tailing = True
        cuts = [] if tailing else separate(run, families, support(columns, values, run.halt), int(0.5 * n))
        if not cuts and not len(new):
            heuristic.from_lp(columns, values, final=True)
            model.costs[lp.reduced > run.cutoff * model.scale - bound] = np.inf
            lp.drop_idle_cuts(1)
            break
        lp.drop_idle_cuts(3)
        if rounds % 3 == 0:
            stale = (lp.reduced[columns.ids] > min(gap, 0.5 * bound / n)) & (columns.kind != RING) & (columns.a != columns.b) & ((columns.kind != ARC) | (columns.b >= model.m))
            if bound > 0 and stale.any():
                lp.drop_columns(stale)
        if len(new):
            lp.add_columns(new)
        if cuts:
            lp.add_cuts(cuts)
    return lp.cuts


def _core(run: Run, model: Formulation) -> Ints:
    m, n, problem = model.m, model.n, run.problem
    sites, customers = np.arange(n), np.arange(m, n)
    k = min(n, 6 + 1)
    near = np.argpartition(problem.routing, k - 1, axis=1)[:, :k]
    servers = np.argpartition(problem.assignment[m:], k - 1, axis=1)[:, :k]
    serving = problem.assignment[sites, problem.servers(run.incumbent)]
    ids = np.unique(
        np.concatenate(
            [
                variable_ids(EDGE, sites[:, None], near, m, n).ravel(),
                variable_ids(ARC, customers[:, None], servers, m, n).ravel(),
                variable_ids(ARC, customers[:, None], np.arange(m), m, n).ravel(),
                variable_ids(ARC, customers, customers, m, n),
                variable_ids(RING, np.arange(m), 0, m, n),
                solution_variables(problem, run.incumbent),
            ]
        )
    )
    return ids[np.isfinite(model.costs[ids])]
