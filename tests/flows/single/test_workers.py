"""One solve on real Dask workers, which are killed while they hold its nodes."""

import json
import os
import signal

import pytest

from tests.command_line import mdrsp
from tests.flows.harness import BRANCHING_OPTIONS, alive, free_port, until, write_branching


@pytest.fixture
def optimum(tmp_path, monkeypatch, compiled):
    monkeypatch.chdir(tmp_path)
    return write_branching(tmp_path / "long.csv")


def proven(solve):
    result = json.loads(solve.finish().out)
    assert result["status"] == "optimal"
    return result


@pytest.mark.slow
def test_local_workers_are_killed_and_the_certificate_is_whole(long_solve, optimum, faults):
    with faults.held("stall"):
        solve = long_solve("--workers", 2, "--certificate", "proof.json")
        for kills in range(4):  # more than Dask would run one task again for
            solve.wait_for(lambda kills=kills: len(faults.helpers()) > kills)
            os.kill(faults.helpers()[kills]["pid"], signal.SIGKILL)
        solve.wait_for(lambda: len(faults.helpers()) > 4)
        children = solve.children()
    result = proven(solve)
    assert result["objective"] == optimum and result["cpu_seconds"] > 0 and not alive(children)
    assert mdrsp("verify", "long.csv", "proof.json", *BRANCHING_OPTIONS).out.startswith("Valid: optimal")
    assert "mdrsp:" not in solve.err and "Traceback" not in solve.err, solve.err


def test_ctrl_c_keeps_the_nodes_that_workers_hold(long_solve, optimum, faults):
    with faults.held("stall"):
        solve = long_solve("--workers", 2, "--keep", "kept")
        solve.wait_for(faults.helpers)
        children = solve.children()
        solve.signal_group(signal.SIGINT)
        assert json.loads(solve.finish(130).out)["status"] == "interrupted" and not alive(children)
    assert proven(long_solve("--keep", "kept"))["objective"] == optimum


def test_workers_join_and_leave_and_the_scheduler_is_lost(long_solve, new_cluster, optimum, faults):
    cluster = new_cluster()
    with faults.held("stall"):
        solve = long_solve("--scheduler", cluster.address)
        solve.wait_for(lambda: "Waiting for workers" in solve.err)
        with cluster.add_worker():
            solve.wait_for(faults.helpers)
            cluster.add_worker()
            solve.wait_for(lambda: len(faults.helpers()) == 2)
        cluster.scheduler.close()
        solve.wait_for(lambda: "going on with one core" in solve.err)
    assert proven(solve)["objective"] == optimum


def test_a_stopped_solve_frees_outside_workers(long_solve, shared_cluster, optimum, faults):
    from distributed import Client

    with faults.held("stall"), Client(shared_cluster.address, set_as_default=False) as client:
        solve = long_solve("--scheduler", shared_cluster.address)
        solve.wait_for(lambda: len(faults.helpers()) == 2)
        solve.signal_group(signal.SIGINT)
        solve.finish(130)
        until(lambda: not any(client.run(lambda dask_worker: dask_worker.state.executing_count).values()))


def test_a_short_solve_starts_no_cluster(optimum, monkeypatch):
    monkeypatch.setattr("flows.sharing.team.WAIT_SECONDS", 600)
    monkeypatch.setattr("flows.services.cluster.Service", None)
    run = mdrsp("solve", "long.csv", "--workers", 2, "--json")
    assert json.loads(run.out)["status"] == "optimal" and "cpu_seconds" not in run.out and not run.remarks


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--workers", 0], "--workers must be 1 or more"),
        (["--workers", 2, "--scheduler", "x"], "not both"),
        (["--workers", 2, "--profile", "paper"], "one SCIP tree on one core"),
        (["--cluster", "absent.toml"], "absent.toml"),
    ],
)
def test_bad_options_are_refused_before_the_solve(optimum, options, words):
    run = mdrsp("solve", "long.csv", *options)
    assert run.status == 2 and words in run.err


def test_a_scheduler_that_is_not_there_is_refused_before_the_solve(optimum, monkeypatch):
    monkeypatch.setattr("flows.services.cluster._CONNECT_SECONDS", 0.2)
    run = mdrsp("solve", "long.csv", "--scheduler", f"tcp://127.0.0.1:{free_port()}")
    assert run.status == 2 and "cannot reach a Dask scheduler" in run.err
