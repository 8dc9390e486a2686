import gzip
import json
import re
import shutil
import signal
import time
from dataclasses import replace

import pytest

from flows.planning.plan import make_plan
from instances.checking.verifier import tree
from mdrsp.commands import progress_line
from reports import Store
from tests.command_line import mdrsp
from tests.flows.harness import certified_record, record_of, write_sites, write_spec


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_sites(tmp_path / "a.csv")


@pytest.mark.parametrize("name", ["proof.json", "proof.json.gz", "proof"])
def test_a_certificate_is_written_and_verified(tmp_path, name):
    cost = json.loads(mdrsp("solve", "a.csv", "--alpha", 4, "--certificate", name, "--json").out)["objective"]
    assert (tmp_path / name).read_bytes().startswith(b"\x1f\x8b" if name.endswith("gz") else b"{")
    run = mdrsp("verify", "a.csv", name, "--alpha", 4, "--json")
    near = pytest.approx(cost, rel=1e-9)
    assert (run.status, json.loads(run.out)) == (0, {"valid": True, "lower": near, "upper": near})
    verdict, lower, upper = mdrsp("verify", "a.csv", name, "--alpha", 4).out.splitlines()
    assert verdict.startswith("Valid: optimal")
    assert float(lower.split()[1]) <= json.loads(run.out)["lower"] <= cost <= float(upper.split()[1])


def test_a_rule_that_is_left_out_fails_at_a_step():
    mdrsp("solve", "a.csv", "--forbid", "s2,s3,s4", "--alpha", 2, "--certificate", "c.json")
    assert mdrsp("verify", "a.csv", "c.json", "--forbid", "s2,s3,s4", "--alpha", 2).status == 0
    run = mdrsp("verify", "a.csv", "c.json", "--alpha", 2)
    assert (run.status, run.out[:14]) == (1, "Invalid: step ") and "instance options" in run.err
    found = json.loads(mdrsp("verify", "a.csv", "c.json", "--alpha", 2, "--json").out)
    assert found == {"valid": False, "lower": None, "upper": None, "fault": run.out[9:-1]}


def test_infeasibility_is_certified():
    rules = ["--forbid", "s2", "--max-spoke", 0.001]
    assert mdrsp("solve", "a.csv", *rules, "--certificate", "c.json").status == 1
    run = mdrsp("verify", "a.csv", "c.json", *rules)
    assert (run.status, run.out) == (0, "Valid: the instance has no solution\n")
    found = json.loads(mdrsp("verify", "a.csv", "c.json", *rules, "--json").out)
    assert found == {"valid": True, "lower": None, "upper": None, "infeasible": True}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "a.csv", "--certificate", "a.csv"], "this is the input file"),
        (["solve", "a.csv", "--certificate", "no/c.json"], "its folder does not exist"),
        (["solve", "a.csv", "--certificate", "c.json", "--out", "./c.json"], "names the same file"),
        (["verify", "a.csv", "c.json"], "c.json: no such file"),
        (["verify", "a.csv", "a.csv"], "a.csv: line 1, column 1: not valid JSON"),
        (["verify", "a.csv"], "give its certificate too"),
        (["verify", "a.csv", "c.json", "--time-limit", 0], "a positive number of seconds"),
        (["verify", "."], "holds no sweep"),
        (["verify", ".", "--alpha", 3], "takes no instance option"),
    ],
)
def test_bad_input(arguments, message):
    run = mdrsp(*arguments)
    assert (run.status, run.out) == (2, "") and message in run.err


@pytest.fixture
def sweep(tmp_path):
    """A store, its records by name, and their jobs."""
    jobs, store = make_plan(write_spec(tmp_path, "a", "b")).jobs, Store(tmp_path / "out")
    store.write_plan(job.cell for job in jobs)
    records = {job.cell.name: certified_record(job) for job in jobs}
    for job in jobs:
        store.put_instance(job.instance())
        store.put_record(records[job.cell.name])
    return store, records, jobs


def marks(store):
    table = (store.directory / "report/table1.csv").read_text().splitlines()
    column = table[0].split(",").index("verified")
    return [line.split(",")[column] for line in table[1:3]]


def test_a_sweep_is_marked_only_while_its_certificates_are_those_that_were_verified(sweep):
    store, records, _ = sweep
    assert "Verified" not in mdrsp("report", "out").out
    run = mdrsp("verify", "out")
    assert (run.status, run.out.splitlines()[-1], marks(store)) == (
        0,
        "2 of 2 cells verified.",
        ["yes", "yes"],
    )
    assert 'id="count-verified"><b>2</b>' in (store.directory / "report/index.html").read_text()

    shutil.copy(*(store.certificate_file(records[name].cell.key) for name in "ab"))
    assert "1 verified" in mdrsp("report", "out").err and marks(store) == ["yes", "no"]
    run = mdrsp("verify", "out", "--json")
    assert (run.status, [cell["valid"] for cell in json.loads(run.out)["cells"]]) == (1, [True, False])
    assert "Certificates that do not hold (1): b, " in mdrsp("report", "out").err

    (store.directory / "verified.json").write_text("[]")
    assert "Verified" not in mdrsp("report", "out").out


@pytest.mark.parametrize(
    ("case", "status", "line", "mark"),
    [
        ("absent", 1, "FAILED.*it has no certificate", "no"),
        ("torn", 1, "FAILED.*truncated", "no"),
        ("no instance", 1, "FAILED.*cannot read the instance", "no"),
        ("wrong optimum", 1, "FAILED.*contradicts its certificate's solution", "no"),
        ("open", 1, "FAILED.*its status is optimal, which its certificate does not prove", "no"),
        ("limited", 0, "verified.*a gap of", "bound"),
        ("limited, with a higher bound", 0, "weaker.*a gap of", "no"),
    ],
)
def test_a_row_must_say_no_more_than_its_certificate(sweep, case, status, line, mark):
    store, records, (_, job) = sweep
    record, file = records["b"], store.certificate_file(job.cell.key)
    weak = json.loads(gzip.decompress(record.certificate)) | {"lower": record.bound / 2}
    weak = replace(record, certificate=gzip.compress(json.dumps(weak).encode()))
    {
        "absent": file.unlink,
        "torn": lambda: file.write_bytes(record.certificate[:-20]),
        "no instance": (store.directory / f"inputs/{job.cell.instance_hash}.instance").unlink,
        "wrong optimum": lambda: store.put_record(record_of(job)),
        "open": lambda: store.put_record(weak),
        "limited": lambda: store.put_record(replace(weak, status="time_limit", bound=record.bound / 2)),
        "limited, with a higher bound": lambda: store.put_record(replace(weak, status="time_limit")),
    }[case]()
    run = mdrsp("verify", "out")
    assert (run.status, marks(store)) == (status, ["yes", mark])
    assert re.match(line, run.out.splitlines()[1]), run.out


def stall(*arguments):
    """Bring the alarm of a limit of 600 s forward, so that it rings here on a machine of any speed."""
    left, _ = signal.getitimer(signal.ITIMER_REAL)
    assert 500 < left <= 600
    signal.setitimer(signal.ITIMER_REAL, 0.001)
    time.sleep(60)


def exhaust_memory(*arguments):
    return bytearray(1 << 60)


@pytest.mark.parametrize(
    ("pricing", "lack"), [(stall, "time limit of 600 s passed"), (exhaust_memory, "memory ran")]
)
def test_running_out_of_time_or_memory_is_no_verdict(sweep, monkeypatch, pricing, lack):
    store, _, _ = sweep
    mdrsp("solve", "a.csv", "--certificate", "c.json")
    assert mdrsp("verify", "out", "--time-limit", "inf").status == 0
    notes = (store.directory / "verified.json").read_bytes()
    monkeypatch.setattr(tree, "Prices", pricing)
    monkeypatch.setattr(progress_line, "_LOG_SECONDS", 0)

    run = mdrsp("verify", "a.csv", "c.json", "--time-limit", 600)
    assert (run.status, run.out) == (2, "") and "\nchecking step 1 of" in run.err
    assert re.search(f"neither valid nor invalid: .*{lack}.* while checking step 1 of", run.err)
    run = mdrsp("verify", "out", "--time-limit", 600, "--json")
    assert (run.status, json.loads(run.out)) == (2, {"valid": None, "cells": []}) and "cell 1 of 2" in run.err
    assert (store.directory / "verified.json").read_bytes() == notes
