"""An open part of the search under limits. It refers to no run or LP solver, so it can be sent."""

from dataclasses import dataclass, field, replace

from solver.limited.lp.links import LinkStart
from solver.limited.lp.rings import RingStart
from solver.tree.node import Branch


@dataclass(frozen=True, order=True)
class Node:
    """The solutions that follow some branches. Its bound is in the working units of its run."""

    bound: float
    start: LinkStart | RingStart = field(compare=False)
    branches: tuple[Branch, ...] = field(default=(), compare=False)
    new_rows: tuple[bytes, ...] = field(default=(), compare=False)
    """Those of the branches that were made after the start was."""

    @property
    def path(self) -> tuple[int, ...]:
        """The side that each branch took, from the root down."""
        return tuple(branch.side for branch in self.branches)

    @property
    def rows(self) -> frozenset[bytes]:
        """Those of its branches."""
        return frozenset(branch.row for branch in self.branches)

    def at(self, bound: float) -> "Node":
        """With this bound, if it is better."""
        return replace(self, bound=max(self.bound, bound))

    def restarted(self, start: LinkStart | RingStart) -> "Node":
        """To go on from an LP that has the rows of all its branches."""
        return replace(self, start=start, new_rows=())
