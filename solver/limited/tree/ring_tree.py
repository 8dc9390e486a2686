"""Branch, cut and price over whole rings. Its bound is far better, and is costly where rings are long."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from solver.jit import Floats, Ints
from solver.limited.cuts.subset_row import SubsetRow
from solver.limited.lp.ascent import TOO_NARROW
from solver.limited.lp.generation import Generation
from solver.limited.lp.links import LinkLP, LinkStart
from solver.limited.lp.master import Basis, Master, Row
from solver.limited.lp.ring_matrix import TOLERANCE, all_alive
from solver.limited.lp.rings import RingLP, RingStart
from solver.limited.model.walks import Walks
from solver.limited.rings.labels import MOST_SUBSET_ROWS
from solver.limited.rings.pricer import OutOfWork, Pricer, TooManyLabels
from solver.limited.tree.base import LimitedTree
from solver.limited.tree.branching import is_whole
from solver.limited.tree.link_tree import LinkTree
from solver.limited.tree.node import Node
from solver.limited.tree.trials import Trials
from solver.model.rows import sparsify
from solver.model.variables import Columns, index_columns
from solver.root.pricing import Prices
from solver.root.stalling import has_stalled
from solver.tree.branching import Candidate

_ROOT_STALL, _NODE_STALL = (2, 0.07), (2, 0.08)
"""Cutting ends when so many rounds close less than this share of the gap."""
_SLACK = 0.12
"""The share of the gap that a bound may fall short of its LP, since the last columns take longest."""
_ELIMINATE_BELOW, _ELIMINATE_EARLY = 0.8, 0.5
"""Of the gap at the last elimination. The second is for a rough LP below the root, while cuts go on."""
_HARD_LABELS = 50_000
"""After a pricing with so many, branching pays better than subset-row cuts and a larger memory do."""
_HARDER = 1.4
"""What a round of cuts is taken to do to the labels, if no exact pricing has shown it."""
_MOST_TRIED, _PRICINGS = 4, 3
"""The branches that are tried again with pricing, and how often each side is priced."""
_IDLE_ROUNDS, _FEW_CUTS = 2, 10
_PROBES, _PROBE_PIVOTS = 16, 40


class RingTree(LimitedTree):
    """It starts from the cuts and duals of the root over links."""

    most_waiting = 5_000

    def __init__(self, links: LinkTree, columns: Columns, values: Floats) -> None:
        """With the point of that root."""
        run, model, profile = links.run, links.model, links.profile
        self.pricer = Pricer(run, model, profile.limit_settings, columns, values)
        probing = replace(profile.tree_settings, probes=_PROBES, probe_pivots=_PROBE_PIVOTS)
        super().__init__(run, model, profile, links.guide, probing)
        self._links, self.has_failed = LinkTree(run, model, profile, links.guide, Prices(model.links)), False
        self.most_subset_rows, self._labels = MOST_SUBSET_ROWS, 0.0
        self.estimate = -math.inf
        """Of the root's value, while it is being solved. It may be known long before a bound is."""

    def add_root(self, lp: LinkLP, ids: Ints) -> None:
        """`ids` are the variables that the root over links has left."""
        self.add([Node(lp.bound, _first_start(lp, ids, self.pricer.has_spokes))])

    def solve(self, node: Node) -> list[Node]:
        if isinstance(node.start, LinkStart):
            node, links = self._links.bounded(node)
            return [node] if self._is_over(node) else self._branch(links, node)
        lp = RingLP(self.run, self.model, self.pricer.memory, node.start, node.new_rows)
        self._node = node
        try:
            return self._cut_and_branch(lp, Generation(lp, self.pricer))
        except OutOfWork:
            return [self._node.restarted(lp.snapshot())]
        except TooManyLabels:
            return [self._node.restarted(self._easier(lp))]

    def _cut_and_branch(self, lp: RingLP, generation: Generation) -> list[Node]:
        """The bound so far is kept in `_node`, since pricing may end with an exception."""
        run, values, has_nothing_to_add = self.run, list[float](), False
        stall, is_first = _NODE_STALL if self._node.branches else _ROOT_STALL, lp.room == math.inf
        while True:
            generation.estimate(_SLACK)
            values.append(lp.objective)
            self.estimate = -math.inf if self._node.branches else lp.objective
            if is_stuck := self._is_stuck(lp):
                self.guide.at_nearly_whole(lp.columns, lp.point())
            is_last = (
                has_nothing_to_add or lp.objective >= run.cutoff or has_stalled(values, run.cutoff, *stall)
            )
            share = (
                _ELIMINATE_EARLY if lp.is_rough and self._node.branches and not is_last else _ELIMINATE_BELOW
            )
            is_due = lp.listed is not None or run.cutoff - lp.objective < share * lp.room
            if not self._is_done(generation) and (is_last or is_due or is_stuck):
                generation.prove(_SLACK)
            if not self._is_done(generation):
                self.guide.at_point(lp.columns, lp.point())
            if not self._is_done(generation) and is_due and (listed := self._eliminate(lp, generation)):
                return [self._node.restarted(lp.start_from_list(listed))]
            if not self._is_done(generation) and self._is_stuck(lp):
                generation.by_simplex(_SLACK)
            if not self._is_done(generation) and is_whole(lp.columns, lp.point()):
                generation.by_simplex(0.0)
            if self._is_done(generation):
                return [self._node]
            node = self._node
            self._labels = generation.labels if generation.bound > -math.inf else _HARDER * self._labels
            if is_whole(lp.columns, point := lp.point()):
                if not (cuts := self.cuts.cut_off_or_accept(lp.columns, np.rint(point))):
                    return [node] if self._is_over(node) else self._branch(lp, node)
                lp.add_rows(cuts.as_bytes())
                continue
            if is_last:
                return self._branch(lp, node)
            waits = is_first and len(values) == 1  # for the cheaper cuts, before any subset-row cut
            rows = self._violated(lp, with_subset_rows=not waits)
            lp.drop_idle_rows(_IDLE_ROUNDS, node.rows)
            has_grown = self._labels < _HARD_LABELS and lp.grow_memory()
            has_nothing_to_add = not (has_grown or rows or waits)
            lp.add_rows(rows)

    def _is_done(self, generation: Generation) -> bool:
        """Give the node in hand its bound so far, and return whether its work is over."""
        self._node = self._node.at(generation.bound)
        return self._is_over(self._node)

    def _is_stuck(self, lp: RingLP) -> bool:
        """Whether the point is rough, and too nearly whole, or too near the cutoff, to branch on."""
        is_undecided = self._node.bound >= self.run.cutoff * (1 - TOO_NARROW)
        return lp.is_rough and (is_undecided or not self._options(lp, self._node))

    def _choose(self, lp: Master, options: list[Candidate], room: float) -> Candidate:
        """New columns undo much of a probe's gain, so the best few are tried again with quick pricing."""
        if not isinstance(lp, RingLP) or lp.listed is not None:
            return super()._choose(lp, options, room)
        self.pricer.until = math.inf
        best = self.chooser.ranked(Trials(lp, self.pricer, 0), options, room)[:_MOST_TRIED]
        return self.chooser.best_of(Trials(lp, self.pricer, _PRICINGS), best, room)[0]

    def _violated(self, lp: RingLP, with_subset_rows: bool) -> list[Row]:
        cuts = self.cuts.separate(lp.columns, lp.point(), with_odd=False)
        present = set(lp.rows)  # a rough point may violate these too
        rows: list[Row] = [row for row in sparsify(cuts, lp.columns, True).as_bytes() if row not in present]
        most = self.profile.limit_settings.subset_rows
        most = min(most, self.most_subset_rows - len(lp.subset_rows)) if lp.listed is None else 2 * most
        is_affordable = most > 0 and (lp.listed is not None or self._labels < _HARD_LABELS)
        if with_subset_rows and len(rows) < _FEW_CUTS and is_affordable:
            rows += self.cuts.counted("subset_row", partial(lp.new_subset_rows, most))
        return rows

    def _eliminate(self, lp: RingLP, generation: Generation) -> Walks | None:
        """Return the rings that are left, if they have just been listed."""
        prices, room = generation.best, self.run.cutoff - generation.bound + TOLERANCE
        if lp.listed is not None:
            lp.restrict(prices, room, None, lp.listed.where(lp.matrix.costs_of(lp.listed, prices) <= room))
            return None
        useful, listed = self.pricer.narrow(lp.matrix.ring_costs(prices), room)
        lp.restrict(prices, room, useful if listed is None else None, listed)
        return listed

    def _easier(self, lp: RingLP) -> RingStart | LinkStart:
        """Without the newer half of its subset-row cuts, or over links if it has none."""
        start, cuts = lp.snapshot(), lp.subset_rows
        kept = cuts[: len(cuts) // 2]
        rows = tuple(row for row in start.basis.rows if not isinstance(row, SubsetRow) or row in kept)
        if cuts:
            self.most_subset_rows = min(self.most_subset_rows, len(kept))
            return replace(start, basis=Basis(rows))
        self.has_failed = not self._node.branches
        return LinkStart(start.ids, Basis(rows), start.ids)


def _first_start(lp: LinkLP, ids: Ints, has_spokes: bool) -> RingStart:
    """With the incumbent's rings as columns."""
    columns, plan = index_columns(ids, lp.columns.m, lp.columns.n), lp.run.incumbent
    alive = all_alive(columns, has_spokes)
    walks = Walks.of_arcs(ids[alive[-1] & np.isin(ids, lp.columns.ids)])
    if plan and (rings := plan.walks(columns.m, has_spokes)).size:
        walks = walks.joined(rings.where(np.logical_and.reduceat(np.isin(rings.ids, ids), rings.start[:-1])))
    centre = dict(zip(lp.rows, lp.duals.tolist(), strict=True))
    rows = tuple(row for row in lp.rows[len(lp.fixed) :] if centre[row] < 0)
    return RingStart(walks, Basis(rows), ids, alive, centre)
