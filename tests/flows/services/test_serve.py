"""What `make serve` runs, and the deployments of prefect.yaml."""

import shutil
import signal
import socket
import sys
from contextlib import closing
from pathlib import Path

import httpx

import reports
from flows.planning.plan import make_plan
from tests.flows.harness import BIN, Command, alive, free_port, rows, until, write_spec

SERVE = [sys.executable, "-P", "-m", "flows.services.serve", "--port"]
PREFECT_YAML = Path(__file__).parents[3] / "prefect.yaml"
POLL_SECONDS = 0.5  # each query takes processor time from the runs that it waits for


def test_a_busy_port_is_named(tmp_path, sweep_environment):
    shutil.copy(PREFECT_YAML, tmp_path)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
        with closing(Command([*SERVE, port], tmp_path, sweep_environment)) as serve:
            assert f"cannot listen on port {port}" in serve.finish(2).err


def test_deployments_run_and_everything_stops(tmp_path, sweep_environment, prefect_home, faults):
    shutil.copy(PREFECT_YAML, tmp_path)
    port = free_port()
    api = f"http://127.0.0.1:{port}/api"

    def start(deployment, *parameters):
        command = [BIN / "prefect", "deployment", "run", deployment, *(f"--param={p}" for p in parameters)]
        with closing(Command(command, tmp_path, sweep_environment | {"PREFECT_API_URL": api})) as client:
            client.finish()
        return find("flow_runs", sort="EXPECTED_START_TIME_DESC")[0]["id"]

    def find(kind, run=None, **query):
        of_run = {"flow_runs": {"id": {"any_": [run]}}} if run else {}
        return http.post(f"{api}/{kind}/filter", json=query | of_run).raise_for_status().json()

    def ending(run):
        def final_state():
            state = find("flow_runs", run)[0]["state"]
            return state["type"] in ("COMPLETED", "FAILED", "CRASHED") and state

        return until(final_state, every=POLL_SECONDS)

    def task_states(run):
        return {(task["name"], task["state_type"]) for task in find("task_runs", run)}

    with (
        httpx.Client(timeout=60) as http,
        closing(Command([*SERVE, port], tmp_path, sweep_environment)) as serve,
    ):
        serve.wait_for(lambda: "deployment run sweep/smoke" in serve.out)
        assert f"export PREFECT_API_URL={api}" in serve.out
        assert {deployment["name"] for deployment in find("deployments")} == {"paper", "smoke", "tables"}
        assert (prefect_home / "prefect.db").exists()

        write_spec(tmp_path, "crash", "a")
        options = ["spec=spec.toml", "out=mine", "workers=2", "profile=paper", "time_limit=60"]
        failing = start("sweep/paper", *options)
        smoke = start("sweep/smoke", "workers=1")
        assert ending(smoke)["type"] == "COMPLETED"
        assert reports.load_results(tmp_path / "results/smoke")["status"].to_pylist() == ["optimal"] * 4
        cells = [job.cell for job in make_plan("smoke").jobs]
        expected = {(f"{step} {cell}", "COMPLETED") for cell in cells for step in ("generate", "solve")}
        until(lambda: task_states(smoke) == expected, "a task run for each cell", every=POLL_SECONDS)

        shutil.rmtree(tmp_path / "results/smoke/report")
        tables = start("report/tables", "out=results/smoke")
        assert ending(tables)["type"] == "COMPLETED"
        for run in (smoke, tables):
            (artifact,) = find("artifacts", run)
            assert (tmp_path / "results/smoke/report/table2.md").read_text() in artifact["data"]

        assert ending(failing)["type"] == "FAILED"
        stored = rows(tmp_path / "mine")
        assert [stored["a"][column] for column in ("status", "profile", "time_limit")] == [
            "optimal",
            "paper",
            60,
        ]
        assert "Segmentation fault" in stored["crash"]["error"]

        write_spec(tmp_path, "gate")
        start("sweep/paper", "spec=spec.toml")
        serve.wait_for(lambda: faults.solves("gate"))
        children = serve.children()
        serve.signal_group(signal.SIGINT)
        assert "Traceback" not in serve.finish(130).err
        assert alive(children) == []
