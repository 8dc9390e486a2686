"""Which variables the root's LPs start with, and which they must keep."""

import numpy as np

from solver.jit import Flags, Floats, Ints
from solver.model.formulation import Formulation, solution_variables
from solver.model.inequality import Inequalities
from solver.model.problem import Problem
from solver.model.rows import expand
from solver.model.variables import ARC, EDGE, LABEL, RING, Columns, index_columns, variable_ids
from solver.run import Run

# A larger first LP saves rounds of pricing, and makes each round slower.
_FEWEST_FIRST_SERVERS = 4
_MOST_FIRST_SERVERS = 40


def first_columns(run: Run, model: Formulation, neighbours: int) -> Ints:
    """Short edges and arcs, the incumbent, and the depot arcs, which keep every LP feasible."""
    m, n, problem = model.m, model.n, run.problem
    sites, customers = np.arange(n), np.arange(m, n)
    paid = problem.assignment[sites, problem.servers(run.incumbent)]
    reach = paid + paid.mean()
    servers = problem.ranked_servers[:, :_MOST_FIRST_SERVERS]
    within = np.take_along_axis(problem.assignment, servers, axis=1) <= reach[:, None]
    within[:, :_FEWEST_FIRST_SERVERS] = True
    parts = [
        variable_ids(EDGE, sites[:, None], problem.near[:, : neighbours + 1], m, n).ravel(),
        variable_ids(ARC, sites[:, None], servers, m, n)[within],
        variable_ids(ARC, customers[:, None], np.arange(m), m, n).ravel(),
        variable_ids(ARC, customers, customers, m, n),
        variable_ids(RING, np.arange(m), 0, m, n),
        solution_variables(problem, run.incumbent),
    ]
    ids = np.unique(np.concatenate(parts))
    return ids[np.isfinite(model.costs[ids])]


def label_columns(problem: Problem, succ: Ints) -> tuple[Ints, Floats]:
    """All labels, with their values in this solution."""
    m, n = problem.m, problem.n
    depots, ring = np.arange(m)[:, None], np.full(n, -1)
    for depot, *customers in problem.rings(succ):
        ring[customers] = depot if len(customers) > 1 else -1
    values = ring[problem.servers(succ)[m:]] == depots
    return variable_ids(LABEL, depots, np.arange(m, n), m, n).ravel(), values.ravel() * 1.0


def is_essential(columns: Columns) -> Flags:
    """The depot arcs keep an LP feasible. Loops and z are too few, and in too many rows, to drop."""
    return (columns.kind == RING) | (columns.kind == ARC) & (
        (columns.b < columns.m) | (columns.a == columns.b)
    )


def without_idle_labels(columns: Columns, cuts: Inequalities) -> Flags:
    """All columns but the labels that none of these cuts rewards, which may as well be 0."""
    kept = columns.kind != LABEL
    labels = np.flatnonzero(~kept)
    rows = expand(cuts, index_columns(columns.ids[labels], columns.m, columns.n))
    kept[labels[rows.column[rows.value < 0]]] = True
    return kept
