"""The cut families: each is a pure function from a point to the inequalities that it violates."""

from collections.abc import Callable

from solver.cuts import (
    chain,
    comb,
    lone_ring,
    odd_hole,
    pair,
    parity,
    path,
    ring_return,
    subtour,
    two_matching,
    two_path,
)
from solver.jit import Ints
from solver.model.point import Point

FAMILIES: dict[str, Callable[[Point], Ints]] = {
    "pair": pair.separate,
    "sec": subtour.separate,
    "pec": path.separate,
    "two_matching": two_matching.separate,
    "odd_hole": odd_hole.separate,
    "lone_ring": lone_ring.separate,
    "return": ring_return.separate,
    "chain": chain.separate,
    "parity": parity.separate,
    "comb": comb.separate,
    "two_path": two_path.separate,
}
