"""Compile every kernel, or load it from numba's cache, before any clock starts."""

import gc
from functools import cache
from importlib import import_module

import numpy as np

from solver.cuts import FAMILIES
from solver.cuts.separation import cuts_for_columns
from solver.heuristics.costs import lay_out
from solver.heuristics.rounding import round_edges
from solver.heuristics.search import search
from solver.model.formulation import split_formulation
from solver.model.point import support
from solver.model.problem import Problem
from solver.model.rows import expand, sparsify
from solver.model.variables import index_columns
from solver.root.pricing import Prices
from solver.root.rough_lp import RoughLP
from solver.run import Run

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


@cache
def compile_kernels(limits: bool = False, protected: bool = False) -> None:
    """Those of the plain problem, the further ones for ring limits, or those for protected rings.

    Compiling makes millions of small objects, so the garbage collector runs less often meanwhile.
    """
    thresholds = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        if limits or protected:
            import_module(f"solver.{'protected' if protected else 'limited'}.compilation").call_each_kernel()
        else:
            _call_each_kernel()
    finally:
        gc.set_threshold(*thresholds)


def _call_each_kernel() -> None:
    """On a problem of one depot and one customer."""
    m, n = 1, 2
    problem = Problem.of(m, np.ones((n, n)), np.ones((n, n)))
    model = split_formulation(problem)
    columns = index_columns(model.variables(), m, n)
    values, halt = np.zeros(len(columns.ids)), np.zeros(1, np.bool_)
    start = round_edges(columns, values, np.random.default_rng(0))
    search(lay_out(problem), start, 0, 0.0, 0, halt)
    run = Run(problem, 0.0, 1.0, 0.0)
    for family in FAMILIES.values():
        family.separator.separate(support(columns, values, problem.near, halt))
        cuts_for_columns(run, [family], columns.ids)
    expand(sparsify(model.equations, columns, True), columns)
    prices = Prices(model)
    prices.update(model.equations, np.ones(len(model.equations)))
    prices.attractive(columns.ids, 1, 0.0)
    prices.survivors(0.0)
    RoughLP(model, columns.ids, values).improve(run, model, 1)
