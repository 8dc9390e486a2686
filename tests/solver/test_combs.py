"""Combs hold whichever teeth they are made of, and the elimination finds odd sums that are cuts."""

from itertools import combinations

import numpy as np
import pytest

from solver.cuts.comb import _varied_cuts
from solver.cuts.teeth import END, FIRST, tight_teeth
from solver.graphs.odd_circuits import odd_circuits
from solver.model.inequality import Inequalities
from solver.model.point import support
from solver.model.rows import expand
from tests.solver.enumeration import enumerated

GO = np.zeros(1, bool)


def teeth_of_mixtures(space, rng, count):
    for _ in range(count):
        values = rng.dirichlet(np.ones(3)) @ [space.impostor(rng) for _ in range(3)]
        near = rng.permuted(np.tile(np.arange(space.n, dtype=np.int32), (space.n, 1)), axis=1)
        point = support(space.columns, values, near, GO)
        yield point, tight_teeth(point)


@pytest.mark.parametrize("shape", [(1, 6), (2, 6), (3, 5)])
def test_any_odd_number_of_teeth_makes_a_valid_cut(shape):
    """The teeth are drawn at random, so they overlap, and need not fit the handle."""
    space, rings = enumerated(*shape, True)
    rng, overlapping, at_depots, tight = np.random.default_rng(shape), 0, 0, 0
    for point, teeth in teeth_of_mixtures(space, rng, 60):
        odd = np.flatnonzero(teeth.joining.is_odd)
        for size in (1, 3, 3, 5) if len(odd) >= 5 else ():
            parts = rng.choice(odd, size, replace=False)
            words = _varied_cuts(point, teeth, np.array([0, size]), parts, np.array([0]))
            rows = expand(Inequalities(words), space.columns)
            sites = [set(teeth.sites[first:end]) for first, end in teeth.shape[parts][:, [FIRST, END]]]
            for row, rhs in zip(space.dense(rows), rows.rhs, strict=True):
                largest = space.largest(row, rings)
                assert largest <= rhs
                tight += largest == rhs
                overlapping += any(len(a & b) > 1 for a, b in combinations(sites, 2))
                at_depots += min(map(min, sites)) < space.m
    assert min(overlapping, at_depots, tight) >= 10


def test_each_circuit_is_light_and_odd_and_adds_up_to_a_cut():
    space, _ = enumerated(2, 6, True)
    rng, circuits = np.random.default_rng(0), 0
    sides = (np.arange(2**space.n)[:, None] >> np.arange(space.n)) & 1
    for _, teeth in teeth_of_mixtures(space, rng, 40):
        graph, sets = teeth.space, teeth.joining
        tail = np.repeat(np.arange(space.n), np.diff(graph.start))
        is_cut = sides[:, tail] != sides[:, graph.head]
        orders = np.argsort(sets.weight * (1 + rng.random((3, len(sets.weight)))))
        start, parts = odd_circuits(graph, sets, orders, 1.5, GO)
        for circuit in np.split(parts, start[1:])[:-1]:
            edges = np.concatenate([sets.member[sets.start[k] : sets.start[k + 1]] for k in circuit])
            total = np.bincount(edges, minlength=len(tail) // 2) % 2 == 1
            assert (is_cut == total[graph.number]).all(axis=1).any()
            assert sets.is_odd[circuit].sum() % 2 == 1
            assert sets.weight[circuit].sum() < 1.5
            circuits += 1
    assert circuits >= 100
