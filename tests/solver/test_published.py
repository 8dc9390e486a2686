"""The solver against values that others have published."""

import pytest

from benchmarks import sets
from instances import load
from solver import solve
from tests.solver.paper_optima import CORRECTED, PUBLISHED, label


def solve_row(row, profile):
    alpha = float(row["alpha"]) if row["alpha"] else None
    result = solve(load(row["name"], depots=int(row["depots"]), alpha=alpha), profile=profile)
    expected = CORRECTED.get((row["name"], row["depots"], row["alpha"]), float(row["opt"]))
    assert result.status == "optimal"
    assert result.objective == pytest.approx(expected, abs=1e-3)
    return result


@pytest.mark.parametrize("row", PUBLISHED, ids=label)
def test_fast_finds_the_papers_optima(row):
    solve_row(row, "fast")


@pytest.mark.parametrize(
    "row", [r for r in PUBLISHED if (r["name"], r["depots"]) == ("bays29", "3")], ids=label
)
def test_paper_finds_the_papers_optima_from_about_its_root_bound(row):
    result = solve_row(row, "paper")
    assert 100 * result.root_bound / result.objective == pytest.approx(float(row["pct_lb"]), abs=0.3)
    assert set(result.cuts) == {"pair", "sec", "two_matching", "pec"} and any(result.cuts.values())


@pytest.mark.parametrize(
    ("cases", "prefixes", "count"),
    [(sets.ring_star, ("eil51", "berlin52"), 8), (sets.multi_depot_tsp, ("",), 7)],
    ids=["ring-star", "multi-depot TSP"],
)
def test_outside_benchmarks(outside_data, cases, prefixes, count):
    chosen = [case for case in cases() if case.label.startswith(prefixes)]
    results = {case.label: solve(case.build()) for case in chosen}
    assert len(results) == count
    assert {name: (r.status, r.objective) for name, r in results.items()} == {
        case.label: ("optimal", case.value) for case in chosen
    }
