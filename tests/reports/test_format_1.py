"""format_1/ is a real sweep, with only its host name changed. Every later version must still read it."""

import re
import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from typer.testing import CliRunner

from mdrsp.cli import app
from reports import load_results, write_report

SAMPLE = Path(__file__).with_name("format_1")


def test_it_loads_as_it_was_stored():
    stored = pq.read_table(SAMPLE / "results.parquet")
    loaded = load_results(SAMPLE)
    assert loaded.select(stored.column_names).to_pylist() == stored.to_pylist()
    assert loaded["alpha"].to_pylist() == [None, None, 9, 9]
    assert loaded["objective"].to_pylist() == pytest.approx([7651.3744] * 2 + [15149.4719] * 2)


def test_its_solutions_pass_their_checks_and_match_the_paper(tmp_path):
    report = write_report(SAMPLE, tmp_path)
    assert report.summary.startswith("4 of 4 cells optimal, 4 of 4 match the paper")
    assert report.warnings == ()


def test_the_check_command_reads_the_solution_column(tmp_path):
    row = next(row for row in load_results(SAMPLE).to_pylist() if row["class"] == "I")
    (tmp_path / "solution.json").write_text(row["solution"])
    done = CliRunner().invoke(app, ["check", "bays29", str(tmp_path / "solution.json"), "--depots", "5"])
    assert done.exit_code == 0
    assert "7651.374" in done.stdout


def test_the_manual_names_every_column_and_its_example_runs(tmp_path, monkeypatch, capsys):
    manual = (Path(__file__).parents[2] / "docs" / "reports.md").read_text(encoding="utf-8")
    unnamed = [column for column in load_results(SAMPLE).column_names if f"`{column}`" not in manual]
    assert all(column.startswith("cuts_") for column in unnamed)

    shutil.copytree(SAMPLE, tmp_path / "results" / "paper")
    monkeypatch.chdir(tmp_path)
    (example,) = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    exec(example, {})
    assert "4 of 4 cells optimal" in capsys.readouterr().out
