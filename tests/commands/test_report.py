import subprocess
import sys

import pyarrow.parquet as pq
import pytest
from typer.testing import CliRunner

from mdrsp.cli import app
from reports import Store
from tests.command_line import mdrsp
from tests.folders import snapshot
from tests.reports.sweeps import failed, plan_of, solved, write_sweep

# An import of a name that maps to None fails.
WITHOUT_THE_SOLVER = """
import sys
sys.modules.update(dict.fromkeys(["prefect", "dask", "distributed", "numba", "pyscipopt", "highspy"]))
from mdrsp.cli import main
main()
"""


def mdrsp_report(*arguments):
    command = [sys.executable, "-c", WITHOUT_THE_SOLVER, "report", *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8")


def test_a_report_needs_neither_prefect_dask_nor_a_solver(tmp_path):
    done = mdrsp_report(write_sweep(tmp_path, [solved(), solved(alpha=3)]))
    assert done.returncode == 0, done.stderr
    tables = [(tmp_path / "report" / f"table{k}.md").read_text(encoding="utf-8") for k in (1, 2)]
    assert done.stdout.strip() == "\n".join(tables).strip()
    assert "2 of 2 cells optimal" in done.stderr
    assert pq.read_table(tmp_path / "results.parquet").num_rows == 2


def test_an_empty_directory_gets_one_message_and_status_2(tmp_path):
    done = mdrsp_report(tmp_path)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert f"{tmp_path} holds no sweep" in done.stderr


def test_directories_merge_into_out_untouched_and_a_failed_cell_gives_status_1(tmp_path):
    sweeps = [write_sweep(tmp_path / "a", [solved(seed="1")]), write_sweep(tmp_path / "b", [failed("eil51")])]
    before = [snapshot(sweep) for sweep in sweeps]
    done = CliRunner().invoke(app, ["report", *map(str, sweeps), "--out", str(tmp_path / "out")])
    assert done.exit_code == 1
    assert "in b: MemoryError: out of memory" in done.stderr
    assert "1 of 2 cells optimal, 1 failed" in done.stderr
    assert (tmp_path / "out" / "index.html").exists()
    assert [snapshot(sweep) for sweep in sweeps] == before


@pytest.mark.parametrize("command", ["report", "status"])
def test_without_a_directory_it_is_results_paper_or_the_only_sweep(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, status, words in (
        (None, 2, "there is no sweep in results/"),
        ("a", 0, "Reading results/a"),
        ("b", 2, "give one of results/a, results/b"),
        ("paper", 0, "Reading results/paper"),
    ):
        if name:
            write_sweep(tmp_path / "results" / name, [], missing=[solved()])
        run = mdrsp(command)
        assert run.status == status and words in run.err


def test_the_status_counts_an_interrupted_cell_and_gives_its_money(tmp_path):
    changes = {"status": "interrupted", "objective": 12345.678, "bound": 9999.999}
    result = plan_of(ring_price=2, spoke_price=1, currency="EUR", changes=changes)
    Store(write_sweep(tmp_path, [solved()], missing=[result, solved("eil51")])).put_checkpoint(result[1])
    counts, _, line = mdrsp("status", tmp_path).out.splitlines()
    assert counts == "3 cells: 1 optimal, 1 interrupted, 1 not solved yet."
    assert line.endswith(": cost 12,345.68 EUR, bound 9,999.99 EUR, gap 19.00% after 1 s")
