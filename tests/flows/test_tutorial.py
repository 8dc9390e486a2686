import re

import reports
from tests.command_line import Run
from tests.test_docs import ROOT, run_page


def test_the_tutorial_runs_and_its_table_is_the_sweep_s(
    launch, shared_server, compiled, tmp_path, monkeypatch
):
    def sweep(*arguments):
        done = launch(*arguments, "--workers", 1, **shared_server).finish()
        return Run(0, done.out, done.err)

    monkeypatch.chdir(tmp_path)
    run_page("docs/tutorial.md", sweep)
    rows = reports.load_results("results/reach").to_pylist()
    (shown,) = re.findall(r"^\| Cost.*?\| (.*) \|$", (ROOT / "docs/tutorial.md").read_text("utf-8"), re.M)
    assert sorted(shown.split(" | ")) == sorted(
        f"{row['objective']:,.0f}" if row["objective"] else row["status"] for row in rows
    )
    assert (tmp_path / "results/reach/report/figures/what_if_max_spoke.pdf").exists()
