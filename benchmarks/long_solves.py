"""The parts of the solver's benchmark that keep a search, or share it. They run in this process."""

import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path
from statistics import geometric_mean, mean, median
from unittest.mock import patch

from benchmarks import limited_sets, sets
from benchmarks.parts import cap, few, has_outside_data

PLAIN = ("u1060", 5), ("vm1084", 3), ("vm1084", 5)


def _cases():
    limited = {case.label: case for case in (*limited_sets.ring_stars(False), *limited_sets.routing())}
    return [
        *(case for name, depots in PLAIN for case in sets.tsplib([name], depots, [3])),
        limited["B45"],
        limited["B-n68-k9"],
        limited["A44"],
    ]


def sharing(record, options):
    if not has_outside_data():
        return
    from benchmarks.replay import longest_path, recording, replay
    from solver import solve, warm_up

    warm_up(limits=True)
    limit, gains = cap(options, 600, 15), []
    for case in few(_cases(), options, 3):
        with recording() as trees:
            alone = solve(instance := case.build(), time_limit=limit)
        shared, ready_after, task_cost = _on_two_workers(instance, limit)
        if max(alone.bound, shared.bound) > min(alone.objective, shared.objective) * (1 + 1e-9):
            raise SystemExit(f"{case.label}: {alone} contradicts {shared}")
        steps = max(trees.values(), key=lambda steps: sum(step.seconds for step in steps))
        before = alone.seconds - sum(step.seconds for step in steps)
        replays = [before + replay(steps[0], n, task_cost, ready_after - before) for n in (2, 16, 64)]
        gains.append([alone.seconds / s for s in (shared.seconds, *replays, before + longest_path(steps[0]))])
        print(
            f"{case.label}: {alone.status} in {alone.seconds:.0f} s and {alone.nodes} nodes; on two workers "
            f"{shared.status} in {shared.seconds:.0f} s and {shared.nodes} nodes, with help from "
            f"{ready_after:.1f} s on and {1000 * task_cost:.0f} ms for a task. {_gains(gains[-1])}"
        )
    print(f"In the geometric mean: {_gains(map(geometric_mean, zip(*gains, strict=True)))}")


def _gains(gains):
    text = "{:.2f} times sooner; replayed {:.2f} on 2, {:.1f} on 16 and {:.1f} on 64; at most {:.1f}"
    return text.format(*gains)


def _on_two_workers(instance, limit):
    """The result, when the other worker was ready, and a task's mean time beyond that of its nodes."""
    from flows.single.workers import open_team
    from solver import solve
    from solver.search.state.packing import unpack

    trips, ready = [], []
    with open_team(instance, 2, None, None, None, print) as start_team:
        team = start_team()

        def timed(task, submit=team.submit):
            started, future = time.perf_counter(), submit(task)
            future.add_done_callback(lambda _: trips.append((time.perf_counter() - started, future.result())))
            return future

        team.submit = timed
        watch = lambda now: ready.append(now.seconds) if team.size else None  # noqa: E731
        result = solve(instance, time_limit=limit, on_progress=watch, _team=team)
    costs = [seconds - sum(unpack(answer).stage_seconds.values()) for seconds, answer in trips if answer]
    return result, min(ready, default=result.seconds), mean(costs or [0.0])


def keeping(record, options):
    """Storing includes the durable write."""
    if not has_outside_data():
        return
    from reports import Store
    from solver import solve, warm_up
    from solver.outside import Keeper
    from solver.search.long_search import LongSearch

    warm_up(limits=True)
    hard = {case.label: case for case in limited_sets.ring_stars(False)}["B44"]
    for case in (*sets.tsplib(["vm1084"], 5, [3]), hard):
        stores, sizes = [], []

        def timed(search, store=LongSearch.store, stores=stores):
            started = time.perf_counter()
            store(search)
            stores.append((started, time.perf_counter()))

        with tempfile.TemporaryDirectory() as folder, patch.object(LongSearch, "store", timed):
            put = lambda tree, sizes=sizes: (sizes.append(len(tree)), Store(folder).put_tree("key", tree))  # noqa: E731
            result = solve(case.build(), time_limit=cap(options, 120, 25), _keeper=Keeper(None, put, print))
        share = sum(end - start for start, end in stores) / result.seconds
        pause = max((b[1] - a[1] for a, b in pairwise(stores)), default=0.0)
        print(
            f"{case.label}: {len(stores)} stores take {share:.2%} of {result.seconds:.0f} s, at most "
            f"{pause:.0f} s apart. The largest has {max(sizes, default=0) / 1e6:.1f} MB"
        )


def short_shared(record, options):
    """From the shell. The second solve is just long enough to start a cluster that it cannot use."""
    if not has_outside_data():
        return
    program = Path(sys.executable).with_name("mdrsp")
    for name, alpha in (("eil101", "7"), ("pr299", "7")):
        command = [program, "solve", sets.tsplib_file(name), "--depots", "5", "--seed", "1", "--alpha", alpha]
        seconds = [[], []]
        for _ in range(3):
            for times, more in zip(seconds, ([], ["--workers", "2"]), strict=True):
                started = time.perf_counter()
                subprocess.run([*command, *more], check=True, capture_output=True)
                times.append(time.perf_counter() - started)
        print(f"{name}: {median(seconds[0]):.2f} s, and {median(seconds[1]):.2f} s with --workers 2")


PARTS = sharing, keeping, short_shared
