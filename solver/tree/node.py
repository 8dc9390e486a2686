"""An open part of the search. It refers to no run, LP solver or proof, so it can be stored and sent."""

from dataclasses import dataclass, field
from typing import NamedTuple

from solver.jit import Ints
from solver.model.depot_use import Decisions
from solver.model.witness import Witness
from solver.root.exact import Relaxation
from solver.root.exact_lp import Snapshot
from solver.root.rough_lp import RoughLP


class Branch(NamedTuple):
    """One side of a branching."""

    witness: Witness
    side: int
    row: bytes
    """The words of the inequality that this side adds."""


@dataclass(frozen=True, order=True)
class Node:
    """The solutions that follow some decisions. Its numbers are in the working units of its run."""

    bound: float
    depots: Decisions
    start: RoughLP | Relaxation | Snapshot = field(compare=False)
    """The columns and cuts to go on from: for the rough root, for SCIP, or for our own branching."""
    ids: Ints | None = field(default=None, compare=False)
    """The variables that are left, or None for all."""
    branches: tuple[Branch, ...] = field(default=(), compare=False)
    """The decisions after those on depots."""
    most_variables: int = field(default=0, compare=False)
    """For SCIP."""

    @property
    def path(self) -> tuple[int, ...]:
        """The side that each decision took, from the root down."""
        return *(int(use) for _, use in self.depots), *(branch.side for branch in self.branches)
