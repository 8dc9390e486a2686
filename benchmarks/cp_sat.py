"""The OR-Tools baseline: one optional-node circuit for each depot, on one thread.

OR-Tools bundles a HiGHS of its own that clashes with highspy's, so this never shares a process with the
solver.
"""

import numpy as np
from ortools.sat.python import cp_model

SCALE = 10_000  # CP-SAT takes whole costs


def solve_cp_sat(instance, time_limit):
    """Whether the optimum was proven, the objective and the bound."""
    m, n = len(instance.depot_ids), len(instance.ids)
    c, d = (np.rint(SCALE * costs).astype(int) for costs in (instance.routing_cost, instance.assignment_cost))
    customers = range(m, n)
    model = cp_model.CpModel()
    variables, costs = [], []

    def priced(cost):
        variables.append(model.new_bool_var(""))
        costs.append(int(cost))
        return variables[-1]

    visits = {i: [] for i in customers}
    for depot in range(m):
        sites = [depot, *customers]
        arcs = [(a, b, priced(c[i, j])) for a, i in enumerate(sites) for b, j in enumerate(sites) if a != b]
        skipped = [model.new_bool_var("") for _ in sites]
        model.add_circuit(arcs + [(a, a, literal) for a, literal in enumerate(skipped)])
        for i, literal in zip(customers, skipped[1:], strict=True):
            model.add_implication(skipped[0], literal)
            visits[i].append(~literal)
    assigned = {i: model.new_bool_var("") for i in customers}
    for i in customers:
        model.add_exactly_one([assigned[i], *visits[i]])
        home = d[i, :m].min()
        options = [priced(home)]
        for j in customers:
            if j != i and d[i, j] < home:  # the same arcs that `fast` keeps
                options.append(priced(d[i, j]))
                model.add_implication(options[-1], ~assigned[j])
        model.add_exactly_one([~assigned[i], *options])
    model.minimize(cp_model.LinearExpr.weighted_sum(variables, costs))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2  # without it, one thread separates no sub-tour cuts
    solver.parameters.max_time_in_seconds = time_limit
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    objective = solver.objective_value / SCALE if found else float("inf")
    return status == cp_model.OPTIMAL, objective, solver.best_objective_bound / SCALE
