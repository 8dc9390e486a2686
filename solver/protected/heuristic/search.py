"""When the local search runs, from where, and for how long."""

import numpy as np

from instances.internal import ProtectedModel
from solver.jit import Floats, Ints
from solver.limited.model.limits import Limits
from solver.profiles import Profile
from solver.protected.flows import adjacency
from solver.protected.heuristic.moves import anneal
from solver.protected.heuristic.state import FORBIDDEN, NONE, REQUIRED, State, Terrain, empty_state, evaluate
from solver.protected.run import ProtectedRun

_FIRST_STEPS, _STEPS = 200, 100
"""For each site: of the search from nothing, and of a later one."""
_MOST_WORK, _WORK_PER_STEP = 1.0, 2e-8
"""In roughly seconds: of one search, and of a step for each edge and each site."""
_HEATS, _COOLING = (0.5, 0.1, 1.5), 30
"""First temperatures, in mean costs of a customer, and the first over the last."""
_SHARE, _PATIENCE = 0.5, 6
"""Of the LP's work. It is halved after so many searches that found nothing, and goes on falling."""


class StreetSearch:
    """It offers the run what it finds, and does nothing under a profile without a heuristic."""

    def __init__(self, run: ProtectedRun, limits: Limits, profile: Profile) -> None:
        self._run, self._terrain = run, _terrain_of(run.model, limits)
        self._rng, self._is_on = np.random.default_rng(profile.heuristic_seed), profile.heuristic != "none"
        self._searches, self._misses, self._paid = 0, 0, 0.0

    def at_start(self) -> None:
        """Before any LP. A short search comes first, so that there is a plan at once."""
        for steps in (_FIRST_STEPS // 50, _FIRST_STEPS):
            self._search(self._from_incumbent(), self._terrain.edge_costs, steps)

    def at_point(self, point: Floats) -> None:
        """As often as the LP's work pays for. Ways prefer the point's edges, and rings its sites."""
        run, slots = self._run, self._run.model.slots
        if self._is_on and slots and self._paid < run.work:
            state = self._from_incumbent() if self._searches % 2 else empty_state(self._terrain)
            state.is_wanted[:] |= sum(point[slot.visits] for slot in slots) > 0.3
            used = np.minimum(1, np.sum([point[slot.edges] for slot in slots], axis=0))
            work = self._search(state, self._terrain.edge_costs * (1.02 - used), _STEPS)
            self._paid += work * (1 + self._misses / _PATIENCE) / _SHARE

    def _from_incumbent(self) -> State:
        state, layout = empty_state(self._terrain), self._run.incumbent
        for number, slot in enumerate(self._run.model.slots if layout else ()):
            assert layout
            state.slot_of[np.isin(slot.edges, layout.chosen)] = number
            state.is_wanted[np.isin(slot.visits, layout.chosen)] = True
        return state

    def _search(self, state: State, weights: Floats, steps_per_site: int) -> float:
        """Return its work."""
        run, t = self._run, self._terrain
        if not (self._is_on and run.searching):
            return 0.0
        with run.stage("heuristic"):
            step_work = _WORK_PER_STEP * (len(t.edge_costs) + len(t.feet))
            steps = min(steps_per_site * len(t.feet), 1 + int(_MOST_WORK / step_work))
            usual = run.incumbent.cost if run.incumbent else t.edge_costs.sum() / 4
            heat = _HEATS[self._searches % len(_HEATS)] * usual / len(run.model.customers)
            heats, best = heat * _COOLING ** -(np.arange(steps) / steps), empty_state(t)
            seed = int(self._rng.integers(2**31))
            is_found = anneal(t, state, empty_state(t), best, weights, heats, seed, run.halt) < np.inf
            is_better = is_found and run.offer_chosen(self._variables(best))
        self._searches, self._misses = self._searches + 1, 0 if is_better else self._misses + 1
        return steps * step_work

    def _variables(self, state: State) -> Ints:
        model = self._run.model
        evaluate(self._terrain, state)
        sites = np.flatnonzero(state.server != NONE)
        servers = state.server[sites]
        parts = [model.to_depots[sites[servers < model.m], servers[servers < model.m]]]
        for number, slot in enumerate(model.slots):
            own, edges = state.ring_of[servers] == number, state.slot_of == number
            parts += [
                slot.serves[sites[own], servers[own]],
                slot.edges[edges],
                slot.passes[model.graph.ends[edges]],
            ]
        return np.unique(np.concatenate([part.ravel() for part in parts])).astype(np.int64)


def _terrain_of(model: ProtectedModel, limits: Limits) -> Terrain:
    graph, n = model.graph, model.n
    first_site, next_site = np.full(len(graph.vertices), NONE), np.full(n, NONE)
    for site in model.may_visit[::-1].tolist():
        next_site[site], first_site[graph.feet[site]] = first_site[graph.feet[site]], site
    links = np.zeros((n, n), np.int8)
    for name, kind in (("required_edges", REQUIRED), ("forbidden", FORBIDDEN)):
        for a, b in model.rules.pairs(name):
            links[a, b] = links[b, a] = kind
    places = model.streets.points[model.streets.feet]
    distances = sum(np.square(axis[:, None] - axis) for axis in places.T)
    return Terrain(
        adjacency(len(graph.vertices), graph.ends),
        model.edge_costs,
        model.edge_lengths,
        np.array([slot.root for slot in model.slots], np.int64),
        np.array([slot.depot for slot in model.slots], np.int64),
        graph.feet,
        first_site,
        next_site,
        model.visit_costs,
        np.array(model.streets.drops),
        np.isin(np.arange(n), model.must_visit),
        model.spoke_costs,
        np.argsort(model.spoke_costs, axis=1).astype(np.int32),
        np.argsort(distances, axis=1).astype(np.int32),
        links,
        len(model.rules.pairs("required_edges")),
        limits._replace(lengths=np.empty((0, 0))),
    )
