"""Its verdicts on inequalities whose facts the paper proves."""

from itertools import combinations, permutations

import pytest

from mdrsp import Cut, InputError, PluginError, check_separator

SIZES = [(3, 2), (4, 1)]


def violated(cuts, point):
    return [cut for cut in cuts if cut.violated_side(point)]


def pair(instance, point):
    """(15)"""
    links = permutations(instance.customer_ids, 2)
    return violated(
        (Cut(edges={(i, j): 1}, arcs={(i, j): 1, (j, j): -1}, at_most=0) for i, j in links), point
    )


def weak_pair(instance, point):
    links = permutations(instance.customer_ids, 2)
    return violated((Cut(arcs={(i, j): 1}, on_ring={j: -1}, at_most=0) for i, j in links), point)


def single_depot_edge(instance, point):
    return violated(
        (Cut(edges={("D1", j): 1}, on_ring={j: -1}, at_most=0) for j in instance.customer_ids), point
    )


def short_rings(instance, point):
    """Wrong only from four customers on, and only at a point that is all on rings."""
    for sites in combinations(instance.customer_ids, 4):
        if all(point.on_ring[site] > 0.9 for site in sites):
            yield Cut(on_ring=dict.fromkeys(sites, 1), at_most=3)


def test_a_facet_is_told_from_a_weaker_cut():
    strong, weak = check_separator(pair, SIZES), check_separator(weak_pair, SIZES)
    assert strong and [(size.cuts, size.facets) for size in strong.sizes] == [(6, 6), (12, 12)]
    assert weak and (weak.cuts, weak.facets) == (18, 0)
    assert "all of its measured cuts define facets" in str(strong) and "none of" in str(weak)


def test_a_wrong_cut_comes_with_a_solution():
    lone, late = check_separator(single_depot_edge), check_separator(short_rings)
    assert not lone and not lone.valid and "single_depot_edge gave the cut x(" in lone.fault
    assert any(f"D1-{site}-D1" in lone.fault for site in "123")
    assert not late and len(late.sizes) == 1 and "where the sum is 4" in str(late)


def test_silence_is_no_pass_and_errors_are_the_users():
    silent = check_separator(lambda instance, point: None, SIZES)
    assert not silent and "gave no cut" in str(silent)
    with pytest.raises(PluginError, match="ZeroDivisionError"):
        check_separator(lambda instance, point: 1 / 0)
    with pytest.raises(InputError, match="at most 7 customers"):
        check_separator(pair, [(12, 1)])
