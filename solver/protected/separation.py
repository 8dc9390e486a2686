"""The witnesses of the cuts that a point violates."""

import time
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from instances.internal import ALL_SLOTS, Cycle
from instances.internal import CutWitness as Witness
from solver.jit import Floats, Ints
from solver.protected.flows import adjacency, odd_sets, unreached_sets
from solver.protected.run import ProtectedRun, without_idle_cycles

_LEAST, _LEAST_OF_SETS = 1e-3, 0.02
"""The violation from which a cut is worth a row."""
_FEW_CUTS, _FEW_SUMS = 60, 3
"""With fewer cuts in a round, parity cuts join, and the cuts of single slots."""


class _Part(NamedTuple):
    """A point's values in one slot, or their sums over all."""

    slot: int
    roots: Ints
    used: Floats
    passes: Floats
    serves: Floats


class Separation:
    """A point has a value for each variable of the model, and a last 0 that stands for an absent one."""

    def __init__(self, run: ProtectedRun) -> None:
        self._run, self._model = run, run.model
        self._graph = adjacency(len(run.model.graph.vertices), run.model.graph.ends)

    def at(self, point: Floats) -> list[Witness]:
        """A whole point has some, unless all that it serves is connected to its root, or the run stops.

        Cuts over all slots together go first. A cut of one slot often just moves the fault to another.
        """
        slots = self._model.slots
        parts = [
            _Part(k, np.array([slot.root]), point[slot.edges], point[slot.passes], point[slot.serves])
            for k, slot in enumerate(slots)
        ]
        if len(slots) < 2:
            return self._of(parts)
        _, roots, *values = zip(*parts, strict=True)
        cuts = self._of([_Part(ALL_SLOTS, np.concatenate(roots), *(np.sum(own, axis=0) for own in values))])
        return cuts + self._of(parts) if len(cuts) < _FEW_SUMS else cuts

    def _of(self, parts: Sequence[_Part]) -> list[Witness]:
        cuts: list[Witness] = []
        for name, find in (
            ("end", self._ends),
            ("pair", self._pairs),
            ("sec", self._unreached),
            ("parity", self._odd),
        ):
            started = time.perf_counter()
            if name != "parity" or len(cuts) < _FEW_CUTS:
                cuts += [(name, part.slot, *rest) for part in parts for rest in find(part)]
            self._run.cut_seconds[name] += time.perf_counter() - started
        return cuts

    def of_plan(self, chosen: Ints) -> list[Witness]:
        """For a whole point at which `at` finds nothing. If there are none, it is a solution."""
        model = self._model
        cuts = [
            cut for cycle in model.cycles(chosen) if not model.ring(cycle) for cut in self._stretches(cycle)
        ]
        chosen = without_idle_cycles(model, chosen)
        return cuts or ([("no_good", 0, tuple(chosen.tolist()))] if model.breaks_a_limit(chosen) else [])

    def _ends(self, part: _Part) -> Iterable[Sequence[int]]:
        return _above(part.used[:, None] - part.passes[self._model.graph.ends])

    def _pairs(self, part: _Part) -> Iterable[Sequence[int]]:
        return _above(part.serves - part.serves.diagonal())

    def _unreached(self, part: _Part) -> Iterator[Witness]:
        """Many customers find the same set. The one that it serves most has the deepest cut."""
        feet, inside = self._model.graph.feet, np.zeros(len(self._graph.start), np.bool_)
        sets = unreached_sets(
            self._graph, part.used, part.roots, part.serves, feet, _LEAST_OF_SETS, self._run.halt
        )
        best: dict[tuple[int, ...], tuple[float, int]] = {}
        for i, junctions in _unpacked(sets):
            inside[:], inside[list(junctions)] = False, True
            best[junctions] = max(best.get(junctions, (0.0, 0)), (part.serves[i] @ inside[feet], i))
        return ((i, junctions) for junctions, (_, i) in best.items())

    def _odd(self, part: _Part) -> Iterator[Witness]:
        for _, handle in _unpacked(odd_sets(self._graph, part.used, _LEAST_OF_SETS, self._run.halt)):
            crossing = np.flatnonzero(np.isin(self._model.graph.ends, handle).sum(axis=1) == 1)
            is_tooth = part.used[crossing] > 0.5
            is_tooth[np.abs(part.used[crossing] - 0.5).argmin()] ^= is_tooth.sum() % 2 == 0
            yield handle, tuple(crossing[is_tooth].tolist())

    def _stretches(self, cycle: Cycle) -> list[Witness]:
        """The shortest parts of a ring whose sites have no order, or else all of it."""
        model, slot, count = self._model, self._model.slots[cycle.slot], len(cycle.edges)
        junctions, edges = 2 * model.graph.junctions_along(slot.root, cycle.edges[:-1]), 2 * cycle.edges
        stops = [k for k, junction in enumerate(junctions) if model.groups(slot, [junction], cycle.sites)]
        for size in range(len(stops) // 2):
            cuts: list[Witness] = []
            for first, last in zip(stops[: len(stops) // 2], stops[size:], strict=False):
                groups = model.groups(slot, junctions[first : last + 1], cycle.sites)
                if model.link_rules.order(groups, is_closed=False) is None:
                    sites = tuple(site for group in groups for site in group if site != slot.depot)
                    cuts.append(("stretch", cycle.slot, junctions[first], tuple(edges[first:last]), sites))
            if cuts:
                return cuts
        return [("stretch", cycle.slot, slot.root, tuple(edges[:count]), tuple(sorted(cycle.sites)))]


def _above(excess: Floats) -> list[list[int]]:
    return list(np.argwhere(excess > _LEAST).tolist())


def _unpacked(words: Ints) -> Iterator[tuple[int, tuple[int, ...]]]:
    listed, at = words.tolist(), 0
    while at < len(listed):
        end = at + 2 + listed[at + 1]
        yield listed[at], tuple(listed[at + 2 : end])
        at = end
