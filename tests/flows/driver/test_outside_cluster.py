"""`mdrsp sweep --scheduler`, with workers that cannot see the driver's folder as their own."""

import os
import resource
import shlex
import signal
import subprocess
import time

import psutil
import pytest

from flows.services.server import Server
from tests.command_line import mdrsp
from tests.flows.harness import checkpoints, free_port, rows, write_sites, write_spec


@pytest.fixture
def older_mdrsp(tmp_path):
    """The environment of a worker that has another version."""
    (tmp_path / "old/mdrsp-0.1.dist-info").mkdir(parents=True)
    (tmp_path / "old/mdrsp-0.1.dist-info/METADATA").write_text("Name: mdrsp\nVersion: 0.1\n")
    return {"PYTHONPATH": os.pathsep.join(filter(None, [str(tmp_path / "old"), os.getenv("PYTHONPATH")]))}


def test_an_unfit_worker_that_joins_late_stops_nothing(
    shared_sweep, shared_cluster, older_mdrsp, tmp_path, faults
):
    sweep = shared_sweep(write_spec(tmp_path, "gate"))
    sweep.wait_for(faults.solves)
    with shared_cluster.add_worker(**older_mdrsp, DASK_DISTRIBUTED__WORKER__PRELOAD="[]"):
        sweep.wait_for(lambda: "it has version 0.1 of mdrsp" in sweep.err)
    faults.open("gate")
    sweep.finish()
    assert faults.names() == ["gate"]


def test_certificates_come_home_for_new_cells_and_for_finished_ones(shared_sweep, tmp_path, faults):
    shared_sweep(write_spec(tmp_path, "a"), "--profile", "paper").finish()
    before = rows(tmp_path / "out")["a"]
    shared_sweep(write_spec(tmp_path, "a", "b"), "--profile", "paper", "--certify").finish()
    assert rows(tmp_path / "out")["a"] == before | {"certificate_limit": float("inf")}
    assert mdrsp("verify", tmp_path / "out").out.endswith("2 of 2 cells verified.\n")
    assert faults.names() == ["a", "a", "b"]


def test_a_killed_worker_costs_only_its_cell(shared_sweep, tmp_path, faults):
    write_sites(tmp_path / "large.csv", customers=9)
    sweep = shared_sweep(write_spec(tmp_path, "large", "gate-killed", "gate-spared"))
    (victim,) = sweep.wait_for(lambda: faults.solves("gate-spared") and faults.solves("gate-killed"))
    sweep.wait_for(lambda: "gate-killed" in checkpoints(tmp_path / "out"))
    (tmp_path / "gate-killed.csv").unlink()  # the second attempt has only what the driver sends
    os.kill(victim["pid"], signal.SIGKILL)
    faults.open("gate-killed")
    faults.open("gate-spared")
    sweep.finish()
    assert faults.names() == ["gate-killed", "gate-killed", "gate-spared", "large"]
    assert "will start again: its worker was killed by signal 9" in sweep.err
    stored = rows(tmp_path / "out")
    assert {row["status"] for row in stored.values()} == {"optimal"}
    assert {name: row["attempts"] for name, row in stored.items()} == {
        "gate-killed": 2,
        "gate-spared": 1,
        "large": 1,
    }
    assert [solve["warm"] for solve in faults.solves("gate-killed")] == [False, True]
    assert "Resumed cells" in sweep.err and not checkpoints(tmp_path / "out")


def test_cells_that_raise_or_run_out_of_memory_fail_alone(shared_sweep, tmp_path, faults):
    sweep = shared_sweep(write_spec(tmp_path, "hog", "raise", "a", "b")).finish(1)
    stored = rows(tmp_path / "out")
    assert [stored[name]["status"] for name in ("hog", "raise", "a", "b")] == ["failed"] * 2 + ["optimal"] * 2
    assert "ran out of memory" in stored["hog"]["error"]
    assert stored["raise"]["error"] == "RuntimeError: the [bold]LP[/bold] broke"
    assert stored["raise"]["error"] in sweep.err
    assert "Traceback" not in sweep.err
    assert faults.names() == ["a", "b", "hog", "hog", "hog", "raise"]


def test_workers_get_a_matrix_and_an_infeasible_cell_is_a_result(shared_sweep, tmp_path, faults):
    for name, depot in (("near", "a"), ("far", "c")):
        (tmp_path / f"{name}.csv").write_text(f"id,role\n{depot},depot\nb,customer\n")
    (tmp_path / "roads.csv").write_text("from,to,km\na,b,2\nb,a,2\na,c,3\nc,a,3\n")
    spec, out = write_spec(tmp_path, "near", "far", extra='matrix = "roads.csv"'), tmp_path / "out"
    sweep = shared_sweep(spec).finish()
    outcomes = {name: (row["status"], row["objective"]) for name, row in rows(out).items()}
    assert outcomes == {"near": ("optimal", 2), "far": ("infeasible", None)}
    assert "1 of 2 cells optimal, 1 infeasible" in sweep.err and "infeasible" in sweep.out
    assert "no site may serve 'b'" in sweep.err and "no allowed link" in mdrsp("status", out).out
    assert "2 done, 0 to run" in mdrsp("sweep", spec, "--out", out, "--dry-run").out


def test_a_solve_that_fails_midway_keeps_its_solution_and_the_retry_starts_there(
    shared_sweep, tmp_path, faults
):
    write_sites(tmp_path / "midway.csv", customers=20)
    spec, out = write_spec(tmp_path, "midway", extra="alphas = [3]"), tmp_path / "out"
    sweep = shared_sweep(spec).finish(1)
    failed = rows(out)["midway"]
    assert (failed["status"], failed["error"]) == ("failed", "RuntimeError: a kernel broke")
    assert 0 < failed["bound"] < failed["objective"] and failed["trace_bound"][-1] == failed["bound"]
    assert all(failed[name] for name in ("gap", "nodes", "seconds", "stage_seconds", "started", "host"))
    (tmp_path / "plan.json").write_text(failed["solution"])
    checked = mdrsp("check", tmp_path / "midway.csv", tmp_path / "plan.json", "--alpha", 3)
    assert checked.out.startswith(f"Valid\nCost  {failed['objective']:.4f}")
    assert "0 of 1 cells optimal, 1 failed" in sweep.err and "Traceback" not in sweep.err
    assert f"{failed['objective']:.4f}*" in sweep.out
    counts, _, line = mdrsp("status", out).out.splitlines()
    assert counts == "1 cell: 1 failed, 0 not solved yet."
    assert f"gap {failed['gap']:.2%}" in line and line.endswith("then RuntimeError: a kernel broke")

    shared_sweep(spec).finish()
    retried = rows(out)["midway"]
    assert [solve["warm"] for solve in faults.solves()] == [False, True]
    assert (retried["status"], retried["error"]) == ("optimal", None)
    assert failed["bound"] <= retried["objective"] <= failed["objective"] + 1e-6


def test_a_sweep_that_is_stopped_or_killed_frees_the_workers_for_the_next(shared_sweep, tmp_path, faults):
    def attempts():
        return [record.attempts for record in checkpoints(tmp_path / "out").values()]

    for count, (number, status) in enumerate([(signal.SIGTERM, 143), (signal.SIGKILL, -9)], 1):
        sweep = shared_sweep(write_spec(tmp_path, "gate-a", "gate-b"))
        sweep.wait_for(lambda count=count: attempts() == [count, count])
        sweep.signal_group(number)
        assert "Traceback" not in sweep.finish(status).err
    shared_sweep(write_spec(tmp_path, "next")).finish()
    assert rows(tmp_path / "out").keys() == {"next"}


def test_a_result_that_the_directory_refuses_is_saved_elsewhere(shared_sweep, tmp_path, faults):
    sweep = shared_sweep(write_spec(tmp_path, "gate"), TMPDIR=str(tmp_path))
    sweep.wait_for(faults.solves)
    (tmp_path / "out/cells").touch()
    faults.open("gate")
    *_, advice, message = sweep.finish(2).err.splitlines()
    assert message.startswith("mdrsp: cannot write")
    (tmp_path / "out/cells").unlink()
    subprocess.run(shlex.split(advice.partition("again: ")[2]), check=True)
    assert rows(tmp_path / "out")["gate"]["status"] == "optimal"


def test_a_sweep_goes_on_if_the_disk_recovers_while_a_cell_runs(shared_sweep, tmp_path, faults):
    for name in ("gate-a", "gate-b"):
        write_sites(tmp_path / f"{name}.csv", customers=9)  # these start first
    sweep = shared_sweep(write_spec(tmp_path, "gate-a", "gate-b", *"cdefg"))
    sweep.wait_for(lambda: len(checkpoints(tmp_path / "out")) == 2)
    assert faults.names() == ["gate-a", "gate-b"], "the long cells start first, on a worker each"
    (tmp_path / "out/cells").touch()
    faults.open("gate-a")
    sweep.wait_for(lambda: "Running cells go on" in sweep.err)
    assert not faults.solves("g")
    (tmp_path / "out/cells").unlink()
    sweep.wait_for(lambda: "can be written again" in sweep.err and faults.solves("g"))
    faults.open("gate-b")
    sweep.finish()
    assert [row["status"] for row in rows(tmp_path / "out").values()] == ["optimal"] * 7


@pytest.mark.skipif(not hasattr(psutil.Process, "rlimit"), reason="needs Linux's prlimit")
def test_a_disk_that_takes_no_more_damages_nothing(shared_sweep, tmp_path, faults):
    sweep = shared_sweep(write_spec(tmp_path, "a", "gate"))
    sweep.wait_for(lambda: faults.solves("gate") and list(tmp_path.glob("out/cells/*.parquet")))
    psutil.Process(sweep.process.pid).rlimit(resource.RLIMIT_FSIZE, (500, 500))
    faults.open("gate")
    assert "mdrsp: cannot write" in sweep.finish(2).err
    assert "the next run repeats 1 finished cell" in sweep.err
    assert rows(tmp_path / "out").keys() == {"a"}
    assert len(list(tmp_path.glob("out/cells/*"))) == 1


def test_a_sweep_outlives_its_prefect_server_and_then_a_worker(
    launch, shared_cluster, tmp_path, prefect_home, monkeypatch, faults
):
    monkeypatch.setenv("PREFECT_HOME", str(prefect_home))
    with Server(tmp_path / "server.log") as server:
        server.wait_until_up()
        options = ["--out", "out", "--scheduler", shared_cluster.address]
        spec = write_spec(tmp_path, "gate-a", "gate-b", "last")
        settings = {"PREFECT_API_URL": server.api_url, "PREFECT_API_AUTH_STRING": server.password}
        sweep = launch("sweep", spec, *options, PREFECT_CLIENT_MAX_RETRIES="0", **settings)
        sweep.wait_for(lambda: faults.solves("gate-a") and faults.solves("gate-b"))
    os.kill(faults.solves("gate-a")[0]["pid"], signal.SIGKILL)
    sweep.wait_for(lambda: len(faults.solves("gate-a")) == 2)
    assert "cannot reach the Prefect API" in sweep.err
    faults.open("gate-a")
    faults.open("gate-b")
    assert "Prefect could not be told" in sweep.finish().err
    assert [row["status"] for row in rows(tmp_path / "out").values()] == ["optimal"] * 3


def test_a_real_solve_outlasts_the_worker_time_out_and_goes_on_from_its_checkpoint(
    launch, new_cluster, shared_server, tmp_path, faults
):
    cluster, out = new_cluster(DASK_DISTRIBUTED__SCHEDULER__WORKER_TTL="5s"), tmp_path / "out"
    write_sites(tmp_path / "endless.csv", customers=900)
    spec = write_spec(tmp_path, "endless", extra="alphas = [8]")
    options = ["--out", "out", "--scheduler", cluster.address, "--time-limit", 17]
    sweep = launch("sweep", spec, *options, **shared_server)
    sweep.wait_for(lambda: "Waiting for workers" in sweep.err)
    cluster.add_worker()
    sweep.wait_for(lambda: checkpoints(out))
    time.sleep(10)  # Dask looks for silent workers once in each time-out
    before = checkpoints(out)["endless"]
    os.kill(faults.solves()[0]["pid"], signal.SIGTERM)
    assert "will go on elsewhere" in sweep.finish().err
    after, (_, second) = rows(out)["endless"], faults.solves()

    assert [solve["warm"] for solve in faults.solves()] == [False, True]
    assert (after["status"], after["attempts"], after["time_limit"]) == ("time_limit", 2, 17)
    assert second["limit"] <= 17 - before.seconds and after["seconds"] >= 17
    assert 0 < before.bound <= after["bound"] < after["objective"] <= before.objective


def test_faults_of_a_cluster_are_named(launch, new_cluster, shared_server, older_mdrsp, tmp_path):
    nowhere = f"127.0.0.1:{free_port()}"

    def sweep(out, scheduler, **changes):
        return launch("sweep", "smoke", "--out", out, "--scheduler", scheduler, **shared_server | changes)

    unreachable = sweep("unreachable", f"tcp://{nowhere}")
    cluster = new_cluster()

    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/reports.py").touch()
    stranger = sweep("stranger", cluster.address, PREFECT_API_AUTH_STRING="", PREFECT_API_KEY="wrong")
    with (
        cluster.add_worker(**older_mdrsp, DASK_DISTRIBUTED__WORKER__PRELOAD="[]") as old,
        cluster.add_worker(
            PYTHONPATH=str(tmp_path / "mine"), DASK_DISTRIBUTED__WORKER__PRELOAD="[]"
        ) as shadowed,
        cluster.add_worker(DASK_DISTRIBUTED__WORKER__MEMORY__PAUSE="0.001") as paused,
    ):
        for worker in (old, shadowed, paused):
            worker.wait_for(lambda log=worker.log: "Registered to" in log.read_text())
        message = sweep("unfit", cluster.address).finish(2).err
    assert "it has version 0.1 of mdrsp" in message
    assert f"{tmp_path / 'mine/reports.py'} hides mdrsp's package reports" in message
    assert "Dask has paused it" in message

    waiting = sweep("lost", cluster.address)
    with cluster.scheduler:
        waiting.wait_for(lambda: "Waiting for workers" in waiting.err)
    assert "lost the Dask scheduler" in waiting.finish(2).err

    _, message = stranger.finish(2).err.splitlines()
    assert "refuses our credentials (HTTP status 401): check PREFECT_API_KEY" in message
    _, message = unreachable.finish(2).err.splitlines()
    assert f"cannot reach a Dask scheduler at tcp://{nowhere}" in message
    assert not list(tmp_path.glob("*/cells"))
