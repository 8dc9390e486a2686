"""Prepare and run the search for an instance with ring limits or candidates."""

import math
from functools import partial

import numpy as np

from instances import Instance, Solution
from instances.internal import LIMITED_CERTIFICATE_FORMAT, MAX_BRANCH_DEPTH
from solver.limited.model.causes import NO_SIMPLE_CAUSE, limit_cause
from solver.limited.model.formulation import Model, limited_model, loads_of
from solver.limited.model.limits import limits_of
from solver.limited.model.run import LimitedRun
from solver.limited.tree.guide import Guide
from solver.limited.tree.link_tree import LinkTree
from solver.limited.tree.node import Node
from solver.limited.tree.strategy import LimitedForest
from solver.model.folding import cheapest_rounded_edge, folded
from solver.model.forbidden import with_ceiling
from solver.profiles import Profile
from solver.proof.prices import ProvingPrices
from solver.proof.record import LARGEST_PROOF, Proof
from solver.root.pricing import Prices
from solver.search.request import Request, Search
from solver.search.without_limits import solve_without_limits
from solver.tree.best_first import Explorer

_CERTIFIED_NODES = 200
"""Only the tree over links is written out, so it gets at least so many nodes before ring columns do."""


def limited_search(request: Request) -> Search:
    """Sites keep their numbers, and twins are not merged: their demands may not fit one ring."""
    instance, limits = request.instance, limits_of(request.instance)
    problem, ceiling = with_ceiling(allowed := folded(instance), always=True)
    cause = limit_cause(instance, allowed, limits)
    exact_below = cheapest_rounded_edge(instance, allowed) if request.certify else math.inf
    clock = request.started, request.time_limit, request.gap
    run = LimitedRun(problem, limits, *clock, ceiling, request.certify, exact_below)
    stages, incumbent = partial(_run_stages, run, request.profile), partial(_incumbent, instance, run)
    forest = partial(_forest, run, request.profile)
    scales = [loads.scale.as_integer_ratio() for loads in loads_of(limits)]
    form = {"format": LIMITED_CERTIFICATE_FORMAT, "scales": scales}
    return Search(run, stages, forest, incumbent, np.arange(limits.n), cause, NO_SIMPLE_CAUSE, form)


class _CertifyingTree(LinkTree):
    """Its prices write into the node's case of the proof, and it splits that case as the node is split."""

    writes_proof = True

    def __init__(self, run: LimitedRun, model: Model, profile: Profile, guide: Guide, proof: Proof) -> None:
        self._proof, self._proving = proof, ProvingPrices(run, model.links, proof)
        super().__init__(run, model, profile, guide, self._proving)

    def solve(self, node: Node) -> list[Node]:
        self._proving.case = case = self._proof.case_at(node.path)
        left = super().solve(node)
        case.best = self._proof.packed(case.best)
        if len(left) > 1:
            self._proof.split(case, left[0].branches[-1].witness, [child.branches[-1].row for child in left])
        if self._proof.pool.size > LARGEST_PROOF or len(node.branches) + 1 >= MAX_BRANCH_DEPTH:
            self.run.stop_certifying()
        return left


def _run_stages(run: LimitedRun, profile: Profile, proofs: list[Proof], explorer: Explorer) -> None:
    """Solve until the run stops. The search starts again if the incumbent outgrows its units."""
    run.prove(run.problem.simple_bound())
    hint = solve_without_limits(run, profile)
    while not run.stopped:
        run.refit()
        guide = Guide(run, profile)
        guide.at_start(hint)
        if run.stopped:
            return
        guide.refit()
        if run.certifying:
            proofs.append(Proof(run))
        run.prove(run.problem.simple_bound())
        explorer.explore(_forest(run, profile, proofs[-1] if run.certifying else None, guide))


def _forest(
    run: LimitedRun, profile: Profile, proof: Proof | None, guide: Guide | None = None
) -> LimitedForest:
    with run.stage("root"):
        model, nodes = limited_model(run), profile.limit_settings.link_nodes
    guide = guide or Guide(run, profile)
    if proof:
        return LimitedForest(_CertifyingTree(run, model, profile, guide, proof), max(nodes, _CERTIFIED_NODES))
    return LimitedForest(LinkTree(run, model, profile, guide, Prices(model.links)), nodes)


def _incumbent(instance: Instance, run: LimitedRun) -> tuple[Solution, float] | None:
    if (plan := run.incumbent) is None:
        return None
    ids = instance.ids
    rings = tuple(tuple(ids[site] for site in ring) for ring in sorted(plan.rings))
    return Solution(rings, {ids[site]: ids[plan.server[site]] for site in plan.on_spokes}), plan.cost(
        run.real
    )
