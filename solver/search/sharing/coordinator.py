"""Lend a tree's nodes to helpers, and take in what they make of them.

A node leaves the frontier only for the answer that covers it, so a task that is lost costs only its time.
"""

import threading
import time
import uuid
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any

from solver.outside import Team
from solver.proof.record import Proof
from solver.search.sharing.helper import Helper
from solver.search.sharing.tasks import Answer, Brief, Task
from solver.search.state.packing import pack, unpack
from solver.tree.best_first import Tree

TASK_SECONDS, _SECONDS_PER_HELPER = 1.0, 0.05
"""A longer task leaves its worker idle less often, and strays further from the lowest bound. The second
keeps the coordinator at no more than 20 tasks a second."""
_MOST_NODES = 32
"""In one task."""
_TICK_SECONDS = 0.1


def task_size(waiting: int, helpers: int, node_seconds: float) -> tuple[int, float]:
    """The nodes and the seconds of the next task. While nodes are scarce, a task returns after one."""
    if waiting <= helpers:
        return 1, 0.0
    seconds = max(TASK_SECONDS, _SECONDS_PER_HELPER * helpers)
    return max(1, min(int(seconds / max(node_seconds, 1e-9)), waiting // (2 * helpers), _MOST_NODES)), seconds


class Coordinator:
    """It solves no node itself. `own` is the helper in this process, which works in another thread."""

    def __init__(self, tree: Tree[Any], proof: Proof | None, brief: Brief, team: Team, own: Helper) -> None:
        self._tree, self._run, self._proof, self._team, self._own = tree, tree.run, proof, team, own
        self._name, self._brief = uuid.uuid4().hex, pack(brief)
        self._lent = tree.frontier.lent
        self._own_task: Future[bytes | None] | None = None
        self._solved, self._seconds = 1, TASK_SECONDS
        self._clocks = self._run.seconds, time.thread_time()

    def work(self, goes_on: Callable[[], bool], after_each_step: Callable[[], None]) -> None:
        """Until the run ends its search, or the condition fails and all tasks are back."""
        run = self._run
        while run.searching and ((is_open := goes_on()) or self._lent):
            if is_open:
                self._hand_out()
            for future in wait(list(self._lent), _TICK_SECONDS, FIRST_COMPLETED).done:
                self._take_back(future)
            self._exchange()
            self._count_time()
            run.prove(self._tree.bound)
            after_each_step()

    def _hand_out(self) -> None:
        frontier, others = self._tree.frontier, self._team.size
        works_here = self._team.includes_caller or not others
        helpers = others + works_here
        if frontier and works_here and self._own_task is None:
            self._own_task = self._lend(helpers, self._submit_here)
        while frontier and len(self._lent.keys() - {self._own_task}) < others:
            self._lend(helpers, self._team.submit)
        self._run.workers = max(self._run.workers, len(self._lent))

    def _lend(self, helpers: int, submit: Callable[[bytes], Future[bytes | None]]) -> Future[bytes | None]:
        frontier, proof = self._tree.frontier, self._proof
        count, seconds = task_size(len(frontier), helpers, self._seconds / self._solved)
        is_full, nodes = frontier.is_full, [frontier.pop() for _ in range(count)]
        cases, size = ([proof.case_at(node.path) for node in nodes], proof.pool.size) if proof else ([], 0)
        future = submit(
            pack(Task(self._name, self._brief, nodes, seconds, is_full, self._run.incumbent, cases, size))
        )
        self._lent[future] = nodes
        return future

    def _submit_here(self, task: bytes) -> Future[bytes | None]:
        future = Future[bytes | None]()

        def work() -> None:
            try:
                future.set_result(self._own.work(task))
            except BaseException as error:
                future.set_exception(error)

        threading.Thread(target=work, name="mdrsp-helper", daemon=True).start()
        return future

    def _take_back(self, future: Future[bytes | None]) -> None:
        packed, run, tree = future.result(), self._run, self._tree
        self._own_task = None if future is self._own_task else self._own_task
        nodes = self._lent.pop(future)
        if packed is None:
            tree.add(nodes)
            return
        answer: Answer = unpack(packed)
        if answer.incumbent is not None:
            run.offer(answer.incumbent)
        if proof := self._proof:
            for node, case in zip(nodes, answer.cases, strict=True):
                proof.graft(node.path, case)
            proof.cutoff = min(proof.cutoff, answer.proof_cutoff)
            proof.pool.size += answer.proof_growth
            if not answer.certifying:
                run.stop_certifying()
        tree.add(answer.nodes)
        self._count(answer)

    def _count(self, answer: Answer) -> None:
        run = self._run
        self._tree.solved += answer.solved
        self._solved, self._seconds = self._solved + answer.solved, self._seconds + answer.seconds
        run.nodes += answer.made
        run.work += answer.work
        run.seconds_elsewhere += answer.seconds
        run.cuts.update(answer.cuts)
        for sums, more in ((run.cut_seconds, answer.cut_seconds), (run.stage_seconds, answer.stage_seconds)):
            for name, seconds in more.items():
                sums[name] += seconds

    def _exchange(self) -> None:
        """So that an incumbent need not wait for the end of a long node."""
        best = pack((self._name, self._run.incumbent, self._run.objective))
        for found in filter(None, [self._own.exchange(best), *self._team.exchange(best)]):
            name, solution = unpack(found)
            if name == self._name:
                self._run.offer(solution)

    def _count_time(self) -> None:
        """This thread's waiting is no processor time."""
        (wall, own), self._clocks = self._clocks, (self._run.seconds, time.thread_time())
        self._run.seconds_elsewhere += self._clocks[1] - own - (self._clocks[0] - wall)
