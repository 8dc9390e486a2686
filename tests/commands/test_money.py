"""Prices make a cost money in every command, even without a currency."""

import json
from pathlib import Path

from flows.planning.plan import make_plan
from reports.findings.terms import Terms
from tests.command_line import mdrsp


def test_check_a_picture_and_a_sweep_know_that_it_is_money(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("s.csv").write_text("id,role,x,y\nhub,depot,0,0\na,customer,300,400\n")
    prices = ("--ring-price", 9, "--spoke-price", 6)
    assert mdrsp("solve", "s.csv", *prices, "--out", "plan.json", "--plot", "plan.svg").status == 0
    assert json.loads(Path("plan.json").read_text())["objective"] == 3000
    assert "cost 3,000.00, optimal" in Path("plan.svg").read_text()
    assert "Cost  3,000.00 = routing 0.00" in mdrsp("check", "s.csv", "plan.json", *prices).out

    Path("roads.csv").write_text("from,to,distance_m\nhub,a,600\na,hub,600\n")
    Path("s.toml").write_text('instances = ["s.csv"]\nmatrix = "roads.csv"\nring_price = 9\nspoke_price = 6')
    (job,) = make_plan("s.toml").jobs
    assert Terms.of_cell(job.cell) == Terms(None, True, 9, 6, "metres", has_weights=False)
