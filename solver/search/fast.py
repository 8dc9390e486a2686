"""The exact search of `fast`: the priced root, elimination by reduced cost, and SCIP on what is left."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from solver.heuristics.primal import Heuristic
from solver.jit import Ints
from solver.model.depot_use import Decisions, Use, most_undecided, rows
from solver.model.formulation import Formulation, split_formulation
from solver.model.tolerances import tree_margin
from solver.profiles import Profile
from solver.proof.tree import Case
from solver.root.exact import Relaxation, exact_root
from solver.root.pricing import Prices
from solver.root.rough import RoughRoot
from solver.root.rough_lp import RoughLP
from solver.run import Run
from solver.scip.search import branch_and_cut
from solver.scip.tree import Subproblem

_FIRST_TREE_VARIABLES = 15_000
"""More variables prove more in one tree, and take more memory and time for each node."""
_SPLIT_ABOVE = 12
"""With more variables than this left for each site, a depot is decided before the simplex method starts."""
_SPLIT_FROM = 0.85
"""With a bound below this share of the incumbent, the tree has to find a better solution first."""


@dataclass(frozen=True, order=True)
class Part:
    """The solutions that put some depots to given uses."""

    bound: float
    decisions: Decisions
    start: RoughLP | Relaxation | Case = field(compare=False)
    """What the root or the tree goes on from."""
    ids: Ints | None = field(default=None, compare=False)
    """The variables that are left, or None for all."""
    most_variables: int = field(default=0, compare=False)


class Search:
    """The steps that take a part to the parts that are left of it."""

    def __init__(self, run: Run, profile: Profile, heuristic: Heuristic, prices: Prices) -> None:
        self._run, self._profile, self._heuristic = run, profile, heuristic
        self._model, self._prices = prices.model, prices
        families = (*self._model.lazy, *profile.cuts)
        self._rough = RoughRoot(run, self._prices, families, heuristic)
        # The simplex method would put the free labels anywhere, and each round would only move them.
        self._families = [family for family in families if family != "chain"]

    def whole(self) -> Part:
        lp = self._rough.start()
        return Part(self._run.bound, (), lp, self._prices.ids)

    def relax(self, part: Part, lp: RoughLP, elsewhere: float) -> list[Part]:
        run, prices = self._run, self._prices
        prices.restrict(part.ids)
        bound = max(part.bound, self._rough.tighten(lp, elsewhere))
        if bound >= run.cutoff or not run.searching:
            return [replace(part, bound=bound)]
        if self._is_large() and not part.decisions:
            self._heuristic.after_rough_root(lp.columns, lp.average)
            prices.eliminate(run.cutoff - prices.update(lp.rows, -lp.duals))
        depot = most_undecided(lp.columns, lp.average, part.decisions)
        if self._is_large() and depot is not None and bound > _SPLIT_FROM * run.objective:
            run.end_root()
            uses = [use for use in Use if run.lone_rings or use != Use.LONE]
            run.nodes += len(uses)
            return [
                Part(bound, (*part.decisions, new), lp.requiring(rows((new,), self._model)), prices.ids)
                for new in product([depot], uses)
            ]
        left = exact_root(run, prices, lp, part.decisions, self._families, self._heuristic, elsewhere)
        return [Part(max(bound, left.bound), part.decisions, left, None, _FIRST_TREE_VARIABLES)]

    def search_tree(self, part: Part, elsewhere: float) -> list[Part]:
        assert isinstance(part.start, Relaxation)
        subproblem = _subproblem(self._run, self._model, self._families, part, part.start, elsewhere)
        branch_and_cut(self._run, self._profile, self._heuristic, subproblem)
        bound = max(part.bound, subproblem.ceiling - tree_margin(self._model.n))
        return [replace(part, bound=bound, most_variables=2 * part.most_variables)]

    def _is_large(self) -> bool:
        return self._prices.open > _SPLIT_ABOVE * self._model.n


def search_fast(run: Run, profile: Profile, heuristic: Heuristic) -> None:
    """Search with SCIP as the tree."""
    with run.stage("root"):
        prices = Prices(split_formulation(run.problem, run.allowed, run.lone_rings))
    explore(run, Search(run, profile, heuristic, prices))


def explore(run: Run, search: Search) -> None:
    """Work on the part with the lowest bound until the run stops or outgrows its units.

    A root that leaves many variables often has part of a ring at some depot. The first-order method settles
    that much faster than SCIP can, so the problem is first split on such depots. Most stay in one part.
    """
    with run.stage("root"):
        parts = [search.whole()]
    while run.searching:
        if not parts:
            run.prove(math.inf)
            return
        run.prove(parts[0].bound)
        part = heapq.heappop(parts)
        elsewhere = parts[0].bound if parts else math.inf
        if not run.searching:
            return
        if isinstance(part.start, RoughLP):
            with run.stage("root"):
                left = search.relax(part, part.start, elsewhere)
        else:
            with run.stage("tree"):
                left = search.search_tree(part, elsewhere)
        for part in left:
            if part.bound < run.cutoff:
                heapq.heappush(parts, part)


def _subproblem(
    run: Run, model: Formulation, families: Sequence[str], part: Part, root: Relaxation, elsewhere: float
) -> Subproblem:
    """What survives elimination. If that is too much, the variables with the lowest reduced costs.

    SCIP then searches below the cost that any other variable would bring, and the part comes back with that
    ceiling, less SCIP's margin, as its bound, for a larger tree.
    """
    room, ceiling = run.cutoff - root.bound, math.inf
    if np.count_nonzero(root.excess <= room) > part.most_variables:
        room = max(0.0, float(np.partition(root.excess, part.most_variables)[part.most_variables]))
        ceiling = root.bound + room
    model = replace(model, inequalities=model.inequalities + rows(part.decisions, model))
    return Subproblem(
        model, root.ids[root.excess <= room], families, root.cuts, ceiling, elsewhere, root.crossings
    )
