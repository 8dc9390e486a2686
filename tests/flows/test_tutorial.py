from tests.command_line import CommandResult
from tests.doc_examples import ROOT, run_page


def columns_of(markdown):
    """Of its one table, by heading."""
    rows = [
        [cell.strip() for cell in line.split("|")[1:-1]] for line in markdown.splitlines() if line[:1] == "|"
    ]
    return {heading: cells for heading, _, *cells in zip(*rows, strict=True)}


def test_the_tutorial_runs_and_its_table_is_the_sweep_s(
    launch, shared_server, compiled, tmp_path, monkeypatch
):
    def sweep(*arguments):
        done = launch(*arguments, "--workers", 1, **shared_server).finish()
        return CommandResult(0, done.out, done.err)

    monkeypatch.chdir(tmp_path)
    run_page("docs/tutorial.md", sweep)
    shown = columns_of((ROOT / "docs/tutorial.md").read_text("utf-8"))
    written = columns_of((tmp_path / "results/reach/report/plans.md").read_text("utf-8"))
    assert "Cost (EUR)" in shown and shown == {heading: written[heading] for heading in shown}
    assert (tmp_path / "results/reach/report/figures/what_if_max_spoke.pdf").exists()
