import math
from collections import Counter

import pytest

from solver import warm_up
from solver.model.variables import LABEL, first_row
from solver.root import rough
from solver.root.exact import ExactRoot
from solver.root.rough_lp import RoughLP
from solver.run import Run
from solver.scip.handler import RingHandler
from solver.tree import solving
from solver.tree.solving import PlainTree


@pytest.fixture
def paths(monkeypatch):
    """Counts how often solves take each of their late paths."""
    warm_up()
    taken = Counter()

    def watch(owner, name, paths_of):
        original = getattr(owner, name)

        def watched(*arguments):
            taken.update(path for path, is_taken in paths_of(*arguments).items() if is_taken)
            return original(*arguments)

        monkeypatch.setattr(owner, name, watched)

    def of_tree(run, profile, heuristic, subproblem):
        everything = len(subproblem.formulation.variables())
        m, n = run.problem.m, run.problem.n
        capped = subproblem.ceiling < math.inf
        return {
            "tree": True,
            "elimination": not capped and len(subproblem.ids) < everything / 2,
            "capped tree": capped,
            "labels in a tree": (subproblem.ids >= first_row(LABEL, m, n) * n).any(),
            "crossings in a tree": len(subproblem.crossings) > 0,
        }

    def of_node(solver, node, *rest):
        return {"doubled tree": node.most_variables > solver._profile.tree_settings.first_variables}

    watch(solving, "branch_and_cut", of_tree)
    watch(PlainTree, "_run_scip", of_node)
    watch(RoughLP, "requiring", lambda *arguments: {"depot split": True})
    watch(RoughLP, "improve", lambda *arguments: {"rough round": True})
    watch(rough, "label_columns", lambda *arguments: {"labels": True})
    watch(ExactRoot, "relax", lambda *arguments: {"simplex": True})
    watch(Run, "refit", lambda run: {"rescaling": getattr(run, "outgrown", False)})
    watch(RingHandler, "consenfops", lambda *arguments: {"pseudo solution": True})
    return taken
