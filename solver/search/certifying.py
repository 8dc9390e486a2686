"""The search of `fast`, with each of its steps kept for a certificate, and our own branching for SCIP's."""

from dataclasses import replace

import numpy as np

from solver.cuts import FAMILIES
from solver.heuristics.primal import Heuristic
from solver.model.depot_use import Use, rows
from solver.model.formulation import split_formulation
from solver.profiles import Profile
from solver.proof.prices import ProvingPrices
from solver.proof.record import LARGEST_PROOF, Case, Proof
from solver.root.exact import Relaxation
from solver.root.exact_lp import Snapshot
from solver.run import Run
from solver.tree.node import Node
from solver.tree.solving import PlainTree


class CertifyingTree(PlainTree):
    """Its prices write into the node's case of the proof, and it splits that case as the node is split."""

    writes_proof = True

    def __init__(self, run: Run, profile: Profile, heuristic: Heuristic, proof: Proof) -> None:
        model = split_formulation(run.problem, run.allowed, run.lone_rings)
        self._proof, self._proving = proof, ProvingPrices(run, model, proof)
        profile = replace(profile, cuts=tuple(name for name in profile.cuts if FAMILIES[name].witnesses))
        super().__init__(run, profile, heuristic, self._proving)
        self.branching.pool, self._scip_until = proof.pool, 0.0

    def solve(self, node: Node) -> list[Node]:
        """If the proof cannot be finished, the run goes on without."""
        is_too_large = isinstance(node.start, Snapshot) and self._proof.pool.size > LARGEST_PROOF
        if is_too_large or isinstance(node.start, Relaxation):
            self.run.stop_certifying()
            return [node]
        self._proving.case = case = self._proof.case_at(node.path)
        left = super().solve(node)
        case.best = self._proof.packed(case.best)
        if left and left[0].depots != node.depots:
            self._split_on_depot(case, left[0].depots[-1][0])
        elif left and left[0].branches != node.branches:
            self._proof.split(case, left[0].branches[-1].witness, [child.branches[-1].row for child in left])
        return left

    def _split_on_depot(self, case: Case, depot: int) -> None:
        model, uses = self._model, tuple((depot, use) for use in Use)
        children = self._proof.split(case, ("depot", depot), rows(uses, model).as_bytes())
        if not self.run.lone_rings:  # no node stands for that case, and its row alone closes it
            self._proving.case, own = children[Use.LONE], model.equations + model.inequalities
            duals = np.append(np.zeros(len(own)), -2 * self.run.objective)
            self._proving.update(own + rows(((depot, Use.LONE),), model), duals)
