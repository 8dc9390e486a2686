"""A node is plain data: a solver that has seen no other node can go on from its pickle."""

import pickle
from collections import Counter
from dataclasses import replace

import pytest

from solver import solve
from solver.heuristics.primal import heuristic_for
from solver.root.pricing import Prices
from solver.tree.solving import NodeSolver
from tests.solver import shapes
from tests.solver.profiles import WEAK, capped, splitting


@pytest.mark.parametrize("with_scip", [True, False])
def test_each_node_can_be_solved_by_a_new_solver(monkeypatch, with_scip):
    instances = [shape(0, 20).instance() for shape in (shapes.line, shapes.non_metric, shapes.clusters)]
    optima = [solve(instance).objective for instance in instances]
    profile, solve_node, starts = capped(splitting(WEAK), 60), NodeSolver.solve, Counter()

    def solve_elsewhere(old, node, elsewhere):
        sent, run = pickle.dumps(node), old._run
        assert b"solver.run" not in sent and b"highs" not in sent.lower()
        prices, heuristic = Prices(replace(old._model)), heuristic_for(run, profile)
        new = NodeSolver(run, profile, heuristic, prices, with_scip=with_scip)
        starts[type(node.start).__name__] += 1
        return solve_node(new, pickle.loads(sent), elsewhere)

    monkeypatch.setattr(NodeSolver, "solve", solve_elsewhere)
    results = [solve(instance, profile=profile) for instance in instances]
    assert [(r.status, r.objective) for r in results] == [("optimal", pytest.approx(o)) for o in optima]
    assert min(starts["RoughLP"], starts["Relaxation" if with_scip else "Snapshot"]) >= len(instances)
