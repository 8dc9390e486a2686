"""Whether some customers can send enough flow to the depots: the minimum cut behind (4) and its relatives.

Offer flow at some sites, ask `is_cut_off`, and repeat. Each flow continues from those before it, so the
questions are quickest in the order of `leaders_along_rings`.
"""

from typing import NamedTuple

import numpy as np

from solver.cuts.common import MIN_VIOLATION, customer_network
from solver.graphs.mincut import UNLIMITED, Network, next_flow, reset
from solver.jit import Flags, Floats, kernel_methods, subroutine
from solver.model.point import Point


@kernel_methods
class Reach(NamedTuple):
    """The customers' support graph, with the depots as its sink."""

    net: Network
    offered: Floats
    ignored: Floats
    """For each customer, the lone rings that count neither as service nor as a way out."""
    halt: Flags

    def offer_servers(self, p: Point, i: int) -> float:
        """Offer twice each share in which a customer serves i, and return the total."""
        total = 0.0
        for entry in range(p.arc_start[i], p.arc_start[i + 1]):
            j = p.arc_head[entry]
            if j >= p.m:
                self.offered[j] = 2 * max(0.0, p.arc_value[entry] - self.ignored[j])
                total += self.offered[j]
        return total

    def enclose(self, i: int) -> None:
        """Have the set hold this customer."""
        self.offered[i] = UNLIMITED

    def is_cut_off(self, needed: float) -> bool:
        """Whether less than this reaches the depots. If so, `net.reached` flags the smallest set to blame."""
        enough = 0.0 if self.halt[0] else needed - MIN_VIOLATION
        return next_flow(self.net, enough, self.offered) < enough


@subroutine
def reach_depots(p: Point, ignored: Floats) -> Reach:
    """Flows that end over a depot edge, or over both halves of a lone ring that is not ignored."""
    net, exits = customer_network(p), p.to_depots.copy()
    for j in range(p.n):
        exits[j] += 2 * (p.lone[j] - ignored[j])
    reset(net, exits)
    return Reach(net, np.zeros(p.n), ignored, p.halt)
