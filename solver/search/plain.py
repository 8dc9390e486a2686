"""Prepare the search for an instance without ring limits."""

import math
from functools import partial
from typing import Any

import numpy as np

from instances import Instance, Solution
from instances.internal import CERTIFICATE_FORMAT, TWINS_CERTIFICATE_FORMAT
from solver.constrained_run import ConstrainedRun
from solver.model.causes import NO_SIMPLE_CAUSE, simple_cause
from solver.model.folding import cheapest_rounded_edge, folded
from solver.model.forbidden import with_ceiling
from solver.model.problem import Problem
from solver.model.twins import MergedTwins, merge_twins, renumbered
from solver.run import Run
from solver.search.algorithm import plain_tree, run_stages
from solver.search.request import Request, Search


def plain_search(request: Request) -> Search:
    """With the rules folded into the costs, and twins merged."""
    instance, profile, certify = request.instance, request.profile, request.certify
    problem, ceiling = with_ceiling(allowed := folded(instance), always=bool(profile.constraints))
    cause = simple_cause(instance, allowed) if ceiling < math.inf else None
    exact_below = cheapest_rounded_edge(instance, allowed) if certify else math.inf
    del allowed
    lone_rings = instance.rules is None or instance.rules.lone_rings
    merged = _numbered(request, problem, lone_rings)
    clock = request.started, request.time_limit, request.gap
    kind = ConstrainedRun if profile.constraints else Run
    run = kind(merged.problem, *clock, ceiling, lone_rings, certify, exact_below)
    if request.start is not None and merged.twins:
        number = {site: k for k, site in enumerate(instance.ids)}
        run.offer(merged.project([[number[site] for site in ring] for ring in request.start.rings]))
    stages, forest = partial(run_stages, run, profile), partial(plain_tree, run, profile)
    twins = [[instance.ids[site] for site in pair] for pair in merged.twins]
    form: dict[str, Any] = (
        {"format": TWINS_CERTIFICATE_FORMAT, "twins": twins} if twins else {"format": CERTIFICATE_FORMAT}
    )
    incumbent, share = (
        partial(_incumbent, instance, merged, run),
        merged.provable_share(ceiling) if certify else 1.0,
    )
    return Search(run, stages, forest, incumbent, merged.kept, cause, NO_SIMPLE_CAUSE, form, share)


def _numbered(request: Request, problem: Problem, lone_rings: bool) -> MergedTwins:
    """Without lone rings, a ring may need both of two twins. A user's points and links need them all too."""
    profile, seed = request.profile, request.profile.solver_seed
    rules = request.instance.rules
    if profile.base == "fast" and (profile.plugins or request.logs_root or (rules and rules.requires_links)):
        return renumbered(problem, seed)
    merged = merge_twins(problem, profile.base == "fast" and lone_rings, seed)
    if request.certify and not (lone_rings and _can_certify(request.instance, merged)):
        return renumbered(problem, seed)
    return merged


def _can_certify(instance: Instance, merged: MergedTwins) -> bool:
    """The verifier merges twins only if some customer stays, and no cost is folded into the edges."""
    rules = instance.rules
    return merged.problem.n > merged.problem.m and not (
        rules and (rules.hub_cost.any() or rules.ring_cost.any())
    )


def _incumbent(instance: Instance, merged: MergedTwins, run: Run) -> tuple[Solution, float] | None:
    succ = run.incumbent
    if (cost := run.cost_of(succ)) > run.ceiling:
        return None
    lifted = merged.lift(succ)
    ids, servers = instance.ids, merged.original.servers(lifted)
    rings = tuple(tuple(ids[site] for site in ring) for ring in merged.original.rings(lifted))
    return Solution(rings, {ids[site]: ids[servers[site]] for site in np.flatnonzero(lifted < 0)}), cost
