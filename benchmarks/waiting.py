"""A Dask worker's preload script: each solve only waits, so that many workers fit on a few cores."""

import time
from dataclasses import replace

import solver

SECONDS = 5.0
real_solve = solver.solve


def solve(instance, **_):
    began = time.monotonic()
    first = real_solve(instance, time_limit=1e-9)
    time.sleep(SECONDS)
    return replace(first, seconds=time.monotonic() - began)


def dask_setup(worker):
    solver.solve = solve
