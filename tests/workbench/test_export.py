"""Other solvers reach our optimum from the exported file."""

import highspy
import pyscipopt
import pytest

from mdrsp import load, solve
from solver.export.flow_model import flow_model
from solver.export.program import site_name
from tests.command_line import mdrsp
from tests.limited import documents
from tests.solver import rule_documents
from tests.solver.tiny import between_depots, cheap_depot_edges, non_metric, tiny


def highs_optimum(path):
    """With the names of the variables that are not 0. None if it is infeasible."""
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}.items():
        highs.setOptionValue(option, value)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None, set()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
    return highs.getObjectiveValue(), {name for name, value in values if value > 0.5}


def assert_same_optimum(instance, folder, seed):
    path = folder / f"model{('.lp', '.mps')[seed % 2]}"
    path.write_bytes(flow_model(instance).content(path.suffix))
    ours = solve(instance).objective
    assert highs_optimum(path)[0] == (None if ours is None else pytest.approx(ours, rel=1e-6, abs=1e-5)), seed
    return ours is not None


@pytest.mark.parametrize("kind", [between_depots, cheap_depot_edges, non_metric])
def test_the_plain_problem(kind, tmp_path):
    assert all(assert_same_optimum(tiny(kind, seed), tmp_path, seed) for seed in range(8))


@pytest.mark.parametrize("seeds", [range(60), pytest.param(range(60, 300), marks=pytest.mark.slow)])
@pytest.mark.filterwarnings("ignore::instances.InputWarning")
def test_every_rule_and_limit(seeds, tmp_path):
    instances = (rule_documents.loaded(tmp_path, documents.mixture(seed, limits=0.3)) for seed in seeds)
    feasible = sum(
        assert_same_optimum(*case) for case in zip(instances, [tmp_path] * len(seeds), seeds, strict=True)
    )
    assert len(seeds) / 2 < feasible < len(seeds)


def test_one_of_the_papers_instances(tmp_path):
    assert assert_same_optimum(load("bays29", depots=3, alpha=7), tmp_path, 0)


def test_any_id_makes_a_name_of_its_own_that_scip_reads_too(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ids = ["base", "a_b", "a b", "a.20b", "End", "\\ 1e5 <= ü:", "x" * 300, "x" * 301]
    rows = [f'"{site}",{k * k % 7},{k * 3 % 5},{"customer" if k else "depot"}' for k, site in enumerate(ids)]
    (tmp_path / "s.csv").write_text("\n".join(["id,x,y,role", *rows]), encoding="utf-8")
    options = "--alpha", 4, "--max-ring-sites", 4, "--hub-cost", 0.5
    assert mdrsp("export", "s.csv", *options, "--out", "m.lp", "--out", "m.mps").status == 0
    ours = solve(load("s.csv", alpha=4, max_ring_sites=4, hub_cost=0.5))
    names = {site: site_name(site, k) for k, site in enumerate(ids)}
    assert len(set(names.values())) == len(ids) and names["a_b"] == "a.5Fb"
    for file in ("m.lp", "m.mps"):
        cost, used = highs_optimum(file)
        assert cost == pytest.approx(ours.objective)
        assert all(any(name.startswith(f"y_{names[site]}_") for name in used) for site in ids[1:])
        scip = pyscipopt.Model()
        scip.hideOutput()
        scip.readProblem(file)
        scip.optimize()
        assert scip.getObjVal() == pytest.approx(ours.objective)


def test_what_cannot_be_written_is_refused(tmp_path):
    assert (
        "must end in one of .lp, .mps"
        in mdrsp("export", "eil51", "--depots", 3, "--out", tmp_path / "m.txt").err
    )
    large = mdrsp("export", "uniform:2000", "--depots", 3, "--out", tmp_path / "m.lp")
    assert (large.status, "too large to write" in large.err, list(tmp_path.iterdir())) == (2, True, [])
