"""Call each kernel that only protected rings need, on a triangle of streets."""

import math
import time

import numpy as np

from instances import Instance
from instances.internal import ProtectedModel, Streets
from solver.limited.model.limits import limits_of
from solver.profiles import Profile
from solver.protected.heuristic.search import StreetSearch
from solver.protected.run import ProtectedRun
from solver.protected.separation import Separation


def call_each_kernel() -> None:
    """A depot and a customer stand at two of its corners."""
    corners, sides = np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]), np.array([[0, 1], [0, 2], [1, 2]])
    streets = Streets(corners, sides, np.ones(3), np.ones(3), np.arange(2), np.zeros(2), is_protected=True)
    instance = Instance("triangle", ("a",), ("b",), 1 - np.eye(2), 9 - 9 * np.eye(2), streets=streets)
    run = ProtectedRun(ProtectedModel(instance), time.perf_counter(), math.inf, 0.0)
    Separation(run).at(np.zeros(len(run.model.costs) + 1))
    StreetSearch(run, limits_of(instance), Profile.named("fast")).at_start()
