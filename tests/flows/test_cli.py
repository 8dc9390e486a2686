"""The command line, as far as it goes without a server."""

import subprocess
import sys
from dataclasses import replace

import pytest

from flows.planning.plan import make_plan
from reports import Store
from tests.command_line import mdrsp
from tests.flows.harness import certified_record, free_port, record_of, without_root_rights, write_spec
from tests.folders import snapshot

PIPELINE = {"prefect", "dask", "distributed"}
SOLVER = {"numba", "pyscipopt", "highspy"}


def imported(command):
    lines = [line for line in command.err.splitlines() if line.startswith("import time:")]
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in lines}


def store_outcomes(directory, jobs, statuses):
    store = Store(directory)
    store.write_plan(job.cell for job in jobs)
    for job, status in zip(jobs, statuses, strict=False):
        store.put_instance(job.draft.build())
        store.put_record(record_of(job, status))


def test_commands_load_only_the_libraries_that_they_need(launch, tmp_path, compiled):
    spec = write_spec(tmp_path, "a")
    store_outcomes(tmp_path / "out", jobs := make_plan(spec).jobs, ["optimal"])
    Store(tmp_path / "out").put_record(certified_record(jobs[0]))
    for arguments, barred in [
        (["--help"], PIPELINE | SOLVER | {"pyarrow", "matplotlib", "bokeh"}),
        (["solve", "a.csv", "--out", "a.json", "--certificate", "c.json"], PIPELINE | {"bokeh"}),
        (["verify", "a.csv", "c.json"], PIPELINE | SOLVER | {"pyarrow", "matplotlib"}),
        (["check", "a.csv", "a.json"], PIPELINE | SOLVER),
        (["inspect", "a.csv"], PIPELINE | SOLVER | {"openpyxl", "pyproj", "pyogrio"}),
        (["report", "out"], PIPELINE | SOLVER),
        (["status", "out"], PIPELINE | SOLVER),
        (["verify", "out"], PIPELINE | SOLVER),
        (["sweep", spec, "--out", "out"], PIPELINE | SOLVER),
    ]:
        loaded = imported(launch(*arguments, PYTHONPROFILEIMPORTTIME="1").finish())
        assert "instances" in loaded
        assert not loaded & barred, arguments
    assert not (tmp_path / "out/logs").exists(), "a finished sweep starts no server or cluster"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["sweep", "papr"], "papr: no such file, and the bundled specs are paper, smoke"),
        (["sweep", "smoke", "--workers", "0"], "--workers must be 1 or more"),
        (["sweep", "smoke", "--workers", "1", "--scheduler", "tcp://127.0.0.1:1"], "not both"),
        (["sweep", "smoke", "--workers", "1", "--cluster", "c.toml"], "--workers or --cluster, not both"),
        (["sweep", "smoke", "--cluster", "c.toml"], "c.toml: no such file"),
        (["sweep", "smoke", "--time-limit", "nan"], "time limit"),
        (["sweep", "smoke", "--profile", "slow"], "unknown profile 'slow'"),
        (["status", "nowhere"], "nowhere: no such directory"),
        (["status", "."], "holds no sweep"),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    command = mdrsp(*arguments)
    (line,) = command.err.splitlines()
    assert command.status == 2 and message in line
    assert (command.out, list(tmp_path.iterdir())) == ("", [])


def test_a_dry_run_and_the_status_list_the_cells_as_text(launch, tmp_path):
    spec = write_spec(tmp_path, "a", "b", "c", "[red]d\x1b")
    jobs = make_plan(spec, time_limit=5).jobs
    store_outcomes(tmp_path / "out", jobs, ["optimal", "time_limit", "failed"])
    Store(tmp_path / "out").put_checkpoint(replace(record_of(jobs[3], "interrupted"), attempts=2))
    before = snapshot(tmp_path)
    assert launch("sweep", spec, "--out", "out", "--dry-run").finish().out.splitlines() == [
        "done a, 2 depots, Class I, fast (optimal)",
        "run  b, 2 depots, Class I, fast (was time_limit at 5 s)",
        "run  [red]d\\x1b, 2 depots, Class I, fast (was interrupted after 1 s)",
        "run  c, 2 depots, Class I, fast (was failed)",
        "4 cells: 1 done, 3 to run.",
    ]
    assert launch("status", "out").finish().out.splitlines() == [
        "4 cells: 1 optimal, 1 time_limit, 1 failed, 1 interrupted, 0 not solved yet.",
        "No sweep is running.",
        "interrupted [red]d\\x1b, 2 depots, Class I, fast: cost 4436.0662, bound 2218.0330, gap 50.00% "
        "after 1 s in 2 attempts",
        "time_limit  b, 2 depots, Class I, fast: cost 3176.3518, bound 1588.1758, gap 50.00% after 1 s",
        "failed      c, 2 depots, Class I, fast: it broke",
    ]
    assert snapshot(tmp_path) == before


def test_an_ascii_terminal_gets_the_list_too(launch):
    assert "\\u03b1 = 7" in launch("sweep", "smoke", "--dry-run", PYTHONIOENCODING="ascii").finish().out


def test_a_read_only_folder_is_refused_before_any_work(launch, tmp_path):
    (tmp_path / "out").mkdir(mode=0o555)
    command = launch("sweep", "smoke", "--out", "out", prefix=without_root_rights()).finish(2)
    assert command.err == f"mdrsp: cannot write to {tmp_path / 'out'}: the folder is read-only or not yours\n"


def test_a_prefect_url_that_does_not_answer_is_named(launch):
    url = f"http://127.0.0.1:{free_port()}/api"
    command = launch("sweep", "smoke", PREFECT_API_URL=url).finish(2)
    assert f"cannot reach the Prefect API at {url}" in command.err


@pytest.mark.parametrize("file", ["solver.py", "instances.py", "reports/__init__.py"])
def test_a_file_that_hides_a_package_is_named_and_not_run(launch, tmp_path, file):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text("open('ran', 'w')")
    (line,) = launch("solve", "bays29", PYTHONPATH=str(tmp_path)).finish(2).err.splitlines()
    assert line.startswith(f"mdrsp: {tmp_path / file} hides mdrsp's package")
    assert not (tmp_path / "ran").exists()


def test_a_plain_data_folder_hides_no_package(tmp_path):
    for name in ("instances", "solver", "reports", "flows"):
        (tmp_path / name).mkdir()
    program = "import instances, reports, solver, mdrsp.cli; "
    program += "mdrsp.load, mdrsp.solve, instances.load, reports.Store, solver.solve"
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
