"""A process's part in a search that another one coordinates."""

import math
import secrets
import threading
import time
from typing import Any

from instances import Instance
from solver.base_run import BaseRun
from solver.proof.record import Proof
from solver.search.prepare import prepare
from solver.search.request import Request
from solver.search.sharing.tasks import Answer, Brief, Task
from solver.search.state.capture import restore
from solver.search.state.packing import pack, unpack
from solver.tree.best_first import Tree


class Helper:
    """It keeps its own copy of the run and the tree from one task to the next."""

    _tree: Tree[Any]
    _proof: Proof | None

    def __init__(self, instance: Instance) -> None:
        self._instance, self._is_stopped, self._busy = instance, False, threading.Lock()
        self._current: tuple[str, BaseRun] | None = None

    def work(self, packed: bytes) -> bytes | None:
        """A task's answer, or None after `stop`."""
        with self._busy:
            started = time.thread_time()
            task: Task = unpack(packed)
            if self._current is None or self._current[0] != task.name:
                self._join(task.name, unpack(task.brief))
            return None if self._is_stopped else pack(self._answer(task, started))

    def exchange(self, incumbent: bytes) -> bytes | None:
        """From any thread: take the coordinator's incumbent, and return this one's if that is cheaper."""
        name, solution, cost = unpack(incumbent)
        if (current := self._current) is None or current[0] != name:
            return None
        run = current[1]
        if cost < run.objective:
            run.heard.append(solution)
        return pack((name, run.incumbent)) if run.objective < cost else None

    def stop(self) -> None:
        """From any thread, and for good."""
        self._is_stopped = True
        if current := self._current:
            current[1].stop("interrupted")

    def _join(self, name: str, brief: Brief) -> None:
        """With a seed of its own, so that the helpers' local searches differ."""
        profile = brief.profile.variant("helper", heuristic_settings={"seed": secrets.randbits(32)})
        search = prepare(
            Request(self._instance, profile, time.perf_counter(), math.inf, 0.0, None, brief.state.certify)
        )
        forest, proof = restore(search, brief.state)
        search.run.is_helper = True
        self._tree, self._current = forest.trees[brief.tree], (name, search.run)
        self._proof = proof if self._tree.writes_proof else None

    def _answer(self, task: Task, started: float) -> Answer:
        tree, run, proof = self._tree, self._tree.run, self._proof
        for counts in (run.cuts, run.cut_seconds, run.stage_seconds):
            counts.clear()
        if task.incumbent is not None:
            run.offer(task.incumbent)
        if proof:
            proof.starts = {node.path: case for node, case in zip(task.nodes, task.cases, strict=True)}
            proof.pool.clear(task.proof_size)
        tree.restart_from(task.nodes, task.is_depth_first)
        solved, nodes, work, end = tree.solved, run.nodes, run.work, run.seconds + task.seconds
        while run.searching and tree.frontier and (tree.solved == solved or run.seconds < end):
            tree.advance()
        return Answer(
            tree.frontier.nodes(),
            run.incumbent,
            tree.solved - solved,
            run.nodes - nodes,
            run.work - work,
            time.thread_time() - started,
            dict(run.cuts),
            dict(run.cut_seconds),
            dict(run.stage_seconds),
            run.certifying,
            task.cases,
            proof.cutoff if proof else math.inf,
            proof.pool.size - task.proof_size if proof else 0,
        )
