import re
import shutil
import subprocess
from dataclasses import replace

import pytest

from instances import InputError
from reports import Record, Store, write_report
from tests.folders import snapshot
from tests.reports.sweeps import failed, grid, known_difference, solved, without_solution, write_sweep

AWKWARD = r"=<script>_&%|#$^~{\x} é北"


def files(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.*")}


def test_the_same_results_give_the_same_bytes_wherever_and_however_they_are_stored(tmp_path):
    results = [solved(alpha=a, seed=s, profile=p) for a in (None, 3) for s in ("paper", "1") for p in "ab"]
    whole = files(write_report(write_sweep(tmp_path / "whole", results)).directory)
    figures = {f"figures/{name}.pdf" for name in ("times", "performance_profile", "solved")}
    tables = {f"{t}.{s}" for t in ("table1", "table2", "ablation", "seeds") for s in ("md", "tex", "csv")}
    assert {"index.html", *figures, *tables} <= set(whole)
    assert all(whole[name].startswith(b"%PDF") for name in figures)

    moved = shutil.move(tmp_path / "whole", tmp_path / "elsewhere" / "whole")
    assert files(write_report(moved).directory) == whole

    halves = [write_sweep(tmp_path / "x", results[:2:-1]), write_sweep(tmp_path / "y", results[:3])]
    split = files(write_report(halves, tmp_path / "out").directory)
    assert {name for name in whole if split[name] != whole[name]} == {"index.html"}


def test_a_new_report_removes_its_own_stale_files_and_no_others(tmp_path):
    out = tmp_path / "out"
    write_report(write_sweep(tmp_path / "a", [solved(seed="1"), solved(seed="2")]), out)
    (out / "ablation.tex").write_text("mine")
    assert (out / "seeds.md").exists()
    write_report(write_sweep(tmp_path / "b", [solved(seed="1")]), out)
    assert not (out / "seeds.md").exists()
    assert (out / "ablation.tex").read_text() == "mine"


def test_a_sweep_that_has_only_started_lists_what_is_missing(tmp_path):
    report = write_report([tmp_path, write_sweep(tmp_path, [], missing=[solved(), solved(profile="paper")])])
    assert report.summary.startswith("0 of 2 cells optimal, 2 missing")
    assert report.warnings[0].startswith("Missing cells (2): bays29, 3 depots")
    assert not report.failed
    assert "Table 1" in str(report)
    assert "Table 2" not in str(report)


def test_an_interrupted_cell_has_what_its_checkpoint_holds_and_is_in_no_mean(tmp_path):
    reached = [
        solved(depots=depots, gap=0.25, status="interrupted", seconds=9.0, attempts=2) for depots in (3, 4)
    ]
    lost = solved(depots=5)
    limited, finished = solved(depots=4, gap=0.5), solved("eil51", seconds=2.0)
    store = Store(write_sweep(tmp_path, [limited, finished], missing=[reached[0], lost, solved("eil76")]))
    for instance, record in reached:
        store.put_instance(instance)
        store.put_checkpoint(record)
    store.put_checkpoint(Record(cell=lost[1].cell, status="failed"))  # its worker died before its first news
    report = write_report(tmp_path)
    assert report.summary.startswith("1 of 5 cells optimal, 3 interrupted, 1 missing") and not report.failed
    for _, record in reached:
        assert re.search(
            rf"{record.objective:.4f}\*.* 9.00 \| interrupted +\| 25.00", report.tables["table1"]
        )
    assert (
        "gap 25.00% after 9 s in 2 attempts" in report.warnings[0] and "no solution yet" in report.warnings[0]
    )
    assert (report.directory / "summary.csv").read_text().endswith(",20.00,2.00\n")


def test_a_checkpoint_is_checked_like_a_result(tmp_path):
    instance, record = solved(gap=0.25, status="interrupted")
    store = Store(write_sweep(tmp_path, [], missing=[(instance, record), solved("eil51")]))
    store.put_instance(instance)
    store.put_checkpoint(replace(record, objective=record.objective - 1))
    (tmp_path / "checkpoints" / f"{solved('eil51')[1].cell.key}.parquet").write_text("junk")
    invalid, damaged, missing = write_report(tmp_path).warnings
    assert "not the stored" in invalid and "checkpoints/" in damaged and "eil51" in missing


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("absent", "no such directory"),
        ("junk/results.parquet", "not a directory"),
        ("empty", "holds no sweep.*mdrsp sweep"),
        ("junk", "no readable results.*results.parquet"),
        (".", "did you mean .*real"),
    ],
)
def test_a_directory_that_is_no_sweep_is_refused_and_left_alone(tmp_path, path, message):
    write_sweep(tmp_path / "real", [solved()])
    for name in ("empty", "junk"):
        (tmp_path / name).mkdir()
    (tmp_path / "junk" / "results.parquet").write_text("a,b")
    before = snapshot(tmp_path)
    with pytest.raises(InputError, match=message):
        write_report([tmp_path / "real", tmp_path / path])
    assert snapshot(tmp_path) == before


def test_cell_figures_have_a_page_for_each_solution(tmp_path):
    write_sweep(tmp_path, [solved(seed="1", label=AWKWARD), solved(seed="2", trace=()), failed()])
    pdf = (write_report(tmp_path, cell_figures=True).directory / "figures" / "cells.pdf").read_bytes()
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 2


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_compiles_and_fits_the_page(tmp_path):
    results = [*grid(["bays29"], ("paper", "1", "2"), ("fast", AWKWARD)), known_difference()]
    folder = write_report(
        write_sweep(tmp_path, [*results, solved("eil51", label=AWKWARD, gap=0.1)])
    ).directory
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "tables.tex"]
    log = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert log.returncode == 0, log.stdout
    assert not re.findall("Overfull.*|Float too large.*", log.stdout)


def test_cells_without_a_solution_are_shown_and_a_solution_refutes_infeasibility(tmp_path):
    limited = without_solution("bays29", 4, status="time_limit", bound=12.5)
    report = write_report(write_sweep(tmp_path / "a", [without_solution(), limited, solved("bays29", 5)]))
    assert "1 of 3 cells optimal, 1 infeasible, 1 limited" in report.summary and not report.failed
    statuses = ("infeasible", "time limit, no solution", "optimal")
    rows = [line for line in report.tables["table1"].splitlines() if line.startswith("| bays29")]
    assert all(f"| {status} " in row for status, row in zip(statuses, rows, strict=True))
    assert "no site may serve '7'" in report.warnings[0] and "bound 12.5" in report.warnings[1]
    assert write_report(write_sweep(tmp_path / "b", [without_solution(), solved(profile="paper")])).failed
