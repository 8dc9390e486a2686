"""What `certify` leaves to do in a directory, and what becomes of its rows."""

import gzip
import json
import math
from dataclasses import replace

import pytest

from flows.display import Display
from flows.driver.sweep import Request, open_sweep
from reports import Store
from tests.command_line import mdrsp
from tests.flows.harness import certified_record, checkpoints, record_of, rows, write_spec


@pytest.fixture
def run(tmp_path):
    """Opens a sweep, gives each pending cell an outcome, and returns those jobs."""

    def run(outcome=certified_record, extra="certify = true", **options):
        request, jobs = Request(write_spec(tmp_path, "a", extra=extra), str(tmp_path / "out"), **options), []
        with open_sweep(request, Display()) as sweep:
            while job := sweep.ledger.take():
                sweep.ledger.finish(sweep.ledger.keep(job, record_of(job, "failed")), outcome(job))
                jobs.append(job)
        return jobs

    return run


def uncertified(job):
    return replace(certified_record(job), certificate=None, certificate_limit=None, seconds=99.0)


def test_a_finished_cell_gains_only_its_certificate(run, tmp_path):
    (first,) = run(uncertified, extra="", profile="paper")
    before = rows(tmp_path / "out")["a"]
    arguments = [
        "sweep",
        tmp_path / "spec.toml",
        "--out",
        tmp_path / "out",
        "--profile",
        "paper",
        "--dry-run",
    ]
    cell, total = mdrsp(*arguments, "--certify").out.splitlines()
    assert cell.endswith("(only its certificate)") and "1 will keep their result" in total
    (second,) = run(extra="", profile="paper", certify=True)
    assert (first.certify, second.certify, second.profile.name) == (False, True, "fast")
    assert second.start is not None and not checkpoints(tmp_path / "out")
    assert rows(tmp_path / "out")["a"] == before | {"certificate_limit": math.inf}
    assert run(profile="paper") == []


def test_a_proof_that_fails_or_runs_out_of_time_leaves_the_row_and_is_tried_again(run, tmp_path):
    run(uncertified, extra="")
    before = rows(tmp_path / "out")["a"]
    run(lambda job: record_of(job, "failed"))
    assert rows(tmp_path / "out")["a"] == before
    run(lambda job: replace(certified_record(job), status="time_limit", certificate_limit=5.0), time_limit=5)
    assert rows(tmp_path / "out")["a"] == before | {"certificate_limit": 5.0}
    assert (len(run(time_limit=5)), len(run(time_limit=6))) == (0, 1)


def test_a_proof_corrects_a_stored_optimum_that_it_refutes(run, tmp_path):
    run(record_of, extra="")
    wrong = rows(tmp_path / "out")["a"]["objective"]
    run()
    row = rows(tmp_path / "out")["a"]
    assert row["bound"] == row["objective"] < wrong


@pytest.mark.parametrize("content", [None, b"", b"\x1f\x8b torn", b"{}"])
def test_a_certificate_that_is_lost_or_refused_is_made_again(run, tmp_path, content):
    (job,) = run()
    file = Store(tmp_path / "out").certificate_file(job.cell.key)
    file.unlink() if content is None else file.write_bytes(content)
    if content == b"{}":
        assert (run(), mdrsp("verify", tmp_path / "out").status) == ([], 1)
    assert run(extra="") == [] and [job.only_proof for job in run()] == [True]
    assert mdrsp("verify", tmp_path / "out").status == 0


def test_a_certificate_that_proves_less_than_its_optimal_row_is_made_again(run, tmp_path):
    (job,) = run()
    file = Store(tmp_path / "out").certificate_file(job.cell.key)
    file.write_text(json.dumps(json.loads(gzip.decompress(file.read_bytes())) | {"lower": 1}))
    failed = mdrsp("verify", tmp_path / "out")
    assert failed.status == 1 and "again with --certify" in failed.err
    assert [job.only_proof for job in run()] == [True]
    assert mdrsp("verify", tmp_path / "out").status == 0
