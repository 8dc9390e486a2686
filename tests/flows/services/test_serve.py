"""`mdrsp serve`: its deployments, and what Prefect shows of a sweep. The tests share one, in this order."""

import re
import shutil
import signal
import socket
from contextlib import closing
from pathlib import Path

import httpx
import pytest

import reports
from flows.planning.plan import make_plan
from flows.services.process import Service
from tests.flows.harness import BIN, Command, alive, checkpoints, free_port, rows, until, write_spec

CLONE = Path(__file__).parents[3]
POLL_SECONDS = 0.5  # each query takes processor time from the runs that it waits for


class Served:
    def __init__(self, folder, environment, http):
        self.folder, self.http, port = folder, http, free_port()
        self.api = f"http://127.0.0.1:{port}/api"
        self.environment = environment | {"PREFECT_API_URL": self.api}
        self.command = Command([BIN / "mdrsp", "serve", "--port", port], folder, environment)

    def start(self, deployment, *parameters):
        command = [BIN / "prefect", "deployment", "run", deployment, *(f"--param={p}" for p in parameters)]
        with closing(Command(command, self.folder, self.environment)) as client:
            client.finish()
        return self.latest_run()

    def latest_run(self):
        return self.find("flow_runs", sort="EXPECTED_START_TIME_DESC")[0]["id"]

    def find(self, kind, run=None, **query):
        of_run = {"flow_runs": {"id": {"any_": [run]}}} if run else {}
        return self.http.post(f"{self.api}/{kind}/filter", json=query | of_run).raise_for_status().json()

    def ending(self, run):
        def final_state():
            state = self.find("flow_runs", run)[0]["state_type"]
            return state in ("COMPLETED", "FAILED", "CRASHED", "CANCELLED") and state

        return until(final_state, every=POLL_SECONDS)

    def wait_for_tasks(self, run, expected):
        def states():
            return sorted((task["name"], task["state_type"]) for task in self.find("task_runs", run))

        until(lambda: states() == sorted(expected), f"the task runs {expected}", every=POLL_SECONDS)


@pytest.fixture(scope="module")
def served(tmp_path_factory, sweep_environment, compiled):
    folder = tmp_path_factory.mktemp("served")
    for name in ("solver", "flows"):
        (folder / f"{name}.py").write_text("raise SystemExit('a file of the user was imported')")
    with httpx.Client(timeout=60) as http:
        served = Served(folder, sweep_environment, http)
        with closing(served.command) as command:
            command.wait_for(lambda: "deployment run sweep/smoke" in command.out)
            yield served


def documented(marker, replacements):
    """The block of docs/deployment.md with this text in it, for this installation."""
    blocks = re.findall(r"^```sh\n(.*?)^```", (CLONE / "docs/deployment.md").read_text(), re.M | re.S)
    (block,) = (block for block in blocks if marker in block)
    for old, new in replacements.items():
        block = block.replace(old, str(new))
    return block.replace(".venv/bin/", f"{BIN}/")


def test_a_busy_port_is_named(launch):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
        assert f"cannot listen on port {port}" in launch("serve", "--port", port).finish(2).err


def test_deployments_run(served, prefect_home, faults):
    folder = served.folder
    assert f"export PREFECT_API_URL={served.api}" in served.command.out
    assert {deployment["name"] for deployment in served.find("deployments")} == {"paper", "smoke", "tables"}
    assert (prefect_home / "prefect.db").exists()

    write_spec(folder, "crash", "a")
    failing = served.start(
        "sweep/paper", "spec=spec.toml", "out=mine", "workers=2", "profile=paper", "time_limit=60"
    )
    smoke = served.start("sweep/smoke", "workers=1")
    assert served.ending(smoke) == "COMPLETED"
    assert reports.load_results(folder / "results/smoke")["status"].to_pylist() == ["optimal"] * 4
    cells = [job.cell for job in make_plan("smoke").jobs]
    served.wait_for_tasks(
        smoke, [(f"{step} {cell}", "COMPLETED") for cell in cells for step in ("generate", "solve")]
    )

    shutil.rmtree(folder / "results/smoke/report")
    tables = served.start("report/tables", "out=results/smoke")
    assert served.ending(tables) == "COMPLETED"
    for run in (smoke, tables):
        (artifact,) = served.find("artifacts", run)
        assert (folder / "results/smoke/report/table2.md").read_text() in artifact["data"]

    assert served.ending(failing) == "FAILED"
    stored = rows(folder / "mine")
    assert [stored["a"][column] for column in ("status", "profile", "time_limit")] == ["optimal", "paper", 60]
    assert "Segmentation fault" in stored["crash"]["error"] and stored["crash"]["attempts"] == 3
    assert sum(task["state_type"] == "CRASHED" for task in served.find("task_runs", failing)) == 3


@pytest.mark.slow
def test_the_documented_cluster_serves_sweeps_of_two_servers_which_show_a_cancel_and_ctrl_c(
    served, launch, sweep_environment, tmp_path, faults
):
    port = free_port()
    changes = {"8786": port, ":8787": ":0", "paper": "smoke", "--nworkers 2": "--nworkers 1"}
    script = documented("dask worker tcp://127.0.0.1", changes) + "touch done; wait"
    command = ["env", "-C", str(tmp_path), "bash", "-ec", script]
    with Service("the commands", command, tmp_path / "log", environment=sweep_environment) as commands:
        commands.wait_for((tmp_path / "done").exists)
        assert len(reports.load_results(tmp_path / "results/smoke")) == 4

        # As `prefect config set` leaves it.
        (tmp_path / "profiles.toml").write_text(
            f'active = "a"\n[profiles.a]\nPREFECT_API_URL = "{served.api}"'
        )
        spec = write_spec(tmp_path, "gate")
        cell = make_plan(spec).jobs[0].cell
        for attempt in (1, 2):
            options = ["--out", "out", "--scheduler", f"tcp://127.0.0.1:{port}"]
            sweep = launch("sweep", spec, *options, PREFECT_PROFILES_PATH=str(tmp_path / "profiles.toml"))
            sweep.wait_for(
                lambda n=attempt: [c.attempts for c in checkpoints(tmp_path / "out").values()] == [n]
            )
            run = served.latest_run()
            if attempt == 1:
                cancel = {"state": {"type": "CANCELLING", "name": "Cancelling"}}  # as the UI's button does
                served.http.post(f"{served.api}/flow_runs/{run}/set_state", json=cancel).raise_for_status()
                assert "Cancelled in Prefect" in sweep.finish(130).err
            else:
                sweep.signal_group(signal.SIGINT)
                assert "Interrupted" in sweep.finish(130).err
            assert served.ending(run) == ("CANCELLED" if attempt == 1 else "CRASHED")
            served.wait_for_tasks(run, [(f"generate {cell}", "COMPLETED"), (f"solve {cell}", "CANCELLED")])


@pytest.mark.slow
def test_ctrl_c_stops_everything_and_keeps_a_running_cells_work(served, faults):
    write_spec(served.folder, "gate")
    served.start("sweep/paper", "spec=spec.toml")
    served.command.wait_for(lambda: checkpoints(served.folder / "results/spec"))
    children = served.command.children()
    served.command.signal_group(signal.SIGINT)
    assert "Traceback" not in served.command.finish(130).err
    assert alive(children) == []
    assert checkpoints(served.folder / "results/spec")["gate"].solution


@pytest.mark.slow
def test_the_documented_commands_deploy_to_a_server_without_the_pool(
    tmp_path, sweep_environment, shared_server
):
    shutil.copy(CLONE / "prefect.yaml", tmp_path)
    script = documented("prefect deploy --all", {}) + "touch done; wait"
    command = ["env", "-C", str(tmp_path), "bash", "-ec", script]
    with Service(
        "the commands", command, tmp_path / "log", environment=sweep_environment | shared_server
    ) as commands:
        commands.wait_for((tmp_path / "done").exists)
    login = tuple(shared_server["PREFECT_API_AUTH_STRING"].split(":"))
    deployments = httpx.post(f"{shared_server['PREFECT_API_URL']}/deployments/filter", auth=login).json()
    assert [deployment["job_variables"]["env"]["MDRSP_FOLDER"] for deployment in deployments] == [
        str(tmp_path)
    ] * 3
