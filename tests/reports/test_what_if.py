"""The report of a sweep over a rule's values."""

import csv
import json
from dataclasses import replace

import instances
from reports import write_report
from reports.plots.what_if import plot_what_if, what_if_series
from tests.reports.sweeps import cell_of, record_of, solved, without_solution, write_sweep


def study(hub_cost, ring_cost, **changes):
    rules = {"hub_cost": float(hub_cost), "ring_cost": float(ring_cost)}
    instance = instances.load("bays29", depots=3, **rules)
    return instance, record_of(
        instance, cell_of(instance, cost_class=None, rules=json.dumps(rules)), **changes
    )


def test_a_line_joins_the_cells_that_differ_in_one_rule(merged):
    instance, record = study(100, 1)
    infeasible = replace(without_solution()[1], cell=record.cell)
    results = [study(20, 1), study(5, 1), (instance, infeasible), study(5, 2), study(20, 2, gap=0.1)]
    series = what_if_series(merged(results).runs)
    assert list(series["ring_cost"]) == ["hub_cost 5", "hub_cost 20"]
    ax = plot_what_if("hub_cost", series["hub_cost"])
    assert [text.get_text() for text in ax.get_legend().get_texts()] == [
        "ring_cost 1",
        "ring_cost 2",
        "infeasible",
        "not proven",
    ]
    assert ax.lines[0].get_xydata()[:2].tolist() == [
        [5, results[1][1].objective],
        [20, results[0][1].objective],
    ]
    assert ax.get_xlim()[1] > 100


def test_the_table_has_a_column_for_the_rule_that_varies(tmp_path):
    report = write_report(write_sweep(tmp_path, [study(100, 1), study(20, 1)]))
    header = next(line for line in report.tables["table3"].splitlines() if line.startswith("|"))
    assert "hub_cost" in header and "ring_cost" not in header
    rows = csv.DictReader((report.directory / "table3.csv").read_text(encoding="utf-8").splitlines())
    assert [float(row["hub_cost"]) for row in rows] == [20, 100]
    assert "Every row: ring_cost 1" in report.tables["table3"]
    assert {path.name for path in report.directory.glob("figures/*")} == {
        "solution.pdf",
        "what_if_hub_cost.pdf",
    }
    assert report.warnings == ()


def test_a_note_names_the_families_that_replace_the_paper_s(tmp_path):
    instance, record = solved()
    fast = replace(record, cuts={"two_matching": 0, "pec": 0, "parity": 7, "comb": 1200, "return": 3})
    table = write_report(write_sweep(tmp_path / "fast", [(instance, fast)])).tables["table1"]
    assert "2mat: 7 parity, 1,200 comb; PEC: 3 return." in table
    paper = replace(record, cuts={"two_matching": 4, "pec": 2})
    assert (
        "other families"
        not in write_report(write_sweep(tmp_path / "paper", [(instance, paper)])).tables["table1"]
    )
