"""Plug-ins and `mdrsp.sweep`, on a real server and a cluster whose workers have none of the user's files."""

import sys

import pytest

import mdrsp
from tests.command_line import mdrsp as command
from tests.doc_examples import run_page
from tests.flows.harness import write_spec

MINE = """import pathlib, mdrsp
pathlib.Path({mark!r}).touch()

def no_rings(instance, point):
    if pathlib.Path({trap!r}).exists():
        raise OSError("trapped")
    yield mdrsp.Cut(on_ring=dict.fromkeys(instance.customer_ids, 1), at_most=0)

def broken(instance, point):
    return instance.nothing
"""
VARIANTS = """alphas = [3]
profiles = ["mine", "bad"]
[variants.mine]
base = "fast"
constraints = ["mine.py:no_rings"]
[variants.bad]
base = "paper"
separators = ["mine.py:broken"]
"""
SCRIPT = """import sys, warnings, mdrsp, helpers

def few(instance, point):
    yield mdrsp.Cut(on_ring=dict.fromkeys(instance.customer_ids, 1), at_most=helpers.MOST)

spec = dict(instances=["uniform:8"], depots=[2], alphas=[3], solver_seeds=range(2))
spec["variants"] = {"few": {"base": "fast", "constraints": [few]}}
table = mdrsp.sweep(spec, out="out", scheduler=sys.argv[1])
assert table == mdrsp.load_results("out") == mdrsp.sweep(spec, out="out")
try:
    mdrsp.sweep(spec, out="script.py")
except mdrsp.InputError as error:
    print(error)
"""


def by_profile(folder):
    return {row["profile"]: row for row in mdrsp.load_results(folder).to_pylist()}


def test_a_spec_with_plugins_then_forced(shared_sweep, tmp_path):
    mark, trap, out = tmp_path / "ran", tmp_path / "trap", tmp_path / "out"
    (tmp_path / "mine.py").write_text(MINE.format(mark=str(mark), trap=str(trap)))
    spec = write_spec(tmp_path, "a", extra=VARIANTS)
    done = shared_sweep(spec).finish(1)
    first = by_profile(out)
    assert first["mine"]["status"] == "optimal" and '"rings": []' in first["mine"]["solution"]
    assert 'mine.py", line 10, in broken\n    return instance.nothing' in first["bad"]["error"]
    assert "return instance.nothing" in done.err and "no_rings" in done.out

    mark.unlink()
    assert [command(name, out).status for name in ("report", "status", "verify")][:2] == [1, 0]
    assert not mark.exists()

    trap.touch()
    assert "trapped" in shared_sweep(spec, "--force", "--profile", "mine").finish(1).err
    assert by_profile(out)["mine"] == first["mine"]
    trap.unlink()
    shared_sweep(spec, "--force", "--profile", "mine").finish()
    again = by_profile(out)["mine"]
    assert again["started"] > first["mine"]["started"] and again["attempts"] == 1


def test_a_script_without_a_guard_sweeps_with_its_own_functions(
    launch, shared_server, shared_cluster, tmp_path
):
    (tmp_path / "script.py").write_text(SCRIPT)
    (tmp_path / "helpers.py").write_text("MOST = 2")
    done = launch("script.py", shared_cluster.address, program=sys.executable, **shared_server).finish()
    assert "cannot write to" in done.out and "4 cells: 4 done, 0 to run" in done.err
    cost = {
        (row["profile"], row["solver_seed"]): row["objective"]
        for row in mdrsp.load_results(tmp_path / "out").to_pylist()
    }
    assert cost["fast", 0] == pytest.approx(cost["fast", 1]) and cost["fast", 1] < cost[
        "few", 0
    ] == pytest.approx(cost["few", 1])


def test_the_researchers_tutorial(sweep_environment, shared_server, compiled, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, value in (sweep_environment | shared_server).items():
        monkeypatch.setenv(name, value)
    assert run_page("docs/new-cut.md") >= 4
    assert "\\begin{tabular}" in (tmp_path / "results/mine/report/differences.tex").read_text()
