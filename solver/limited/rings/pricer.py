"""Pricing, elimination and listing for all depots, in Python's terms."""

import math
from dataclasses import dataclass

import numpy as np

from solver.jit import Flags, Floats
from solver.limited.cuts.subset_row import Parities
from solver.limited.model.formulation import Model
from solver.limited.model.limits import Limits
from solver.limited.model.run import LimitedRun
from solver.limited.model.walks import NO_WALKS, Links, Walks
from solver.limited.model.ways import ROUNDING, link_lengths
from solver.limited.rings.elimination import mark_useful
from solver.limited.rings.graph import Graph, Records, build_graph
from solver.limited.rings.labelling import OUT_OF_SPACE, RING, label_all, walks_of
from solver.limited.rings.labels import LABEL, Labels
from solver.limited.rings.listing import list_rings, ranks_of
from solver.limited.rings.memory import first_memory
from solver.limited.rings.room import BUCKETS, Room, most_long_rings, room_of, sites_per_ring
from solver.model.variables import Columns
from solver.settings import LimitSettings

_FEWEST_RINGS = 10
"""That each depot may add in a round."""
_MOST_WITH_SUBSET_ROWS = 160_000
"""Labels. With more, giving up some of those cuts pays."""
_FREE_LABELS, _LABELS_PER_WORK, _LABELS_PER_RING = 100_000, 60_000, 4
_WORK_PER_MOVE, _MOVES_TO_BUILD, _WORK_PER_LISTED = 3e-8, 6, 1e-6
_COMPARED_SHARE, _MOVES_TAKEN = 0.2, 20
"""Of the labels at a label's node, and the most edges that are tried for it."""
_LIST_AGAIN_BELOW, _LIST_AGAIN_ABOVE = 0.75, 3


class OutOfWork(Exception):
    """Pricing has had its turn."""


class TooManyLabels(Exception):
    """Exact pricing needs more labels than it may have."""


@dataclass(frozen=True, eq=False)
class RingCosts:
    """The reduced costs of one set of duals."""

    links: Links
    reduced: Floats
    """[depot, link], and infinite for a link that the depot's rings do not use."""
    parities: Parities
    penalties: Floats


@dataclass(frozen=True)
class Effort:
    """How hard pricing looks."""

    width: int
    """The labels of a node in a bucket, or 0 for all."""
    degree: int
    """The edges of a node."""


@dataclass(frozen=True, eq=False)
class Priced:
    """What a pricing found."""

    walks: Walks
    """Some rings of negative cost."""
    least: Floats
    """Each depot's least cost, or 0."""
    total: float
    """If it was exact, the costs of a solution's rings sum to at least this, and so do any of them."""
    labels: int
    """The most for one depot."""


QUICK, WIDE, EXACT = Effort(4, 16), Effort(16, 40), Effort(0, 10**6)
"""Only the last proves anything."""


class Pricer:
    """One for a whole tree, whose nodes share the memory and the space."""

    def __init__(
        self,
        run: LimitedRun,
        model: Model,
        settings: LimitSettings,
        columns: Columns,
        values: Floats,
        with_spokes: bool = False,
    ) -> None:
        """The point shows which limit binds most, and how large a ring is."""
        self._run, self._model, self._settings, limits = run, model, settings, model.limits
        self.memory = first_memory(run.problem, limits, settings.remembered)
        self.has_spokes = with_spokes or bool(np.isfinite(limits.ring_load).any())
        """Whether a column holds its spokes. If they use up nothing, they are better left to the LP."""
        depots = np.flatnonzero(limits.max_rings).tolist()
        self._rooms = [room_of(model, depot, columns, values, self.has_spokes) for depot in depots]
        self._most_long = most_long_rings(run, self._rooms)
        self._space = Labels.with_room(max(settings.most_labels, 8 * limits.n), BUCKETS, 2 * limits.n)
        self.ring_size = sites_per_ring(columns, values)
        self._failed = math.inf, 0
        """The room and the labels of the last listing that did not fit."""
        self._last_work: dict[Effort, float] = {}
        self.until = math.inf
        """The run's work at which pricing gives up."""

    @property
    def dearness(self) -> float:
        """The work of the last exact pricing over that of the last wide one, which has to come first."""
        wide = self._last_work.get(WIDE)
        return self._last_work.get(EXACT, 0.0) / wide if wide else math.inf

    def price(self, costs: RingCosts, effort: Effort, most: int) -> Priced:
        """For at most about so many rings."""
        run, limits = self._run, self._model.limits
        if (before := run.work) >= self.until:
            raise OutOfWork
        walks, (least, short), most_labels = NO_WALKS, np.zeros((2, limits.m)), 0
        most = max(_FEWEST_RINGS, most // max(1, len(self._rooms)))
        space = self._space_for(_MOST_WITH_SUBSET_ROWS) if len(costs.penalties) else self._space
        for room in self._rooms:
            graph = self._graph(room, costs, effort.degree)
            found = np.zeros(len(graph.closing), RING)
            labels, short[room.depot] = self._label(graph, space, found, effort.width)
            if labels == OUT_OF_SPACE:
                raise TooManyLabels
            most_labels, least[room.depot] = max(most_labels, labels), found["cost"].min()
            if least[room.depot] < 0:
                walks = walks.joined(walks_of(graph, costs.links, self._space.label, _cheapest(found, most)))
        self._last_work[effort] = run.work - before
        total = max(lowest_total(limits, least), lowest_total(limits, short) + self._most_long * least.min())
        return Priced(walks, least, total, most_labels)

    def narrow(self, costs: RingCosts, room: float) -> tuple[Flags, Walks | None]:
        """[depot, link]: at least the links of the rings within the room. And those rings, if they are few.

        Both may take only a share of the work so far.
        """
        run, ids, useful = self._run, costs.links.columns.ids, np.isfinite(costs.reduced)
        affordable = int(_FREE_LABELS + _LABELS_PER_WORK * run.work)
        space = self._space_for(affordable)
        # Of rings that serve the same sites a list keeps one, which may lack a required edge.
        left = 0 if run.required else min(affordable, self._settings.most_listed)
        if room > _LIST_AGAIN_BELOW * self._failed[0] and left < _LIST_AGAIN_ABOVE * self._failed[1]:
            left = 0
        ranks, listed = ranks_of(ids, self._model.links.costs[ids]), NO_WALKS if left else None
        for own in self._rooms:
            graph, links = self._graph(own, costs, len(own.demand)), np.zeros(len(ids), np.bool_)
            if (labels := self._label(graph, space, np.empty(0, RING), 0)[0]) == OUT_OF_SPACE:
                return useful, None
            mark_useful(graph, space, labels, room, links, run.halt)
            useful[own.depot] = links
            if listed is not None:
                partial, rings = (
                    np.empty(left, LABEL),
                    np.empty(max(0, left // _LABELS_PER_RING - listed.size), RING),
                )
                count, labels = list_rings(graph, space, ranks, room, partial, rings, run.halt)
                run.work += _WORK_PER_LISTED * labels
                found = (
                    None if count == OUT_OF_SPACE else walks_of(graph, costs.links, partial, rings[:count])
                )
                listed = None if found is None else listed.joined(found)
        if listed is not None and self._may_be_too_long(listed, costs.links):
            listed = None
        if left and listed is None:
            self._failed = room, left
        return useful, listed

    def _space_for(self, labels: int) -> Labels:
        return self._space._replace(label=self._space.label[:labels])

    def _may_be_too_long(self, rings: Walks, links: Links) -> bool:
        """Labels allow for rounding. A ring that needs that may have displaced one that keeps the limit."""
        limits, columns = self._model.limits, links.columns
        if not limits.lengths.size:
            return False
        lengths = np.zeros(len(links.place))
        lengths[columns.ids] = link_lengths(limits, columns)
        return bool((rings.totals(lengths) * ROUNDING > limits.max_length).any())

    def _label(self, graph: Graph, space: Labels, found: Records, width: int) -> tuple[int, float]:
        count, least_short = label_all(graph, space, found, width, self._run.halt)
        labels = len(space.label) if count == OUT_OF_SPACE else count
        nodes, moves = len(graph.closing), len(graph.moves)
        extended = labels * (min(2 * moves / nodes, _MOVES_TAKEN) + labels / nodes * _COMPARED_SHARE)
        self._run.work += _WORK_PER_MOVE * (_MOVES_TO_BUILD * moves + extended)
        return count, least_short

    def _graph(self, room: Room, costs: RingCosts, degree: int) -> Graph:
        is_active = np.zeros(64 * costs.parities.flips.shape[1], np.bool_)
        is_active[: len(costs.penalties)] = costs.penalties > 0
        active = np.packbits(is_active, bitorder="little").view("<i8")
        reduced = costs.reduced[room.depot]
        return build_graph(
            room, costs.links, reduced, self.memory, costs.parities, costs.penalties, active, degree
        )


def lowest_total(limits: Limits, least: Floats) -> float:
    """Each depot's least cost, which is not positive, for each ring that a solution could have."""
    return max(float(least @ limits.max_rings), float(least.min()) * limits.most_rings)


def _cheapest(found: Records, most: int) -> Records:
    """Those of negative cost. Most rings are found from both ends, so two of one cost count as one."""
    found = found[np.argsort(found["cost"], kind="stable")[: np.count_nonzero(found["cost"] < 0)]]
    return found[np.diff(found["cost"], prepend=-np.inf) > 1e-10][:most]


def has_ring_limit(model: Model) -> bool:
    """Whether something bounds every ring, as labelling needs."""
    limits = model.limits
    return bool(np.isfinite(limits.ring_load).any() or limits.limits_sites or limits.lengths.size)
