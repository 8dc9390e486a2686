"""Solver seeds, plug-ins, families and other codes in a report."""

import csv
import io
import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from instances import InputError
from reports import write_report
from reports.findings.paired import difference
from tests.command_line import mdrsp
from tests.reports.sweeps import bundled, cell_of, record_of, ring_solution, solved, write_sweep


def run(name="bays29", profile="fast", seconds=1.0, settings=None, every=2, depots=3, changes=None, **labels):
    instance = bundled(name, depots)
    cell = replace(
        cell_of(instance, profile=profile, **labels),
        settings=json.dumps({"base": "fast", **(settings or {})}),
    )
    cell = replace(cell, key=f"{cell.key}{cell.solver_seed}")
    return instance, record_of(
        instance, cell, seconds=seconds, solution=ring_solution(instance, every), **changes or {}
    )


def table(report, name):
    return list(csv.DictReader(io.StringIO((report.directory / f"{name}.csv").read_text("utf-8"))))


@pytest.mark.parametrize("pairs", [2, 3, 4, 7, 60])
def test_the_interval_and_the_test_are_students(pairs):
    own, other = np.random.default_rng(pairs).uniform(5, 9, (2, pairs))
    found, theirs = difference(own, other, 1.0), stats.ttest_rel(np.log1p(own), np.log1p(other))
    means = [stats.gmean(values + 1) - 1 for values in (own, other)]
    ends = [max(0, ((means[1] + 1) * np.exp(end) - 1) / means[1]) for end in theirs.confidence_interval()]
    assert [found.p, found.ratio, found.low, found.high] == pytest.approx(
        [theirs.pvalue, means[0] / means[1], *ends]
    )
    assert found.is_noise == (found.low <= 1 <= found.high)


def test_variants_are_compared_over_solver_seeds(tmp_path):
    times = {"fast": [10, 12, 14], "slow": [21, 23, 29], "same": [12, 14, 11]}
    results = [
        run(name, profile, seconds[seed], {"cuts": {profile: True}}, solver_seed=seed)
        for name in ("bays29", "eil51")
        for profile, seconds in times.items()
        for seed in range(3)
    ]
    report = write_report(write_sweep(tmp_path, results))
    rows = {row["profile"]: row for row in table(report, "differences") if row["measure"] == "time"}
    assert {name: row["verdict"] for name, row in rows.items()} == {
        "same": "within the noise",
        "slow": "slower",
    }
    assert float(rows["slow"]["low"]) < float(rows["slow"]["ratio"]) == 2.03 < float(rows["slow"]["high"])
    assert [(row["instances"], row["runs"]) for row in table(report, "ablation")] == 3 * [("2", "6")]
    assert [row["solver_seed"] for row in table(report, "table1")[:4]] == ["0", "1", "2", "0"]
    assert "within the noise" in str(report) and not report.warnings


def test_a_constraints_higher_optimum_is_no_contradiction_but_a_cheaper_one_is(tmp_path):
    every = sorted((1, 5), key=lambda k: run(every=k)[1].objective)
    mine = {"constraints": {"<b>nodes": "abc"}}
    counts = {"cuts": {"<b>nodes": 4}, "cut_seconds": {"<b>nodes": 0.5}}
    for name, (free, constrained) in {"fine": every, "wrong": every[::-1]}.items():
        results = [run(every=free), run(profile="mine", settings=mine, every=constrained, changes=counts)]
        report = write_report(write_sweep(tmp_path / name, results))
        assert report.failed == (name == "wrong")
    assert [row["profile"] for row in table(report, "comparison")] == ["fast"]
    (row,) = table(report, "plugins")
    assert [row[column] for column in ("plugin", "kind", "cuts", "seconds")] == [
        "<b>nodes",
        "constraint",
        "4",
        "0.50",
    ]
    assert "<b>nodes" not in (report.directory / "index.html").read_text("utf-8")


def test_families_are_grouped_by_size_and_plotted(tmp_path):
    sizes = [("bays29", 3, 1.0), ("bays29", 4, 7.0), ("eil51", 3, 5.0)]
    results = [run(name, seconds=seconds, depots=depots, family="data/*") for name, depots, seconds in sizes]
    report = write_report(write_sweep(tmp_path / "a", results))
    rows = [
        (row["family"], row["customers"], row["cells"], row["mean_seconds"])
        for row in table(report, "families")
    ]
    assert rows == [("data/*", "29", "2", "3.00"), ("data/*", "51", "1", "5.00")]
    assert 'id="figure-sizes"' in (report.directory / "index.html").read_text("utf-8")
    assert "families" not in write_report(write_sweep(tmp_path / "b", [solved()])).tables


@pytest.fixture
def beside(tmp_path):
    """Writes a report with these lines as another code's results."""
    results = [run(), run(depots=4), run("eil51", changes={"gap": 0.1})]
    write_sweep(tmp_path / "ours", results)

    def report(*lines):
        text = "\n".join(lines).format(*(record.objective for _, record in results))
        (tmp_path / "theirs.csv").write_text(text)
        return write_report(tmp_path / "ours", outside={"theirs": tmp_path / "theirs.csv"})

    return report


def test_another_code_stands_in_the_tables_as_a_profile(beside):
    report = beside(
        "sep=;\nOur runs\nInstance;depots;Value;Time (s);note",
        "bays29;3;{0:.1f};9;x",
        "bays29;4;{1:.0f};4;",
        "gone;3;1;1;",
    )
    theirs = [
        row for row in table(report, "table1") if row["profile"] == "theirs" and row["name"] != "Averages"
    ]
    assert [(row["depots"], row["seconds"], row["status"]) for row in theirs] == [
        ("3", "9.00", "optimal"),
        ("4", "4.00", "optimal"),
    ]
    assert table(report, "differences")[0]["profile"] == "theirs" and not report.failed
    assert [warning.partition(": ")[2] for warning in report.warnings] == ["theirs.csv, line 6"]


def test_our_own_table_can_be_read_as_another_codes(beside, tmp_path):
    report = beside((write_report(tmp_path / "ours").directory / "table1.csv").read_text("utf-8"))
    assert [row["optimal"] for row in table(report, "ablation")] == ["2", "2"] and not report.failed


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("bays29,3,1.5,9,time_limit,", "its value 1.5 contradicts our bound"),
        ("bays29,3,9e9,9,optimal,", "its optimum 9000000000 contradicts our solution"),
        ("bays29,3,,9,time_limit,99999.5", "its bound 99999.5 contradicts our solution"),
        ("eil51,3,,9,infeasible,", "its claim that there is no solution contradicts"),
    ],
)
def test_a_value_that_contradicts_our_bounds_is_flagged_and_ours_stays_valid(beside, line, message):
    report = beside("name,depots,objective,seconds,status,bound", line)
    assert report.failed and message in report.warnings[0]
    assert {row["profile"] for row in table(report, "table1") if row["status"] == "invalid"} == {"theirs"}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["name,objective", "bays29,1"], "lacks 'seconds'"),
        (
            ["name,objective,seconds", "bays29,1,1"],
            "line 2 fits both bays29, 3 depots.* and bays29, 4 depots",
        ),
        (["name;objective;seconds", "eil51;1,822;1"], "line 2: objective must be a number .* not '1,822'"),
        (["name,objective,seconds", "eil51,1,822,1"], "line 2 has more cells"),
        (["name,objective,seconds", "eil51,1,1", "eil51,1,2"], "lines 2 and 3 are the same run"),
        (["name,opt,cost,seconds", "eil51,1,1,1"], "2 columns give the objective"),
        (["name,objective,seconds,status", "eil51,1,1,good"], "status must be one of"),
        (["name,objective,seconds", "other,1,1"], "no row fits an instance"),
    ],
)
def test_a_file_that_could_be_misread_is_refused(beside, lines, message):
    with pytest.raises(InputError, match=message):
        beside(*lines)


def test_the_command_takes_named_files(beside, tmp_path):
    beside("name,objective,seconds", "eil51,{2},3")
    start, file = ("report", tmp_path / "ours", "--with"), tmp_path / "theirs.csv"
    done = mdrsp(*start, f"a={file}", "--with", f"b={file}")
    assert done.status == 0 and "| b " in done.out
    assert [mdrsp(*start, given).status for given in (file, f"fast={file}", "a=gone.csv")] == [2, 2, 2]
