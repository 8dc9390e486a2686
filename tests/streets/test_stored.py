"""stored/ holds files that mdrsp wrote for a plan along streets. Every later version must still read them."""

import shutil
from pathlib import Path

import pytest

from mdrsp import load, load_results, verify
from reports import write_report
from tests.command_line import mdrsp

STORED = Path(__file__).with_name("stored")


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx", "geojson"])
def test_a_plan_with_its_routes(kind):
    run = mdrsp("check", STORED / "village.json", STORED / f"plan.{kind}")
    assert (run.status, run.err) == (0, "") and "Cost  280.00" in run.out


def test_a_certificate_of_format_4():
    proof = verify(load(STORED / "village.json"), STORED / "proof.json")
    assert proof.optimal and proof.upper == pytest.approx(280)


def test_a_sweep_with_streets_solver_seeds_and_families(tmp_path):
    rows = load_results(STORED / "sweep").to_pylist()
    assert {(row["objective"], row["solver_seed"], row["family"]) for row in rows} == {
        (118, 1, "site*.csv"),
        (280, 1, "site*.csv"),
    }
    report = write_report(STORED / "sweep", tmp_path)
    assert report.warnings == () and "128.00" in (tmp_path / "plans.md").read_text()
    copy = shutil.copytree(STORED / "sweep", tmp_path / "sweep")  # verifying writes into the directory
    assert "2 of 2 cells verified" in mdrsp("verify", copy).out


def test_the_same_files_still_give_the_stored_instance():
    given = {
        "network": STORED / "streets.geojson",
        "price_factor": "duct",
        "ring_price": 1,
        "spoke_price": 10,
    }
    instance = load(STORED / "sites.csv", **given, protected=True, require_links=[("007", "=mill", "ring")])
    assert (STORED / "sweep" / "inputs" / f"{instance.content_hash}.instance").exists()
