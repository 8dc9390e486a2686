"""The variables and the rows that an LP starts with, with depot edges split or as the paper has them."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from solver.jit import Floats, Ints
from solver.model.builder import Cuts, new_cuts
from solver.model.inequality import Inequalities
from solver.model.problem import Problem
from solver.model.rows import expand
from solver.model.variables import (
    ARC,
    DOUBLED,
    EDGE,
    KINDS,
    LABEL,
    LONE,
    RING,
    Columns,
    first_row,
    variable_ids,
)


@dataclass(frozen=True, eq=False)
class Formulation:
    """Everything but the cuts."""

    m: int
    n: int
    is_split: bool
    costs: Floats
    """By variable id, and infinite where there is no variable."""
    equations: Inequalities
    """Written as inequalities, and held with equality."""
    inequalities: Inequalities
    lazy: tuple[str, ...] = ()
    """Families that belong to the formulation, and so are separated under every profile."""
    most_rings: Ints | None = None
    """For each depot, if that is not 1."""

    @property
    def degree_rows(self) -> Ints:
        """Where each site's degree equation stands among the equations, if depot edges are split."""
        customers = 2 * np.arange(self.n - self.m)
        return np.concatenate([2 * len(customers) + np.arange(self.m), customers])

    def variables(self) -> Ints:
        """The ids of all variables there are."""
        return np.flatnonzero(np.isfinite(self.costs))

    def upper_bounds(self, columns: Columns) -> Floats:
        """1, or 2 for an unsplit depot edge."""
        return np.where((columns.kind == EDGE) & (columns.a < self.m) & (not self.is_split), 2.0, 1.0)

    def holds(self, columns: Columns, values: Floats) -> bool:
        """Whether an integer point satisfies the rows."""
        excess = expand(self.equations + self.inequalities, columns).violations(values)
        return bool((excess <= 0).all() and not excess[: len(self.equations)].any())

    def table(self, kind: int) -> Floats:
        """A view of one kind's costs, as a matrix."""
        rows = slice(first_row(kind, self.m, self.n), first_row(kind + 1, self.m, self.n))
        return self.costs.reshape(-1, self.n)[rows]


def split_formulation(
    problem: Problem, allowed: Problem | None = None, lone_rings: bool = True, is_constrained: bool = False
) -> Formulation:
    """x_rj = u_rj + 2 w_rj, with z_r for a depot's ordinary ring.

    A link that `allowed` makes infinite has no variable. Each customer keeps one arc to a depot all the same,
    at the problem's own cost, as the artificial column that keeps a priced LP feasible.
    """
    m, n, allowed = problem.m, problem.n, allowed or problem
    model = shared_formulation(allowed, is_split=True)
    if lone_rings:
        model.table(LONE)[:, m:] = 2 * allowed.routing[:m, m:]
    model.table(RING)[:, 0] = 0
    model.table(LABEL)[:, m:] = 0
    # An arc to a customer is of use only if it beats the cheapest depot, which is always open.
    arcs, customers = model.table(ARC), np.arange(m, n)
    home = problem.assignment[m:, :m].argmin(axis=1)
    home_cost = problem.assignment[customers, home]
    if not is_constrained:
        arcs[m:][arcs[m:] >= home_cost[:, None]] = np.inf
    arcs[customers, home], arcs[customers, customers] = home_cost, 0
    equations, inequalities = new_cuts(m), new_cuts(m)
    for r in range(m):
        equations.crossing(1, [r])
        equations.has_ring(-2, r)
        equations.at_most(0)
        inequalities.has_ring(1, r)
        inequalities.lone_rings_from(1, [r], range(m, n))
        inequalities.at_most(1)
    return replace(
        model,
        equations=model.equations + Inequalities(equations.written()),
        inequalities=Inequalities(inequalities.written()),
    )


def paper_formulation(
    problem: Problem, allowed: Problem | None = None, lone_rings: bool = True, is_constrained: bool = False
) -> Formulation:
    """(1)–(3) and (7)–(11) with (16).

    These allow several rings at one depot, and paths depot–customer–depot. Where a shortcut past a depot
    never costs more, and no constraint could object, both are repaired afterwards for nothing. Otherwise
    extra rows forbid them. A two-path is the midpoint of two lone rings, so no row in x alone can, and a
    binary marks each x_rj = 2. With those rows and no such binary, there is no lone ring.
    """
    m, n, c = problem.m, problem.n, problem.routing
    model = shared_formulation(allowed or problem, is_split=False)
    rows = new_cuts(m)
    for r, j in product(range(m), range(m, n)):
        rows.edge(1, r, j)
        rows.on_ring(-2, j)
        rows.at_most(0)
    if not lone_rings:
        _forbid_shortcuts(rows, m, n)
    elif is_constrained or not all(
        (c[m:, m:] <= (c[r, m:, None] + c[r, m:]) * (1 + 1e-14)).all() for r in range(m)
    ):
        model.table(DOUBLED)[:, m:] = 0
        _forbid_shortcuts(rows, m, n)
    return replace(model, inequalities=Inequalities(rows.written()))


def _forbid_shortcuts(rows: Cuts, m: int, n: int) -> None:
    for r in range(m):
        rows.crossing(1, [r])
        rows.at_most(2)
    for j in range(m, n):
        for r in range(m):
            rows.doubled(2, r, j)
            rows.edge(-1, r, j)
            rows.at_most(0)
        rows.edges(1, range(m), [j])
        for r in range(m):
            rows.doubled(-1, r, j)
        rows.on_ring(-1, j)
        rows.at_most(0)


def shared_formulation(problem: Problem, is_split: bool) -> Formulation:
    """The edges, the arcs, and the equations (2) and (3)."""
    m, n = problem.m, problem.n
    costs = np.full(first_row(KINDS, m, n) * n, np.inf)
    model = Formulation(
        m, n, is_split, costs, Inequalities(), Inequalities(), ("two_path",) if is_split else ()
    )
    model.table(EDGE)[:, m:] = np.where(np.tri(n, dtype=bool), np.inf, problem.routing)[:, m:]
    model.table(ARC)[m:] = problem.assignment[m:]
    equations = new_cuts(m)
    for i in range(m, n):
        equations.crossing(1, [i])
        equations.lone_rings(2, [i])
        equations.on_ring(-2, i)
        equations.at_most(0)
        equations.served_outside(1, i, [])
        equations.at_most(1)
    return replace(model, equations=Inequalities(equations.written()))


def solution_variables(problem: Problem, succ: Ints) -> Ints:
    """The ids of the variables that are 1 in a solution, with split depot edges."""
    m, n = problem.m, problem.n
    ids = [variable_ids(ARC, np.arange(m, n), problem.servers(succ)[m:], m, n)]
    for ring in problem.rings(succ):
        if len(ring) == 2:
            ids.append(variable_ids(LONE, ring[0], ring[1], m, n))
        else:
            ids += [
                variable_ids(EDGE, np.array(ring), np.roll(ring, 1), m, n),
                variable_ids(RING, ring[0], 0, m, n),
            ]
    return np.concatenate(ids)


def decode(problem: Problem, columns: Columns, values: Floats) -> tuple[list[list[int]], dict[int, int]]:
    """The rings and spokes at an integer point that violates no cut. Rings that share a depot are joined."""
    m = problem.m
    neighbours: list[list[int]] = [[] for _ in range(problem.n)]
    for k in np.flatnonzero((values > 0.5) & ((columns.kind == EDGE) | (columns.kind == LONE))):
        a, b = int(columns.a[k]), int(columns.b[k])
        for _ in range(2 if columns.kind[k] == LONE else round(values[k])):
            neighbours[a].append(b)
            neighbours[b].append(a)
    rings = [[depot] for depot in range(m)]
    for depot in range(m):
        while neighbours[depot]:
            path = [depot]
            while len(path) == 1 or path[-1] >= m:
                path.append(neighbours[path[-1]].pop())
                neighbours[path[-1]].remove(path[-2])
            if path[-1] != depot and len(path) > 3:
                raise RuntimeError(f"the cuts let a path between two depots pass: sites {path}")
            rings[min(depot, path[-1], key=lambda end: problem.routing[end, path[1]])] += path[1:-1]
    if any(neighbours):
        raise RuntimeError("the cuts let a ring without a depot pass")
    spokes = (values > 0.5) & (columns.kind == ARC) & (columns.a != columns.b)
    return rings, dict(zip(columns.a[spokes].tolist(), columns.b[spokes].tolist(), strict=True))
