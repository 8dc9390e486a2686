"""The root stage of `fast`: cuts and pricing in turn, until the bound stalls."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, count

import numpy as np

from solver.cuts import pair
from solver.formulation import Formulation, solution_variables
from solver.heuristics.primal import Heuristic
from solver.inequality import Inequality, split
from solver.jit import Floats, Ints
from solver.point import support
from solver.pricing import attractive
from solver.root_lp import RootLP
from solver.rows import expand
from solver.run import Run
from solver.separation import separate
from solver.variables import ARC, EDGE, RING, variable_ids

# A larger first LP saves rounds of pricing, and makes each round slower.
_FIRST_NEIGHBOURS = 6
_NEW_PER_SITE = 2
_PRICING_TOLERANCE = 1e-7

# Separating near the incumbent, drawn slowly towards the LP's solutions, finds cuts that hold up the final bound.
_LP_SHARE = 0.1
_CENTRE_DRIFT = 0.1
_STABILISED = ['pair','sec']

# A small LP is quick, but what is dropped too soon has to be found again.
_IDLE_ROUNDS = 2
_STALE_COST = 2.0
"""A column goes when its reduced cost exceeds this many times the mean cost of a site."""

# Cutting ends when so many rounds close less than this share of the gap. A large tree is worth more patience.
_STALL_ROUNDS = 5
_STALL_SHARE = 0.03
_STALL_SHARE_IF_LARGE = 0.003
_LARGE_PER_SITE = 12


@dataclass(frozen=True, eq=False)
class Relaxation:
    """What the root leaves for the tree. A solution costs at least `bound` plus any one reduced cost that it uses."""

    bound: float
    reduced: Floats
    cuts: Sequence[Inequality]


def solve_root(run: Run, model: Formulation, families: Sequence[str], heuristic: Heuristic) -> Relaxation:
    """Raise the run's bound by LPs over a few of the variables, priced against all of them."""
    lp = RootLP(run, model, _first_columns(run, model))
    lp.add_cuts(_pair_cuts(run, families, lp.columns.ids, model))
    centre = np.zeros(len(model.costs), np.float32)
    centre[solution_variables(run.problem, run.incumbent)] = 1
    objectives: list[float] = []
    stalled = False
    for rounds in count(1):
        if run.stopped or not lp.solve():
            break
        bound = lp.price()
        run.prove(bound / model.scale)
        heuristic.at_root(rounds, lp.columns, lp.values)
        if run.stopped or model.is_outgrown(run.objective):
            break
        gap = run.cutoff * model.scale - bound
        objectives.append(lp.objective)
        stalled = stalled or _has_stalled(lp, objectives, bound, gap)
        cuts = [] if stalled else _separate(run, families, lp, centre)
        new = attractive(lp.reduced, lp.live, model.n, _NEW_PER_SITE, _PRICING_TOLERANCE)
        new = new[np.argsort(lp.reduced[new], kind="stable")[: model.n]]
        if not cuts and not len(new):
            heuristic.after_root(lp.columns, lp.values)
            lp.drop_idle_cuts(2)
            return Relaxation(bound, lp.reduced, lp.cuts)
        if not stalled:
            lp.drop_idle_cuts(_IDLE_ROUNDS)
            if rounds % 3 == 0:
                _drop_stale_columns(run, lp, min(gap, _STALE_COST * lp.objective / model.n))
        if len(new):
            lp.add_columns(new)
        lp.add_cuts(cuts + _pair_cuts(run, families, new, model))
    return Relaxation(0.0, model.costs, lp.cuts)  # the costs are the reduced costs of all-zero duals


def _first_columns(run: Run, model: Formulation) -> Ints:
    """Short edges and arcs, the incumbent, and the depot arcs, which keep every LP feasible."""
    m, n, problem = model.m, model.n, run.problem
    sites, customers = np.arange(n), np.arange(m, n)
    paid = problem.assignment[sites, problem.servers(run.incumbent)]
    reach = 1.0 * paid + 1.0 * paid.mean()
    servers = problem.ranked_servers[:, : 40]
    within = np.take_along_axis(problem.assignment, servers, axis=1) <= reach[:, None]
    within[:, : 4] = True
    parts = [
        variable_ids(EDGE, sites[:, None], problem.near[:, : _FIRST_NEIGHBOURS + 1], m, n).ravel(),
        variable_ids(ARC, sites[:, None], servers, m, n)[within],
        variable_ids(ARC, customers[:, None], np.arange(m), m, n).ravel(),
        variable_ids(ARC, customers, customers, m, n),
        variable_ids(RING, np.arange(m), 0, m, n),
        solution_variables(problem, run.incumbent),
    ]
    ids = np.unique(np.concatenate(parts))
    return ids[np.isfinite(model.costs[ids])]


def _pair_cuts(run: Run, families: Sequence[str], ids: Ints, model: Formulation) -> list[Inequality]:
    """An arc that comes without its pair cut is used at once, and costs a round to cut off."""
    cuts = split(pair.for_arcs(ids, model.m, model.n)) if "pair" in families else []
    run.cuts["pair"] += len(cuts)
    return cuts


def _has_stalled(lp: RootLP, objectives: list[float], bound: float, gap: float) -> bool:
    recent = objectives[-1 - _STALL_ROUNDS :]
    gain = max(recent) - min(recent)
    if len(recent) <= _STALL_ROUNDS or gain >= _STALL_SHARE * gap or lp.objective - bound > gap / 2:
        return False
    is_large = np.count_nonzero(lp.reduced <= gap) > _LARGE_PER_SITE * lp.columns.n
    return not is_large or gain < _STALL_SHARE_IF_LARGE * gap


def _separate(run: Run, families: Sequence[str], lp: RootLP, centre: Floats) -> list[Inequality]:
    """Cuts for a point between the centre and the LP solution, and for the solution itself if those are few."""
    columns, near, n = lp.columns, run.problem.near, lp.columns.n
    between = _LP_SHARE * lp.values + (1 - _LP_SHARE) * centre[columns.ids]
    between[between < 0.001] = 0
    centre[columns.ids] += _CENTRE_DRIFT * (lp.values - centre[columns.ids])
    point = support(columns, between, near, run.halt)
    cuts = separate(
        run,
        [family for family in families if family in _STABILISED],
        point,
        keep=lambda found: list(compress(found, expand(found, columns).violations(lp.values) > 1e-4)),
    )
    if len(cuts) < 0.1 * n:
        cuts += separate(run, families, support(columns, lp.values, near, run.halt))
    return cuts


def _drop_stale_columns(run: Run, lp: RootLP, threshold: float) -> None:
    columns = lp.columns
    needed = (columns.kind == RING) | ((columns.kind == ARC) & ((columns.b < columns.m) | (columns.a == columns.b)))
    needed |= np.isin(columns.ids, solution_variables(run.problem, run.incumbent))
    stale = ~needed & (lp.values == 0) & (lp.reduced[columns.ids] > max(threshold, 1e-6))
    if stale.any():
        lp.drop_columns(stale)
