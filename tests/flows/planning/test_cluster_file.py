"""The file of `--cluster`, as far as it goes without a batch system."""

import pytest

from flows.planning.cluster_file import KINDS, read_cluster_file, walltime_seconds
from flows.services.batch.cluster import cluster_class, job_options
from tests.command_line import mdrsp

GOOD = 'kind = "slurm"\nmax_jobs = 2\nhost = "127.0.0.1"\n[job]\ncores = 2\nmemory = "4GB"\n'


@pytest.fixture
def dry_run(tmp_path):
    def run(text, *options):
        (tmp_path / "c.toml").write_text(text)
        return mdrsp(
            "sweep",
            "smoke",
            "--dry-run",
            "--out",
            tmp_path / "out",
            "--cluster",
            tmp_path / "c.toml",
            *options,
        )

    return run


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("slurm", "slrum", "kind: unknown batch system 'slrum'; did you mean 'slurm'?"),
        ("max_jobs = 2", "max_jobs = 0", "max_jobs: expected a whole number"),
        ("max_jobs", "maxjobs", "unknown key 'maxjobs'; did you mean 'max_jobs'?"),
        ("127.0.0.1", "0.0.0.0", "host: expected the name or IPv4 address"),
        ("127.0.0.1", "a; reboot", "host: expected the name or IPv4 address"),
        ("cores = 2", "", "job: the key cores is missing"),
        ("cores = 2", 'cores = "2"', "job: cores must be a whole number"),
        ("cores = 2", "cores = 2\nprocesses = 3", "job: processes must be a whole number"),
        ("cores = 2", "cores = 2\nwaltime = '1'", "job: unknown key 'waltime'; did you mean 'walltime'?"),
        ("cores = 2", "cores = 2\nwalltime = 00:02:00", "job: walltime must be text"),
        ("cores = 2", "cores = 2\nsecurity = false", "job: security cannot be set"),
        ("cores = 2", "cores = 2\njob_script_prologue = 'ls'", "job_script_prologue must be a list"),
        ("cores = 2", "cores = 2\njob_extra_directives = {a = 1}", "job_extra_directives must be a list"),
        ("4GB", "plenty", "job: dask-jobqueue refuses it"),
        ("[job]", "[job", "not a TOML cluster file"),
    ],
)
def test_a_fault_gets_one_line_with_its_place(dry_run, old, new, message):
    run = dry_run(GOOD.replace(old, new))
    (line,) = run.err.splitlines()
    assert run.status == 2 and "c.toml: " in line and message in line


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_makes_a_job_script(dry_run, kind):
    run = dry_run(
        GOOD.replace("slurm", kind) + ('disk = "1GB"' if kind == "htcondor" else ""), "--time-limit", 60
    )
    assert (run.status, run.err) == (0, "")


def test_htcondor_takes_its_directives_as_a_table(dry_run, tmp_path):
    condor = GOOD.replace("slurm", "htcondor") + 'disk = "1GB"\njob_extra_directives = '
    assert dry_run(condor + """{request_gpus = 1, getenv = true, "+Flavour" = '"long"'}""").status == 0
    options = job_options(read_cluster_file(tmp_path / "c.toml"))
    script = cluster_class("htcondor").job_cls("tls://scheduler", name="job", **options).job_script()
    assert {"request_gpus = 1", "getenv = True", '+Flavour = "long"'} <= set(script.splitlines())
    assert "must be a table for htcondor" in dry_run(condor + '["getenv = true"]').err
    assert "a name with a dot needs quotes" in dry_run(condor + "{MY.Group = 1}").err


def test_short_jobs_and_a_missing_host_are_warned_of(dry_run):
    assert (
        "Warning: a job lasts 1,800 s, and a cell may take 3,600 s" in dry_run(GOOD, "--time-limit", 3600).err
    )
    assert dry_run(GOOD + 'walltime = "1-00"').err == ""
    assert "Warning: the cluster file gives no host" in dry_run(GOOD.replace('host = "127.0.0.1"', "")).err


@pytest.mark.parametrize(
    ("kind", "text", "seconds"),
    [
        *[("slurm", "90", 5400), ("slurm", "2:30", 150), ("slurm", "1:00:30", 3630)],
        *[
            ("slurm", "1-2", 93600),
            ("slurm", "1-2:30", 95400),
            ("slurm", "UNLIMITED", None),
            ("slurm", "0", None),
        ],
        *[("pbs", "90", 90), ("lsf", "2:30", 9000), ("oar", "2", 7200)],
    ],
)
def test_a_wall_time_is_read_as_its_system_does(kind, text, seconds):
    assert walltime_seconds(kind, text) == seconds
