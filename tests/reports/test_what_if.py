"""The report of a sweep over a rule's values."""

import csv
import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from instances.loading.draft import Draft
from instances.options.instance import InstanceOptions
from reports import Record, write_report
from reports.findings.study import Study
from reports.plots.what_if import plot_what_if, what_if_series
from tests.reports.sweeps import impossible, plan_of, solved, write_sweep

SITES = """id,role,{},weight
hub,depot,10,50,
a,customer,10.3,50.4,2
b,customer,10.6,50,3
c,customer,10.3,49.6,0.5
d,customer,10.1,49.5,1
"""
PRICES = {"ring_price": 9000, "spoke_price": 600, "currency": "EUR"}


def study(hub_cost, ring_cost, **changes):
    return plan_of(hub_cost=hub_cost, ring_cost=ring_cost, changes=changes)


def chart(runs, rule):
    plans = Study.of(runs)
    ax = plot_what_if(plans, rule, what_if_series(plans)[rule])
    return ax, [text.get_text() for text in ax.figure.legends[0].get_texts()]


def rows_of(report, name):
    return list(csv.DictReader((report.directory / f"{name}.csv").read_text(encoding="utf-8").splitlines()))


def test_a_line_joins_the_cells_that_differ_in_one_rule_and_one_without_a_plan_is_off_the_axis(merged):
    results = [study(20, 1), study(5, 1), impossible(study(100, 1)), study(5, 2), study(20, 2, gap=0.1)]
    instance, record = study(10, 2)
    results.append((instance, Record(cell=record.cell, status="failed", error="it broke")))
    ax, legend = chart(merged(results).runs, "hub_cost")
    assert legend == ["ring equipment 1", "ring equipment 2", "hollow: not proven cheapest"]
    first, second, hollow = (line.get_xydata().tolist() for line in ax.lines)
    assert first[:2] == [[5, results[1][1].objective], [20, results[0][1].objective]]
    assert math.isnan(first[2][1]) and math.isnan(second[1][1]) and hollow == [[20, results[4][1].objective]]
    _, strip = ax.figure.axes
    assert [text.get_text() for text in strip.get_yticklabels()] == ["no plan is\npossible", "failed"]
    assert [list(line.get_xdata()) for line in strip.lines if line.get_marker() == "x"] == [[100], [10]]
    assert ax.get_xlim()[1] > 100


def test_each_of_many_lines_has_its_own_colour_and_its_legend(merged):
    runs = merged([study(hub, ring) for hub in (1, 2) for ring in range(1, 14)]).runs
    ax, legend = chart(runs, "hub_cost")
    assert legend == [f"ring equipment {ring}" for ring in range(1, 14)]
    assert len({line.get_color() for line in ax.lines}) == 13
    ax.figure.draw_without_rendering()
    box = ax.figure.legends[0].get_window_extent()
    assert box.x0 >= 0 and box.y0 >= 0 and box.y1 < ax.get_tightbbox().y0


def test_more_lines_than_one_chart_holds_get_another(tmp_path):
    report = write_report(
        write_sweep(tmp_path, [study(hub, ring) for hub in (1, 2) for ring in range(1, 18)])
    )
    assert (report.directory / "figures" / "what_if_hub_cost_2.pdf").exists()
    assert "Lines 10 to 17 of 17." in (report.directory / "index.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("position", "matrix", "stores_terms", "unit"),
    [
        ("lon,lat", False, False, " (km)"),
        ("x,y", False, True, ""),
        ("x,y", True, True, " (metres)"),
        ("x,y", True, False, ""),
    ],
)
def test_the_plans_have_their_currency_and_lengths(tmp_path, position, matrix, stores_terms, unit):
    sheet, roads, ids = tmp_path / "s.csv", tmp_path / "roads.csv", ["hub", *"abcd"]
    sheet.write_text(SITES.format(position))
    lines = (f"{a},{b},{100 * i + 7 * j}" for i, a in enumerate(ids) for j, b in enumerate(ids) if a != b)
    roads.write_text("\n".join(["from,to,distance_m", *lines]))
    options = {"matrix": roads, "symmetrize": "mean"} if matrix else {}
    results = [
        plan_of(sheet, options, stores_terms=stores_terms, **PRICES, max_spoke=most, changes={"gap": gap})
        for most, gap in ((2000, 0.0), (math.inf, 0.1))
    ]
    report = write_report(write_sweep(tmp_path / "out", results))
    (ring,), spokes = results[0][1].solution.rings, results[0][1].solution.assignments
    edge_lengths, spoke_lengths = Draft.of(InstanceOptions.checked(sheet, options)).lengths()
    lengths = [spoke_lengths[ids.index(a), ids.index(b)] for a, b in spokes.items()]
    expected = {
        "cost": results[0][1].objective,
        "ring_length": sum(edge_lengths[ids.index(a), ids.index(b)] for a, b in pairwise([*ring, "hub"])),
        "spoke_length": sum(lengths),
        "weighted_spoke_length": np.dot(lengths, [3, 1]),
        "longest_spoke": max(lengths),
    }
    limited, unlimited = rows_of(report, "plans")
    assert {name: float(limited[name]) for name in expected} == pytest.approx(expected, rel=1e-12)
    assert (unlimited["spoke_length"] == "") == matrix  # its weights cannot be undone
    for words in ("Cost (EUR)", f"Ring length{unit} |", f"Longest spoke{unit} |", "no limit", "not proven"):
        assert words in str(report)
    assert f"{results[1][1].objective:,.0f}*" in str(report)
    assert f" {math.floor(results[1][1].bound):,} |" in str(report)
    assert " opt " not in str(report) + report.tables["table3"]
    assert rows_of(report, "table3")[0]["opt"] == f"{results[0][1].objective:.4f}"


def test_plans_in_different_currencies_say_which(tmp_path):
    results = [plan_of(ring_price=k, spoke_price=1, currency=name) for k, name in ((2, "EUR"), (3, "GBP"))]
    report = write_report(write_sweep(tmp_path, results))
    assert "| Currency |" in str(report) and "| GBP " in str(report) and "(EUR" not in str(report)
    costs = {row["currency"]: float(row["cost"]) for row in rows_of(report, "plans")}
    assert costs == pytest.approx({"EUR": results[0][1].objective, "GBP": results[1][1].objective})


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
