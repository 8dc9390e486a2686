"""Record a search's tree, and replay it on any number of workers with the coordinator's own task sizes.

A replay keeps each node's time and children. So it leaves out that a shared search finds its incumbents at
other moments, and makes other choices.
"""

import heapq
import time
from collections import defaultdict
from contextlib import contextmanager
from dataclasses import dataclass, field
from unittest.mock import patch

from solver.search.sharing.coordinator import TASK_SECONDS, task_size
from solver.tree.best_first import Tree


@dataclass(order=True)
class Step:
    """The solving of one node."""

    bound: float
    seconds: float = field(default=0.0, compare=False)
    children: list = field(default_factory=list, compare=False)


@contextmanager
def recording():
    """Gives the steps in their order, for each tree."""
    trees, known, advance = defaultdict(list), {}, Tree.advance

    def step_of(node):
        return known.setdefault(id(node), (node, Step(node.bound)))[1]

    def recorded(tree):
        solve = tree.solve

        def timed(node):
            step, started = step_of(node), time.perf_counter()
            del known[id(node)]
            left = solve(node)
            step.seconds = time.perf_counter() - started
            step.children = [step_of(child) for child in left if child.bound < tree.run.cutoff]
            trees[id(tree)].append(step)
            return left

        tree.solve = timed
        advance(tree)
        del tree.solve

    with patch.object(Tree, "advance", recorded):
        yield trees


def longest_path(root):
    """In seconds. No number of workers is quicker."""
    longest, steps = 0.0, [(root, 0.0)]
    while steps:
        step, before = steps.pop()
        longest = max(longest, before + step.seconds)
        steps += [(child, before + step.seconds) for child in step.children]
    return longest


def replay(root, workers, task_cost, ready_after):
    """The seconds for the tree. Only one worker is there before `ready_after`."""
    now, waiting, running, solved, spent = 0.0, [root], [], 1, TASK_SECONDS
    while waiting and now < ready_after:
        step = heapq.heappop(waiting)
        now += step.seconds
        for child in step.children:
            heapq.heappush(waiting, child)
    while waiting or running:
        while waiting and len(running) < workers:
            count, budget = task_size(len(waiting), workers, spent / solved)
            own, seconds, done = [heapq.heappop(waiting) for _ in range(count)], 0.0, 0
            while own and (not done or seconds < budget):
                step = heapq.heappop(own)
                seconds, done = seconds + step.seconds, done + 1
                for child in step.children:
                    heapq.heappush(own, child)
            heapq.heappush(running, (now + task_cost + seconds, seconds, done, own))
        now, seconds, done, left = heapq.heappop(running)
        solved, spent = solved + done, spent + seconds
        for step in left:
            heapq.heappush(waiting, step)
    return now
