"""`mdrsp sweep --cluster`, on a real SLURM."""

import asyncio
import json
import signal
import socket
import ssl

import httpx
import psutil
import pytest

from flows.services.batch.slurm import GONE, JobId, cancel, states, submitted_job
from tests.flows.harness import BRANCHING, checkpoints, rows, until, write_branching, write_sites, write_spec
from tests.flows.slurm import running_slurm

HOST = "127.0.0.2"  # not the address that is used by default
OUT = "my 100% $HOME's"


@pytest.fixture(scope="module")
def slurm():
    with running_slurm() as running:
        yield running


@pytest.fixture
def sweep(launch, slurm, tmp_path):
    def start(spec, job="cores = 1", jobs=2, **environment):
        text = f'kind = "slurm"\nmax_jobs = {jobs}\nhost = "{HOST}"\n'
        text += f'[job]\nmemory = "4GB"\nwalltime = "05:00"\n{job}'
        (tmp_path / "cluster.toml").write_text(text)
        return launch(
            "sweep", spec, "--out", OUT, "--cluster", "cluster.toml", **slurm.environment | environment
        )

    return start


def test_a_sweep_outlives_its_jobs_and_solves_each_cell_once(sweep, slurm, shared_server, tmp_path, faults):
    (tmp_path / "solver.py").write_text("raise SystemExit('a file of the user was imported')")
    write_sites(tmp_path / "gate.csv", customers=9)  # starts first
    slurm("scontrol", "update", "PartitionName=main", "State=DOWN")
    job = f'cores = 1\nshared_temp_directory = "{tmp_path / "shared"}"'
    running, out = sweep(write_spec(tmp_path, "gate", "a", "b"), job, **shared_server), tmp_path / OUT

    waiting, starting = running.wait_for(lambda: len(jobs := slurm.jobs()) == 2 and jobs)
    assert len(list(tmp_path.glob("shared/.key-*"))) == 1
    slurm("scancel", waiting)
    slurm("scontrol", "update", "PartitionName=main", "State=UP")
    running.wait_for(lambda: starting in slurm.jobs("RUNNING"))
    slurm("scancel", starting)
    running.wait_for(lambda: len(list(out.glob("cells/*.parquet"))) == 2)

    def job_of(attempt):
        running.wait_for(lambda: (cell := checkpoints(out).get("gate")) and cell.attempts == attempt)
        return faults.solves("gate")[attempt - 1]["job"]

    # As many losses as would fail a cell, if they were crashes.
    slurm("scancel", job_of(1))
    slurm("scancel", job_of(2))
    expired = job_of(3)
    slurm("scontrol", "update", f"JobId={expired}", "EndTime=now+1")
    running.wait_for(lambda: len(slurm.jobs()) == 1)
    running.wait_for(lambda: len(faults.solves("gate")) == 4)
    assert slurm.jobs("TIMEOUT") == [expired]
    faults.open("gate")
    running.finish()

    stored = rows(out)
    outcomes = {name: (row["status"], row["attempts"]) for name, row in stored.items()}
    assert outcomes == {"gate": ("optimal", 4), "a": ("optimal", 1), "b": ("optimal", 1)}
    assert [solve["warm"] for solve in faults.solves("gate")] == [False, True, True, True]
    assert stored["gate"]["seconds"] >= 7200 - faults.solves("gate")[-1]["limit"] > 0
    assert "Warning: a job lasts 300 s" in running.err and "Prefect" not in running.err
    assert running.err.count("will go on elsewhere") == 3, running.err
    assert len(running.err.splitlines()) <= 14, running.err
    assert len((out / "logs/dask.log").read_text().splitlines()) <= 20
    assert slurm.jobs() == []


def test_one_solve_outlives_the_jobs_that_hold_its_nodes(long_solve, slurm, tmp_path, faults):
    optimum = write_branching(tmp_path / "long.csv")
    (tmp_path / "jobs.toml").write_text(
        f'kind = "slurm"\nmax_jobs = 2\nhost = "{HOST}"\n[job]\nmemory = "4GB"\ncores = 1\nwalltime = "05:00"'
    )
    with faults.held("stall"):
        solve = long_solve("--cluster", "jobs.toml", **slurm.environment)
        first = {helper["job"] for helper in solve.wait_for(faults.helpers)}
        slurm("scancel", *slurm.jobs())
        solve.wait_for(
            lambda: {helper["job"] for helper in faults.helpers()} - first - set(slurm.jobs("CANCELLED"))
        )
    result = json.loads(solve.finish().out)
    assert (result["status"], result["objective"]) == ("optimal", optimum) and result["cpu_seconds"] > 0
    assert slurm.jobs() == [] and not list(tmp_path.glob("mdrsp-logs/.key-*"))


def test_strangers_are_shut_out_and_ctrl_c_leaves_no_job(sweep, slurm, tmp_path, faults):
    running = sweep(write_spec(tmp_path, "gate-a", "gate-b"), job="cores = 2", jobs=4)
    running.wait_for(lambda: len(checkpoints(tmp_path / OUT)) == 2)
    (job,) = slurm.jobs()
    (key,) = (tmp_path / OUT).glob("logs/.key-*")
    assert key.stat().st_mode & 0o777 == 0o600

    def open_port(module):
        (process,) = (p for p in running.children() if p.cmdline()[3:4] == [module])
        (port,) = (
            c.laddr.port for c in process.net_connections() if c.status == "LISTEN" and c.laddr.ip == HOST
        )
        return port

    api = f"http://{HOST}:{open_port('flows.services.server_process')}/api"
    assert httpx.post(f"{api}/flow_runs/filter", trust_env=False).status_code == 401
    assert "Prefect" not in running.err, "the workers reach it"
    without_key = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    without_key.check_hostname, without_key.verify_mode = False, ssl.CERT_NONE
    connection = socket.create_connection((HOST, open_port("flows.services.batch.process")))
    with without_key.wrap_socket(connection) as stranger, pytest.raises((ssl.SSLError, ConnectionError)):
        if not stranger.recv(1):
            raise ConnectionError
    worker = psutil.Process(faults.solves()[0]["pid"])
    assert [c for c in worker.net_connections() if not c.laddr.ip.startswith("127.")] == []

    slurm("scancel", job)
    running.wait_for(lambda: "2 cells will go on elsewhere" in running.err and slurm.jobs())
    running.signal_group(signal.SIGINT)
    running.finish(130)
    until(lambda: not key.exists(), "the key's removal")
    assert slurm.jobs() == []


@pytest.mark.parametrize(
    ("job", "message"),
    [
        ('queue = "none"', "mdrsp: cannot submit a slurm job: sbatch: error: invalid partition"),
        ('job_script_prologue = ["echo no such module >&2; exit 1"]', "no such module"),
        ('job_script_prologue = ["exit 0"]', "jobs failed before their workers joined"),
    ],
)
def test_jobs_that_cannot_start_end_the_sweep_with_the_cause(sweep, slurm, shared_server, job, message):
    assert message in sweep("smoke", job=f"cores = 1\n{job}", jobs=3, **shared_server).finish(2).err
    assert slurm.jobs() == []


def test_jobs_are_followed_and_cancelled_whatever_the_user_calls_or_filters_them(
    sweep, slurm, shared_server, tmp_path
):
    def submitted():
        return (tmp_path / OUT / "logs/dask.log").read_text().count("is submitted")

    other = slurm("sbatch", "--parsable", "--job-name=mine", "--partition=hidden", "--wrap=true").strip()
    job = 'cores = 1\nqueue = "hidden"\njob_extra_directives = ["--job-name=mine", "--parsable"]'
    filters = {"SQUEUE_PARTITION": "main", "SQUEUE_USERS": "nobody", "SCANCEL_STATE": "RUNNING"}
    running = sweep("smoke", job, **shared_server | filters)
    for count in (2, 3):  # each replacement shows that SLURM was asked about both jobs
        jobs = running.wait_for(lambda: len(own := set(slurm.jobs()) - {other}) == 2 and own)
        slurm("scancel", max(jobs))
        running.wait_for(lambda count=count: submitted() > count)
    running.signal_group(signal.SIGINT)
    running.finish(130)
    until(lambda: slurm.jobs() == [other], "the end of the sweep's jobs")
    assert submitted() == 4
    slurm("scancel", other)


def test_the_states_of_arrays_and_of_jobs_that_are_gone(slurm, monkeypatch):
    monkeypatch.setenv("SLURM_CONF", slurm.environment["SLURM_CONF"])
    array = submitted_job(slurm("sbatch", "--array=1-3", "--partition=hidden", "--wrap=true"))
    slurm("scancel", f"{array.number}_1")
    gone = JobId("999999")
    assert asyncio.run(states([array, gone])) == {array: "PENDING", gone: GONE}
    assert asyncio.run(states([gone])) == {gone: GONE}
    assert asyncio.run(states([array._replace(cluster="unreachable")])) == {}
    asyncio.run(cancel([array]))
    assert asyncio.run(states([array])) == {array: "CANCELLED"}


@pytest.mark.parametrize(
    ("output", "job"),
    [
        ("Submitted batch job 12 on cluster east\n", ("12", "east")),
        ("12;east\n", ("12", "east")),
        ("You have used 80 % of your hours.\nSubmitted batch job 12\n", ("12", None)),
    ],
)
def test_a_job_is_known_by_its_number_and_its_cluster(output, job):
    assert submitted_job(output) == job


def test_jobs_share_a_cell_whose_plugin_they_have_no_file_of(sweep, shared_server, tmp_path, faults):
    optimum = write_branching(tmp_path / "long.csv")
    (tmp_path / "mine.py").write_text("def same(instance, point, incumbent):\n    return incumbent\n")
    limits = "".join(f"{key} = {json.dumps(value)}\n" for key, value in BRANCHING.items())
    variant = 'profiles = ["mine"]\n[variants.mine]\nbase = "fast"\nheuristics = ["mine.py:same"]'
    spec = write_spec(tmp_path, "long", extra=f"{limits}share_cells = true\n{variant}")
    with faults.held("stall"):
        running = sweep(spec, **shared_server)
        running.wait_for((tmp_path / OUT / "plan.parquet").exists)
        (tmp_path / "mine.py").unlink()
        running.wait_for(lambda: faults.helpers() or "going on with one core" in running.err)
        assert faults.helpers(), running.err
    running.finish()
    row = rows(tmp_path / OUT)["long"]
    assert (row["status"], row["objective"]) == ("optimal", optimum)
    assert row["cpu_seconds"] > 0 and dict(row["cut_seconds"])["same"] > 0
