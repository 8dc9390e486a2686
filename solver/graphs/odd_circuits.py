"""Light, odd collections of edge sets that add up to a cut, modulo 2.

An edge set is a vector over GF(2), and two sets count as equal if they differ by a cut. The lightest sets
that are independent make a basis. Each other set and its parts in that basis add up to a cut.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.jit import Flags, Floats, Ints, hot, inlined, kernel
from solver.lists import new_words, packed

_BITS = 62
"""In each word of a vector."""


class CycleSpace(NamedTuple):
    """A graph with a spanning forest. Each edge outside the forest is one dimension."""

    start: Ints
    head: Ints
    number: Ints
    """The number of each entry's edge."""
    order: Ints
    """The nodes, each after its parent."""
    up: Ints
    """Each node's entry to its parent, or −1."""
    chords: Ints


class EdgeSets(NamedTuple):
    """Set k has the edges from start[k] to start[k + 1]."""

    start: Ints
    member: Ints
    weight: Floats
    is_odd: Flags


@inlined
def cycle_space(start: Ints, head: Ints, reverse: Ints) -> CycleSpace:
    """Of the graph with these adjacency lists."""
    n = len(start) - 1
    order, up, edge = np.empty(n, np.int64), np.full(n, -2), np.full(len(head), -1)
    chords, reached, count = new_words(), 0, 0
    root = 0
    for at in range(n):
        if at == reached:
            while up[root] != -2:
                root += 1
            order[at], up[root], reached = root, -1, reached + 1
        for entry in range(start[order[at]], start[order[at] + 1]):
            if edge[entry] < 0:
                edge[entry] = edge[reverse[entry]] = count
                if up[head[entry]] == -2:
                    order[reached], up[head[entry]], reached = head[entry], reverse[entry], reached + 1
                else:
                    chords.append(count)
                count += 1
    return CycleSpace(start, head, edge, order, up, packed(chords))


@hot
def complete(space: CycleSpace, vectors: Ints) -> None:
    """Given a row for each chord, fill in the zero rows of the forest's edges so that every cut sums to 0."""
    for at in range(len(space.order) - 1, -1, -1):
        node = space.order[at]
        for entry in range(space.start[node], space.start[node + 1] if space.up[node] >= 0 else 0):
            if entry != space.up[node]:
                _add(vectors[space.number[space.up[node]]], vectors[space.number[entry]])


@kernel
def odd_circuits(
    space: CycleSpace, sets: EdgeSets, orders: Ints, limit: float, halt: Flags
) -> tuple[Ints, Ints]:
    """Circuits lighter than `limit` with an odd number of odd sets: where each starts, and their sets.

    Each row of `orders` offers the sets to a new basis.
    """
    words = len(space.chords) // _BITS + 1
    start, found, parts = new_words(), new_words(), np.empty(words * _BITS + 1, np.int64)
    basis, vector = np.empty(words * _BITS, np.int64), np.empty(words, np.int64)
    start.append(len(found))
    for order in orders:
        vectors, taken = np.zeros((len(space.number) // 2, words), np.int64), np.zeros(words, np.int64)
        for slot in range(len(space.chords)):
            vectors[space.chords[slot], slot // _BITS] = 1 << slot % _BITS
        complete(space, vectors)
        for k in order:
            if not halt[0] and not _enters(sets, k, vectors, basis, taken, vector):
                for at in range(_circuit(sets, k, basis, vector, limit, parts)):
                    found.append(parts[at])
                if len(found) > start[-1]:
                    start.append(len(found))
    return packed(start), packed(found)


@inlined
def shore(space: CycleSpace, sets: EdgeSets, circuit: Ints) -> Flags:
    """Flag one side of the cut that these sets add up to."""
    is_cut, inside = np.zeros(len(space.number) // 2, np.bool_), np.zeros(len(space.order), np.bool_)
    for k in circuit:
        for at in range(sets.start[k], sets.start[k + 1]):
            is_cut[sets.member[at]] ^= True
    for node in space.order:
        entry = space.up[node]
        inside[node] = entry >= 0 and inside[space.head[entry]] != is_cut[space.number[entry]]
    return inside


@hot
def _enters(sets: EdgeSets, k: int, vectors: Ints, basis: Ints, taken: Ints, vector: Ints) -> bool:
    """Write set k in the basis. If that needs a slot which no set has taken, set k takes it."""
    for word in range(len(vector)):
        vector[word] = 0
    for at in range(sets.start[k], sets.start[k + 1]):
        _add(vector, vectors[sets.member[at]])
    for word in range(len(vector)):
        free = vector[word] & ~taken[word]
        if free:
            bit = free & -free
            basis[word * _BITS + _place(bit)] = k
            taken[word] |= bit
            vector[word] ^= bit
            for edge in range(len(vectors)):
                if vectors[edge, word] & bit:
                    _add(vectors[edge], vector)
            return True
    return False


@hot
def _circuit(sets: EdgeSets, k: int, basis: Ints, vector: Ints, limit: float, parts: Ints) -> int:
    """List set k and its parts. Return their number, or 0 if they are too heavy or even."""
    parts[0], count, weight, is_odd = k, 1, sets.weight[k], sets.is_odd[k]
    for word in range(len(vector)):
        left = vector[word]
        while left and weight < limit:
            part = basis[word * _BITS + _place(left & -left)]
            left &= left - 1
            parts[count], count = part, count + 1
            weight, is_odd = weight + sets.weight[part], is_odd != sets.is_odd[part]
    return count if is_odd and weight < limit else 0


@hot
def _add(total: Ints, vector: Ints) -> None:
    for word in range(len(total)):
        total[word] ^= vector[word]


@hot
def _place(bit: int) -> int:
    return math.frexp(float(bit))[1] - 1
