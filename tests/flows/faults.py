"""A Dask worker's preload script. It notes each solve, and makes some misbehave, by their instance's name.

FAULTS names the folder of the journal. A solve of "gate…" reports a first solution, and then waits until a
file of that name appears there, or until its time limit. In one of "midway…" a kernel fails, unless the solve
has a start. One of "endless…" searches for real, and never closes the last of its gap. Every solve waits
before it starts while there is a file called "hold".
"""

import json
import os
import resource
import runpy
import signal
import time
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import solver

FOLDER = Path(os.environ["FAULTS"])
WAITING = os.environ["FAULTS_WAITING"]  # the path of tests/solver/waiting.py, which a worker cannot import
real_solve = solver.solve


def solve(instance, **options):
    name = instance.name
    with (FOLDER / "journal").open("a") as journal:
        facts = {
            "name": name,
            "pid": os.getpid(),
            "warm": bool(options["start"]),
            "limit": options["time_limit"],
        }
        print(json.dumps(facts | {"job": os.getenv("SLURM_JOB_ID")}), file=journal)
    while (FOLDER / "hold").exists():
        time.sleep(0.05)
    if name.startswith("crash"):
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        os.kill(os.getpid(), signal.SIGSEGV)
    if name.startswith("raise"):
        raise RuntimeError("the [bold]LP[/bold] broke")
    if name.startswith("midway") and not options["start"]:
        with patch("solver.root.pricing.Prices.eliminate", side_effect=RuntimeError("a kernel broke")):
            return real_solve(instance, **options)
    if name.startswith("endless"):
        with runpy.run_path(WAITING)["endless"]():
            return real_solve(instance, **options)
    hoard = []
    while name.startswith("hog") and len(hoard) < 30:
        hoard.append(b"x" * 100_000_000)
        time.sleep(0.1)
    if name.startswith("gate"):
        began, first = time.monotonic(), real_solve(instance, time_limit=1e-9, start=options["start"])
        options["on_checkpoint"](replace(first, status="interrupted"))
        while not (FOLDER / name).exists():
            if (seconds := time.monotonic() - began) > options["time_limit"]:
                return replace(first, status="time_limit", seconds=seconds)
            options["on_progress"](solver.Progress(0.0, 1.0, 0.0))
            time.sleep(0.05)
    return real_solve(instance, **options)


def dask_setup(worker):
    solver.solve = solve
