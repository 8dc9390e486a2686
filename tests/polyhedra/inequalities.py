"""The paper's inequalities. Each gives every point's slack: 0 where tight, negative where violated."""

from itertools import combinations, permutations, product

from tests.polyhedra.points import subsets


def subtour(p, S, i):
    """(4)"""
    return p.leaving(S) - 2 * p.y(i, S)


def _path_ends(p, j, k, some_depots):
    return p.between(some_depots, [j]) + p.between([k], set(p.depots) - set(some_depots))


def short_path(p, j, k, some_depots):
    """(5), where `some_depots` is D′."""
    return 2 * p.on_rings([j, k]) - 3 * p.x([(j, k)]) - _path_ends(p, j, k, some_depots)


def long_path(p, j, k, some_depots, S, a):
    """(6)"""
    whole = (*S, j, k)
    return 2 * p.on_rings(whole) - p.y(a, S) - 2 * p.inside(whole) - _path_ends(p, j, k, some_depots)


def pair(p, i, j):
    """(15)"""
    return p.on_rings([j]) - p.y(i, [j]) - p.x([(i, j)])


def depot_edge(p, depot, j):
    """(16)"""
    return 2 * p.on_rings([j]) - p.x([(depot, j)])


def two_matching(p, handle, teeth):
    """(17)"""
    return p.on_rings(handle) + (len(teeth) - 1) // 2 - p.inside(handle) - p.x(teeth)


def _triangle(p, i, j, k):
    return p.y(i, [j]) + p.y(j, [k]) + p.y(k, [i])


def odd_hole(p, i, j, k):
    """(18)"""
    return 1 - _triangle(p, i, j, k)


def odd_hole_cut(p, S, i, j, k):
    """(19)"""
    return p.leaving(S) - 2 * _triangle(p, i, j, k)


def members(family, p):
    """The arguments of every inequality of a family. D′ takes every value, the empty set and D included."""
    T = p.customers
    ends = [(j, k, some) for j, k in permutations(T, 2) for some in subsets(p.depots)]
    arguments = {
        subtour: lambda: [(S, i) for S in subsets(T, 1) for i in S],
        short_path: lambda: ends,
        long_path: lambda: [(*e, S, a) for e in ends for S in subsets(set(T) - set(e[:2]), 1) for a in S],
        pair: lambda: permutations(T, 2),
        depot_edge: lambda: product(p.depots, T),
        two_matching: lambda: [
            (handle, tuple(zip(inner, outer, strict=True)))
            for handle in subsets(T, 3)
            for size in range(3, len(handle) + 1, 2)
            for inner in combinations(handle, size)
            for outer in permutations(set(T) - set(handle), size)
        ],
        odd_hole: lambda: permutations(T, 3),
        odd_hole_cut: lambda: [(S, *triple) for S in subsets(T, 3) for triple in permutations(S, 3)],
    }
    return list(arguments[family]())
