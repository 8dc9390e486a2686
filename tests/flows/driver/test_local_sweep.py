"""`mdrsp sweep` with a server and a cluster of its own."""

import re
import signal

import psutil
import pyarrow.parquet as pq
import pytest

import instances
import solver
from tests.command_line import mdrsp
from tests.flows.harness import alive, checkpoints, free_port, rows, until, write_sites, write_spec


def test_the_smoke_sweep_prints_the_tables_and_leaves_nothing_running(launch, tmp_path, faults):
    (tmp_path / "solver.py").write_text("raise SystemExit('a file of the user was imported')")
    nowhere = f"127.0.0.1:{free_port()}"
    proxies = {"ALL_PROXY": f"socks5://{nowhere}", "http_proxy": f"http://{nowhere}"}
    with faults.held():
        sweep = launch("sweep", "smoke", "--workers", 2, **proxies, no_proxy="", NO_PROXY="")
        sweep.wait_for(faults.solves)
        children = sweep.children()
        hosts = {c.laddr.ip for child in children for c in child.net_connections() if c.status == "LISTEN"}
    sweep.finish()

    assert hosts == {"127.0.0.1"}
    assert alive(children) == []
    out = tmp_path / "results/smoke"
    stored = pq.read_table(out / "results.parquet").to_pylist()
    assert len(stored) == len(faults.solves()) == 4
    for row in stored:
        direct = solver.solve(instances.load("bays29", depots=row["depots"], alpha=row["alpha"]))
        assert (row["status"], row["objective"]) == ("optimal", pytest.approx(direct.objective))
        assert all(row[name] for name in ("host", "cpu", "started", "package_version", "scip_version"))
    for table in ("table1", "table2"):
        assert (out / f"report/{table}.md").read_text() in sweep.out
    assert "4 of 4 cells optimal" in sweep.err
    assert "Prefect" not in sweep.err
    assert len(sweep.err.splitlines()) <= 8, sweep.err


@pytest.mark.slow
def test_sweeps_run_side_by_side_and_survive_sigkill_and_ctrl_c(launch, shared_sweep, tmp_path, faults):
    write_sites(tmp_path / "one/large.csv", customers=9)  # starts first
    killed_spec = write_spec(tmp_path / "one", "large", "gate-one", "last")
    killed = launch("sweep", killed_spec, "--out", "out", "--workers", 1)
    stopped = launch("sweep", write_spec(tmp_path / "two", "gate-two"), "--out", "other")
    killed.wait_for(lambda: "gate-one" in checkpoints(tmp_path / "out"))
    stopped.wait_for(lambda: checkpoints(tmp_path / "other"))

    status = killed.wait_for(
        lambda: "running     gate-one" in (s := mdrsp("status", tmp_path / "out").out) and s
    )
    assert "3 cells: 1 optimal, 2 not solved yet." in status and re.search(r"running .*, gap \d", status)
    assert f"process {killed.process.pid}" in launch("sweep", "smoke", "--out", "out").finish(2).err

    children = stopped.children()
    stopped.signal_group(signal.SIGINT)
    assert "Traceback" not in stopped.finish(130).err
    assert alive(children) == []
    assert not (tmp_path / "other/cells").exists()
    assert checkpoints(tmp_path / "other")["gate-two"].seconds > 0.1

    children = killed.children()
    assert psutil.Process(faults.solves("gate-one")[0]["pid"]) in children
    killed.signal_group(signal.SIGKILL)
    until(lambda: not alive(children), "the end of the server and the workers")
    assert "No sweep is running.\ninterrupted gate-one" in mdrsp("status", tmp_path / "out").out

    faults.reset()
    faults.open("gate-one")
    shared_sweep(killed_spec).finish()
    assert faults.names() == ["gate-one", "last"]
    assert [row["status"] for row in rows(tmp_path / "out").values()] == ["optimal"] * 3
    assert faults.solves("gate-one")[0]["warm"] and rows(tmp_path / "out")["gate-one"]["attempts"] == 2
