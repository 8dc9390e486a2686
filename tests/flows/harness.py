"""Real processes on loopback for the sweep's tests."""

import gzip
import json
import math
import os
import random
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

import reports
import solver
from flows.services.dask_settings import as_environment
from flows.services.process import Service
from instances import Solution, load

BIN = Path(sys.executable).parent
PATIENCE = 180  # seconds before a test calls it a hang
CALM_DASK = {name: value for name, value in as_environment().items() if "__MEMORY__" not in name}


def until(condition, what="the condition", every=0.1):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"{what} never came"
        time.sleep(every)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def alive(processes):
    found = []
    for process in processes:
        with suppress(psutil.Error):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                found.append(process)
    return found


def write_sites(path, customers=6, seed=None):
    """A planner's CSV with two depots. Its content follows from its name unless a seed is given."""
    draw = random.Random(path.name if seed is None else seed).random
    roles = ["depot"] * 2 + ["customer"] * customers
    lines = [f"s{k},{1000 * draw():.2f},{1000 * draw():.2f},{role}" for k, role in enumerate(roles)]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(["id,x,y,role", *lines, ""]))


def write_spec(folder, *names, extra=""):
    """spec.toml over small files with these names. Files that exist are kept."""
    for name in names:
        if not (folder / f"{name}.csv").exists():
            write_sites(folder / f"{name}.csv")
    spec = folder / "spec.toml"
    spec.write_text(f"instances = {json.dumps([f'{name}.csv' for name in names])}\n{extra}")
    return str(spec)


def rows(directory):
    """The current rows by name, of which there must be one each."""
    current = [row for row in reports.load_results(directory).to_pylist() if not row["superseded"]]
    by_name = {row["name"]: row for row in current}
    assert len(by_name) == len(current)
    return by_name


def checkpoints(directory):
    """The unfinished cells' records, by name."""
    return {record.cell.name: record for record in reports.Store(directory).read_checkpoints({}).values()}


def without_root_rights():
    """The start of a command that cannot write to a read-only folder."""
    if os.geteuid():
        return []
    if not shutil.which("setpriv"):
        pytest.skip("root needs setpriv to see a folder as read-only")
    return ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]


def record_of(job, status="optimal"):
    """A stored outcome that no solver made: every customer is assigned to the first depot."""
    if status == "failed":
        return reports.Record(cell=job.cell, status=status, error="it broke")
    instance = job.draft.build()
    cost = float(instance.assignment_cost[len(instance.depot_ids) :, 0].sum())
    bound = cost if status == "optimal" else cost / 2
    solution = Solution((), dict.fromkeys(instance.customer_ids, instance.depot_ids[0]))
    numbers = {"objective": cost, "bound": bound, "root_bound": bound, "nodes": 1, "seconds": 1.0}
    return reports.Record(cell=job.cell, status=status, solution=solution, **numbers)


def certified_record(job):
    """A real optimum with its certificate, as a worker sends it."""
    result = solver.solve(job.instance(), certify=True)
    numbers = {name: getattr(result, name) for name in ("solution", "objective", "bound", "root_bound")}
    certificate = gzip.compress(result.certificate)
    return replace(record_of(job), **numbers, certificate=certificate, certificate_limit=math.inf)


BRANCHING = {"max_rings": 4, "min_rings": 4, "hub_ports": 1, "no_lone_rings": True}
BRANCHING_OPTIONS = "--max-rings", 4, "--min-rings", 4, "--hub-ports", 1, "--no-lone-rings"
_optimum = []


def write_branching(path):
    """Sites that take a few hundred nodes under those limits. Return their optimum, from a solve alone."""
    write_sites(path, customers=42, seed=6)
    if not _optimum:
        _optimum.append(solver.solve(load(path, **BRANCHING)).objective)
    return pytest.approx(_optimum[0], rel=1e-12)


class Command:
    """A running command, in a session of its own, and its output so far."""

    def __init__(self, arguments, folder, environment):
        self.process = subprocess.Popen(
            [*map(str, arguments)],
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        )
        self._received = {self.process.stdout: b"", self.process.stderr: b""}
        for pipe in self._received:
            os.set_blocking(pipe.fileno(), False)

    @property
    def out(self):
        return self._read(self.process.stdout)

    @property
    def err(self):
        return self._read(self.process.stderr)

    def _read(self, pipe):
        self._received[pipe] += pipe.read() or b""
        return self._received[pipe].decode(errors="replace")

    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def wait_for(self, condition):
        """Wait for something that must happen while the command runs."""

        def happened():
            output, ended = self.out + self.err, self.process.poll() is not None
            value = condition()
            assert value or not ended, output
            return value

        return until(happened)

    def finish(self, status=0):
        self.wait_for(lambda: self.process.poll() is not None)
        assert self.process.returncode == status, f"status {self.process.returncode}\n{self.out}{self.err}"
        return self

    def signal_group(self, number):
        """As a terminal sends Ctrl-C."""
        os.killpg(self.process.pid, number)

    def close(self):
        self.process.kill()
        self.process.wait()
        for pipe in self._received:
            pipe.close()


class Faults:
    """The other end of faults.py."""

    def __init__(self, folder):
        self.folder = folder
        # With the tasks loaded before it joins, a worker is never silent for the length of an import.
        preload = json.dumps([str(Path(__file__).with_name("faults.py")), "flows.worker.tasks"])
        self.environment = {
            "FAULTS": str(folder),
            "FAULTS_WAITING": str(Path(__file__).parents[1] / "solver/waiting.py"),
            "DASK_DISTRIBUTED__WORKER__PRELOAD": preload,
        }
        self.reset()

    def reset(self):
        for gate in self.folder.glob("gate*"):
            gate.unlink()
        (self.folder / "stall").unlink(missing_ok=True)
        for journal in ("journal", "helpers"):
            (self.folder / journal).write_text("")

    def helpers(self):
        return list(map(json.loads, (self.folder / "helpers").read_text().split("\n")[:-1]))

    def solves(self, name=None):
        lines = (self.folder / "journal").read_text().split("\n")[:-1]
        return [solve for solve in map(json.loads, lines) if name in (None, solve["name"])]

    def names(self):
        return sorted(solve["name"] for solve in self.solves())

    def open(self, gate):
        (self.folder / gate).touch()

    @contextmanager
    def held(self, kind="hold"):
        """Within this, a solve is noted and then waits. With "stall", it waits in its tree."""
        (self.folder / kind).touch()
        try:
            yield
        finally:
            (self.folder / kind).unlink()


class OutsideCluster:
    """`dask scheduler` and `dask worker`, each in an empty folder of its own."""

    def __init__(self, folder, stack, environment):
        self._folder, self._stack, self._environment = folder, stack, environment
        self._count = 0
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", 0, "--scheduler-file", file)
        self.scheduler.wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_worker(self, *options, **environment):
        return self._start("worker", self.address, "--nthreads", 1, *options, **environment)

    def _start(self, *arguments, **environment):
        self._count += 1
        home = self._folder / f"host{self._count}"
        home.mkdir()
        loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = ["env", "-C", home, BIN / "dask", *arguments, *loopback]
        private = {"TMPDIR": str(home), "PREFECT_HOME": str(home)}
        settings = CALM_DASK | self._environment | private | environment
        service = Service(f"dask {arguments[0]}", [*map(str, command)], home / "log", environment=settings)
        return self._stack.enter_context(service)
