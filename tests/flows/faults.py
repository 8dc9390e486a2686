"""A Dask worker's preload script. It notes each solve, and makes some misbehave, by their instance's name.

FAULTS names the folder of the journal. A solve of "gate…" reports a first solution, and then waits until a
file of that name appears there, or until its time limit. In one of "midway…" a kernel fails, unless the solve
has a start. One of "endless…" searches for real, and never closes the last of its gap. Every solve waits
before it starts while there is a file called "hold".

While there is a file called "stall", a search gets no further than a few nodes by itself, and a helper that
takes a task for another process notes it in "helpers", and waits. As a script, this file runs `mdrsp` so.
"""

import json
import os
import resource
import runpy
import signal
import sys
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


def stall_trees():
    from solver.search import long_search
    from solver.tree.best_first import Tree

    advance, coordinated = Tree.advance, []

    def stalled(tree):
        if not (FOLDER / "stall").exists():
            return advance(tree)
        if not tree.run.is_helper:
            coordinated[:] = [tree.run]
            return advance(tree) if len(tree.frontier) < 6 else time.sleep(0.05)
        if not any(run.searching for run in coordinated):
            with (FOLDER / "helpers").open("a") as helpers:
                print(json.dumps({"pid": os.getpid(), "job": os.getenv("SLURM_JOB_ID")}), file=helpers)
        while (FOLDER / "stall").exists() and tree.run.searching:
            time.sleep(0.05)
        advance(tree)

    Tree.advance, long_search.SHORTEST_PAUSE = stalled, 0.5


def dask_setup(worker):
    solver.solve = solve
    stall_trees()


if __name__ == "__main__":
    from mdrsp.cli import main

    stall_trees()
    sys.exit(main())
