import subprocess
import sys

import pyarrow.parquet as pq
from typer.testing import CliRunner

from flows.cli import app
from tests.reports.sweeps import failed, solved, write_sweep

# An import of a name that maps to None fails.
WITHOUT_THE_SOLVER = """
import sys
sys.modules.update(dict.fromkeys(["prefect", "dask", "distributed", "numba", "pyscipopt", "highspy"]))
from flows.cli import main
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
    before = [set(sweep.rglob("*")) for sweep in sweeps]
    done = CliRunner().invoke(app, ["report", *map(str, sweeps), "--out", str(tmp_path / "out")])
    assert done.exit_code == 1
    assert "in b: MemoryError: out of memory" in done.stderr
    assert "1 of 2 cells optimal, 1 failed" in done.stderr
    assert (tmp_path / "out" / "index.html").exists()
    assert [set(sweep.rglob("*")) for sweep in sweeps] == before
