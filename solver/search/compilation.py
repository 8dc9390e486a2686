"""Compile every kernel, or load it from numba's cache, before any clock starts."""

from functools import cache

import numpy as np

from solver.cuts import FAMILIES, pair
from solver.heuristics.rounding import round_edges
from solver.heuristics.search import search
from solver.heuristics.state import lay_out
from solver.model.formulation import split_formulation
from solver.model.point import support
from solver.model.problem import Problem
from solver.model.rows import expand, sparsify
from solver.model.variables import index_columns
from solver.root.pricing import attractive, price


@cache
def compile_kernels() -> None:
    """Call each kernel once, on a problem of one depot and one customer."""
    m, n = 1, 2
    problem = Problem.of(m, np.ones((n, n)), np.ones((n, n)))
    model = split_formulation(problem)
    columns = index_columns(model.variables(), m, n)
    values, halt = np.zeros(len(columns.ids)), np.zeros(1, np.bool_)
    start = round_edges(columns, values, np.random.default_rng(0))
    search(lay_out(problem), start, 0, 0.0, 0, halt)
    for separate in FAMILIES.values():
        separate(support(columns, values, problem.near, halt))
    pair.for_arcs(columns.ids, m, n)
    expand(sparsify(model.equations, columns, True), columns)
    reduced = np.empty_like(model.costs)
    price(model, [], np.empty(0), reduced)
    attractive(reduced, np.zeros(len(reduced), np.bool_), n, 1, 0.0)
