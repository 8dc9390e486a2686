"""Prepare and run the search for an instance whose rings are protected."""

from functools import partial

import numpy as np

from instances import Instance, Solution, check
from instances.internal import PROTECTED_CERTIFICATE_FORMAT, ProtectedModel, route_along, vertices_of
from solver.limited.model.limits import Limits, limits_of
from solver.profiles import Profile
from solver.proof.writing import as_json
from solver.protected.causes import NO_SIMPLE_CAUSE, protection_cause
from solver.protected.heuristic.search import StreetSearch
from solver.protected.proof import ProtectedProof
from solver.protected.run import Layout, ProtectedRun
from solver.protected.tree import ProtectedForest, ProtectedTree
from solver.result import Result
from solver.search.request import Request, Search
from solver.tree.best_first import Explorer


def protected_search(request: Request) -> Search:
    """Sites keep their numbers."""
    instance, profile = request.instance, request.profile
    model, limits = ProtectedModel(instance), limits_of(instance)
    run = ProtectedRun(model, request.started, request.time_limit, request.gap)
    if request.start:
        run.offer(_layout(instance, model, request.start))
    proofs = [ProtectedProof(run)] if request.certify else []
    return Search(
        run,
        lambda _, explorer: _run_stages(run, limits, profile, proofs, explorer),
        lambda _: ProtectedForest(ProtectedTree(run, profile, StreetSearch(run, limits, profile), None)),
        partial(_incumbent, instance, run),
        np.arange(model.n),
        protection_cause(instance, model, limits),
        NO_SIMPLE_CAUSE,
        {},
        write_certificate=partial(_certificate, instance, proofs),
    )


def _run_stages(
    run: ProtectedRun, limits: Limits, profile: Profile, proofs: list[ProtectedProof], explorer: Explorer
) -> None:
    """Solve until the run stops. The search starts again if the incumbent outgrows its units."""
    search = StreetSearch(run, limits, profile)
    search.at_start()
    if not len(run.model.costs):
        run.prove(np.inf)
    while not run.stopped:
        run.refit()
        proofs += [ProtectedProof(run)] if proofs else []
        with run.stage("root"):
            tree = ProtectedTree(run, profile, search, proofs[-1] if proofs else None)
        explorer.explore(ProtectedForest(tree))


def _layout(instance: Instance, model: ProtectedModel, solution: Solution) -> Layout:
    """Of a feasible solution."""
    number, graph = {site: k for k, site in enumerate(instance.ids)}, model.graph
    rings = [[number[site] for site in ring] for ring in solution.rings]
    routes = [vertices_of(model.streets, route) or [] for route in solution.routes]
    chosen, free = [], list(model.slots)
    for ring, route in zip(rings, routes, strict=True):
        slot = free.pop([slot.depot for slot in free].index(ring[0]))
        along = set(model.streets.segments_along(route))
        edges = [e for e, way in enumerate(graph.ways) if model.streets.segments_along(way[:2])[0] in along]
        chosen += [*slot.edges[edges].tolist(), *slot.visits[ring[1:]].tolist()]
    spokes = [(number[site], number[server]) for site, server in solution.assignments.items()]
    return Layout(rings, routes, spokes, check(instance, solution).cost, np.array(chosen, np.int64))


def _incumbent(instance: Instance, run: ProtectedRun) -> tuple[Solution, float] | None:
    if (layout := run.incumbent) is None:
        return None
    ids = instance.ids
    rings = tuple(tuple(ids[site] for site in ring) for ring in layout.rings)
    routes = tuple(route_along(run.model.streets, route) for route in layout.routes)
    return Solution(rings, {ids[site]: ids[server] for site, server in layout.spokes}, routes), layout.cost


def _certificate(instance: Instance, proofs: list[ProtectedProof], result: Result) -> bytes:
    """With the best of the proofs."""
    proof = max(proofs, key=lambda proof: proof.claim)
    solution = result.solution.to_dict() if result.solution else {"rings": None, "assignments": None}
    claims = {"format": PROTECTED_CERTIFICATE_FORMAT, "lower": proof.claim, "upper": result.objective}
    return as_json({**claims, **solution, "sites": instance.ids, "reductions": []}, proof.lists())
