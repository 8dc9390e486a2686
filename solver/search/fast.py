"""The exact search of `fast`: the priced root, elimination by reduced cost, and SCIP on what is left."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from solver.heuristics.primal import Heuristic
from solver.model.depot_use import Decisions, Use, rows
from solver.model.formulation import Formulation, split_formulation
from solver.model.tolerances import tree_margin
from solver.profiles import Profile
from solver.root.stage import Relaxation, RootStage
from solver.run import Run
from solver.scip.search import branch_and_cut
from solver.scip.tree import Subproblem

_FIRST_TREE_VARIABLES = 15_000
"""More variables prove more in one tree, and take more memory and time for each node."""


@dataclass(frozen=True, order=True)
class _Part:
    """The solutions that put some depots to given uses."""

    bound: float
    decisions: Decisions
    relaxation: Relaxation | None = field(default=None, compare=False)
    most_variables: int = field(default=0, compare=False)


def search_fast(run: Run, profile: Profile, heuristic: Heuristic) -> None:
    """Work on the part with the lowest bound until the run stops or outgrows its units.

    A root that leaves many variables usually has half a ring at some depot. The priced LP settles that
    much faster than SCIP can, so the problem is first split on such depots. Most problems stay in one part.
    """
    with run.stage("root"):
        model = split_formulation(run.problem)
        families = (*model.lazy, *profile.cuts)
        root = RootStage(run, model, families, heuristic)
    parts = [_Part(run.bound, ())]
    while run.searching:
        if not parts:
            run.prove(math.inf)
            return
        run.prove(parts[0].bound)
        part = heapq.heappop(parts)
        elsewhere = parts[0].bound if parts else math.inf
        if not run.searching:
            return
        if part.relaxation is None:
            with run.stage("root"):
                left = _relax(run, root, part, elsewhere)
        else:
            with run.stage("tree"):
                subproblem = _subproblem(run, model, families, part, part.relaxation, elsewhere)
                branch_and_cut(run, profile, heuristic, subproblem)
            bound = max(part.bound, subproblem.ceiling - tree_margin(model.n))
            left = [replace(part, bound=bound, most_variables=2 * part.most_variables)]
        for part in left:
            if part.bound < run.cutoff:
                heapq.heappush(parts, part)


def _relax(run: Run, root: RootStage, part: _Part, elsewhere: float) -> list[_Part]:
    relaxation = root.relax(part.decisions, elsewhere)
    bound = max(part.bound, relaxation.bound)
    if relaxation.undecided_depot is None:
        return [_Part(bound, part.decisions, relaxation, _FIRST_TREE_VARIABLES)]
    run.end_root()
    run.nodes += len(Use)
    return [_Part(bound, (*part.decisions, (relaxation.undecided_depot, use))) for use in Use]


def _subproblem(
    run: Run, model: Formulation, families: Sequence[str], part: _Part, root: Relaxation, elsewhere: float
) -> Subproblem:
    """What survives elimination. If that is too much, the variables with the lowest reduced costs.

    SCIP then searches below the cost that any other variable would bring, and the part comes back with that
    ceiling, less SCIP's margin, as its bound, for a larger tree.
    """
    room, ceiling = run.cutoff - root.bound, math.inf
    if np.count_nonzero(root.reduced <= room) > part.most_variables:
        room = max(0.0, float(np.partition(root.reduced, part.most_variables)[part.most_variables]))
        ceiling = root.bound + room
    model = replace(model, inequalities=model.inequalities + rows(part.decisions, model))
    return Subproblem(model, root.ids[root.reduced <= room], families, root.cuts, ceiling, elsewhere)
