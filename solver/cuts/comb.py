"""Comb cuts: parity cuts whose teeth may be sets of customers, and may overlap (Letchford's dominoes).

A set tooth has two halves A and B of customers, and customers i and k. Let a = y(i : A) − W(A),
b = y(k : B) − W(B), and with δ over the edges x and u,

    s = x(δ(A ∪ B)) + x(A : B) − 2a − 2b + 1.

Then s ≥ 0: unless a = b = 1 a ring that visits the tooth pays for its term, and if rings visit both halves
and enter the tooth just once, an edge joins the halves. An edge tooth has s = 1 − x_e. Rings cross every cut
evenly, so s + x(A : B) is odd. Take any handle H and an odd number of teeth, and let F be the edges that are
in an odd number of δ(H) and the teeth's A : B. Then Σ s + x(F) is odd too, and so

    Σ s + x(F) ≥ 1.

Separation is a heuristic. `teeth.py` lists teeth with little slack. A comb is some of them and some edges F
that add up to a cut modulo 2, and elimination over GF(2) finds those that are light.
"""

import numpy as np

from solver.cuts.common import is_new
from solver.cuts.parity import COMB
from solver.cuts.teeth import END, FIRST, MIDDLE, WITNESS_A, Teeth, tight_teeth
from solver.graphs.odd_circuits import odd_circuits, shore
from solver.jit import Flags, Ints, inlined, kernel, subroutine
from solver.lists import members, new_words
from solver.model.builder import Cuts, new_cuts
from solver.model.point import Point
from solver.model.witness import CLOSE, LIST

# Each try is one elimination, whose work is the graph's edges times its independent cycles.
_FEWEST_TRIES, _MOST_TRIES, _WORK = 2, 16, 20_000_000
# A try takes the teeth by their slack, with a cost for each tooth and site, times a random factor from 1 up.
_PER_TOOTH, _PER_SITE, _SHAKE = 0.03, 0.0003, 2

# Combs are dense, so few pay: those that are violated by much, are small, and are unlike the others.
_MIN_VIOLATION = 0.08
_SITES_THAT_HALVE_THE_WORTH = 330
_CUTS, _SITES_FOR_AS_MANY_AGAIN = 60, 300
_USES = 2
"""A comb needs a set tooth that is in fewer than this many of the better ones."""
_MOST_TEETH = 61
"""Each tooth is a bit of one word."""


def separate(p: Point) -> Ints:
    """Violated comb cuts."""
    teeth = tight_teeth(p)
    slack, size = teeth.joining.weight, teeth.shape[:, END] - teeth.shape[:, FIRST]
    work = len(teeth.space.chords) * len(p.edge_head) // 2
    tries = min(max(_WORK // (1 + work), _FEWEST_TRIES), _MOST_TRIES)
    shake = 1 + _SHAKE * np.random.default_rng(len(p.edge_head)).random((tries, len(slack)))
    orders = np.argsort((slack + _PER_TOOTH + _PER_SITE * size) * shake)
    start, parts = odd_circuits(teeth.space, teeth.joining, orders, 1 - _MIN_VIOLATION, p.halt)
    violation, sites = 1 - np.add.reduceat(slack[parts], start[:-1]), np.add.reduceat(size[parts], start[:-1])
    best = np.argsort(-violation / (_SITES_THAT_HALVE_THE_WORTH + sites), kind="stable")
    return _varied_cuts(p, teeth, start, parts, best)


@kernel
def _varied_cuts(p: Point, teeth: Teeth, start: Ints, parts: Ints, best: Ints) -> Ints:
    cuts, seen, uses = new_cuts(p.m), new_words(), np.zeros(len(teeth.shape), np.int64)
    for c in best:
        if len(seen) == _CUTS * (1 + p.n // _SITES_FOR_AS_MANY_AGAIN) or p.halt[0]:
            break
        circuit, name, is_fresh, count = parts[start[c] : start[c + 1]], 0, False, 0
        for k in circuit:
            name += (k + 1) * (k * 7919 + 1_000_003) ** 2  # the same in any order
            count += teeth.joining.is_odd[k]
            is_fresh |= teeth.shape[k, END] - teeth.shape[k, FIRST] > 2 and uses[k] < _USES
        if is_fresh and count <= _MOST_TEETH and is_new(seen, name):
            for k in circuit:
                uses[k] += 1
            _add_cut(cuts, p, teeth, circuit)
    return cuts.written()


@inlined
def _add_cut(cuts: Cuts, p: Point, teeth: Teeth, circuit: Ints) -> None:
    """It holds for any handle, because F is worked out from the handle and the teeth as they are written."""
    inside, flags = _handle(p, teeth, circuit), np.empty(p.n, np.bool_)
    own, halves = new_words(), np.zeros((2, p.n), np.int64)
    for k in circuit:
        if teeth.joining.is_odd[k]:
            _mark_halves(p, teeth.sites, teeth.shape[k], 1 << len(own), halves)
            own.append(k)
    handle = members(inside)
    _add_witness(cuts, handle, teeth, own, halves, flags)
    cuts.crossing(-1, handle)
    for place, k in enumerate(own):
        _add_tooth(cuts, teeth.sites, teeth.shape[k], 1 << place, halves, flags)
    _add_joining_edges(cuts, p, inside, halves)
    cuts.at_most(len(own) - 1)


@inlined
def _handle(p: Point, teeth: Teeth, circuit: Ints) -> Flags:
    """The smaller side of the cut that the circuit adds up to."""
    side = shore(teeth.space, teeth.joining, circuit)
    inside, flip = np.empty(p.n, np.bool_), 2 * len(members(side)) > p.n
    for site in range(p.n):
        inside[site] = side[p.anchor[site]] != flip
    return inside


@inlined
def _mark_halves(p: Point, sites: Ints, shape: Ints, bit: int, halves: Ints) -> None:
    """Set this bit for the sites of each half. A set takes in the idle customers next to it."""
    for at in range(shape[FIRST], shape[END]):
        halves[int(at >= shape[MIDDLE]), sites[at]] |= bit
    for half in range(2 if shape[END] - shape[FIRST] > 2 else 0):
        for site in range(p.m, p.n):
            halves[half, site] |= halves[half, p.anchor[site]] & bit


@inlined
def _add_witness(cuts: Cuts, handle: Ints, teeth: Teeth, own: list[int], halves: Ints, flags: Flags) -> None:
    """The handle, the edge teeth, and the set teeth."""
    cuts.witness(COMB)
    cuts.witness_set(handle)
    for are_sets in (False, True):
        cuts.witness(LIST)
        for place, k in enumerate(own):
            shape = teeth.shape[k]
            if (shape[END] - shape[FIRST] > 2) != are_sets:
                continue
            cuts.witness(LIST)
            for half in range(2):
                cuts.witness(shape[WITNESS_A + half] if are_sets else teeth.sites[shape[FIRST] + half])
                if are_sets:
                    cuts.witness_set(_marked(halves[half], halves[half], 1 << place, flags))
            cuts.witness(CLOSE)
        cuts.witness(CLOSE)


@inlined
def _add_tooth(cuts: Cuts, sites: Ints, shape: Ints, bit: int, halves: Ints, flags: Flags) -> None:
    """Write 1 − s, less its x(A : B)."""
    if shape[END] - shape[FIRST] == 2:
        cuts.edge(2, sites[shape[FIRST]], sites[shape[MIDDLE]])
        return
    for half in range(2):
        cuts.served(2, shape[WITNESS_A + half], _marked(halves[half], halves[half], bit, flags))
    both = _marked(halves[0], halves[1], bit, flags)
    cuts.crossing(-1, both)
    cuts.lone_rings(-2, both)


@subroutine
def _marked(one: Ints, other: Ints, bit: int, flags: Flags) -> Ints:
    """The sites that have this bit in either."""
    for site in range(len(flags)):
        flags[site] = (one[site] | other[site]) & bit != 0
    return members(flags)


@inlined
def _add_joining_edges(cuts: Cuts, p: Point, inside: Flags, halves: Ints) -> None:
    """Write what the edges between halves have beyond x(δ(H)). In a plain comb, that is nothing."""
    alike, leaders = np.full(p.n, -1), new_words()
    for site in range(p.n):
        if halves[0, site] | halves[1, site]:
            for leader in leaders:
                same = halves[0, leader] == halves[0, site] and halves[1, leader] == halves[1, site]
                if same and inside[leader] == inside[site]:
                    alike[site] = leader
            if alike[site] < 0:
                alike[site] = site
                leaders.append(site)
    flags = np.empty(p.n, np.bool_)
    for a in leaders:
        for b in leaders:
            joined, times = halves[0, a] & halves[1, b] | halves[1, a] & halves[0, b], 0
            while joined:
                joined, times = joined & (joined - 1), times + 1
            crosses = int(inside[a] != inside[b])
            more = times + (times + crosses) % 2 - crosses
            if a < b and more:
                cuts.edges(-more, _sites_like(a, alike, flags), _sites_like(b, alike, flags))


@subroutine
def _sites_like(leader: int, alike: Ints, flags: Flags) -> Ints:
    for site in range(len(alike)):
        flags[site] = alike[site] == leader
    return members(flags)
