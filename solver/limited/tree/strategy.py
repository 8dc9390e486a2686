"""Which of the two trees gets the work. It goes by what the run observes, counted in work and not in time."""

import math
from dataclasses import dataclass, replace

from solver.jit import Floats
from solver.limited.rings.memory import Memory
from solver.limited.rings.pricer import has_ring_limit
from solver.limited.tree.link_tree import LinkTree
from solver.limited.tree.ring_tree import RingTree
from solver.model.variables import Columns
from solver.tree.best_first import Explorer, Forest

_MOST_LINKS = 150_000
"""Pricing keeps a reduced cost of each for each depot, and every row's coefficient of each."""
_SHORT_RING, _GROWTH = 4.0, 3.0
"""Ring columns cost about as much as (a ring's sites / the first) to the second nodes over links."""
_FEWEST_NODES, _OPTIMISM = 12, 8
_ROOT_WORK_PER_SITE = 0.012
"""Where spokes abound, cuts raise the root's bound for minutes, to less than ring columns give at once."""
_FIRST_TURN = 5.0
"""In units of work, which are roughly seconds."""
_LINK_TURNS = 2.0
"""A turn over links is so many times one over rings."""


@dataclass(frozen=True, eq=False)
class Notes:
    """What the root over links showed, and what the search has learnt since."""

    bound: float
    columns: Columns
    values: Floats
    is_root_paused: bool
    idle_steps: int = 0
    memory: Memory | None = None
    """None if there is no tree over rings."""
    most_subset_rows: int = 0
    has_failed: bool = False


class LimitedForest(Forest):
    """The tree over links gets at least so many nodes."""

    _root: Notes

    def __init__(self, links: LinkTree, least_nodes: int) -> None:
        self._run, self._links, self._least_nodes = links.run, links, least_nodes
        self._rings: RingTree | None = None
        self.trees = [links]

    def explore(self, explorer: Explorer) -> None:
        links = self._links
        if not links.solved and self._run.searching:
            self._solve_root()
        if rings := self._rings:
            if not rings.solved:
                worth = (rings.pricer.ring_size / _SHORT_RING) ** _GROWTH
                explorer.work_on(links, lambda: links.solved <= self._least_nodes or self._may_finish(worth))
            self._take_turns(explorer, rings)
        explorer.work_on(links)

    def notes(self) -> Notes:
        notes = replace(self._root, idle_steps=self._links.guide.idle_steps)
        if not (rings := self._rings):
            return notes
        memory, most = rings.pricer.memory, rings.most_subset_rows
        return replace(notes, memory=memory, most_subset_rows=most, has_failed=rings.has_failed)

    def resume(self, notes: Notes) -> None:
        self._root = notes
        self._links.guide.resume(notes.idle_steps)
        if notes.memory is not None:
            rings = self._add_rings()
            rings.pricer.memory, rings.most_subset_rows = notes.memory, notes.most_subset_rows
            rings.has_failed = notes.has_failed

    def _solve_root(self) -> None:
        run, links = self._run, self._links
        # Of rings that serve the same sites, pricing may keep only one, which a constraint may ban.
        may_price = (
            links.profile.limit_settings.most_labels
            and not run.is_constrained
            and has_ring_limit(links.model)
        )
        if may_price:
            links.pause_root_after(_ROOT_WORK_PER_SITE * run.limits.n)
        links.advance()
        if not links.solved or links.bound >= run.cutoff:
            return
        lp = links.root
        self._root = Notes(lp.bound, lp.columns, lp.values, links.is_root_paused)
        ids = links.prices.survivors(run.cutoff - lp.bound)[0]
        if may_price and len(ids) <= _MOST_LINKS:
            self._add_rings().add_root(lp, ids)

    def _add_rings(self) -> RingTree:
        self._rings = RingTree(self._links, self._root.columns, self._root.values)
        self.trees = [self._links, self._rings]
        return self._rings

    def _may_finish(self, nodes: float) -> bool:
        """Over links, within about so many. A bound rises with the logarithm of the nodes."""
        links, root = self._links, self._root
        if root.is_root_paused:
            return False
        if links.solved < _FEWEST_NODES:
            return nodes > 3 * _FEWEST_NODES
        closed = (links.bound - root.bound) / (self._run.cutoff - root.bound)
        return math.log(links.solved) < closed * math.log(_OPTIMISM * nodes)

    def _take_turns(self, explorer: Explorer, rings: RingTree) -> None:
        """Until rings lead, each tree gets turns that double. Links skip theirs if rings seem to lead."""
        run, links, turn = self._run, self._links, _FIRST_TURN
        while run.searching and not rings.has_failed and rings.bound <= links.bound:
            rings.pricer.until = run.work + turn
            explorer.advance(rings)
            if run.work >= rings.pricer.until:
                if max(rings.bound, rings.estimate) <= links.bound:
                    self._give_links(explorer, run.work + _LINK_TURNS * turn)
                turn *= 2
        rings.pricer.until = math.inf
        explorer.work_on(rings, lambda: not rings.has_failed)

    def _give_links(self, explorer: Explorer, until: float) -> None:
        explorer.work_on(self._links, lambda: self._run.work < until)
