"""The search of `fast`, with each of its steps kept for a certificate and a tree of its own for SCIP's."""

from dataclasses import replace

import numpy as np

from solver.heuristics.primal import Heuristic
from solver.model.depot_use import Decisions, Use, rows
from solver.model.formulation import split_formulation
from solver.profiles import Profile
from solver.proof.prices import ProvingPrices
from solver.proof.record import Node, Proof
from solver.proof.tree import Case, NoProof, ProofTree
from solver.proof.witnesses import CERTIFIED
from solver.root.exact import Relaxation
from solver.root.rough_lp import RoughLP
from solver.run import Run
from solver.search.fast import Part, Search, explore

_LARGEST_PROOF = 1 << 30
"""In bytes of memory. A larger tree would risk the solve for a certificate that few could verify."""


class _CertifyingSearch(Search):
    def __init__(self, run: Run, profile: Profile, heuristic: Heuristic, proof: Proof) -> None:
        model = split_formulation(run.problem, run.allowed, run.lone_rings)
        self._proof, self._proving = proof, ProvingPrices(run, model, proof)
        profile = replace(profile, cuts=tuple(family for family in profile.cuts if family in CERTIFIED))
        super().__init__(run, profile, heuristic, self._proving)
        self._tree = ProofTree(run, self._proving, proof, self._families, heuristic)
        self._nodes: dict[Decisions, Node] = {(): proof.root}

    def relax(self, part: Part, lp: RoughLP, elsewhere: float) -> list[Part]:
        self._proving.node = node = self._nodes[part.decisions]
        parts = super().relax(part, lp, elsewhere)
        node.best = self._proof.packed(node.best)
        left = parts[0]
        if left.decisions != part.decisions:
            self._split(part.decisions, left.decisions[-1][0])
        elif isinstance(left.start, Relaxation) and left.bound < self._run.cutoff and self._run.searching:
            if left.start.snapshot is None:
                raise NoProof
            return [replace(left, start=self._tree.case(node, left.start.snapshot))]
        return parts

    def search_tree(self, part: Part, elsewhere: float) -> list[Part]:
        assert isinstance(part.start, Case)
        if self._proof.size > _LARGEST_PROOF:
            raise NoProof
        cases = self._tree.expand(part.start, part.decisions)
        return [Part(case.node.best.bound, part.decisions, case) for case in cases]

    def _split(self, decisions: Decisions, depot: int) -> None:
        model, uses = self._model, tuple((depot, use) for use in Use)
        children = self._proof.split(self._nodes[decisions], ("depot", depot), rows(uses, model))
        self._nodes.update({(*decisions, use): child for use, child in zip(uses, children, strict=True)})
        if not self._run.lone_rings:  # no part stands for that case, and its row alone closes it
            self._proving.node, own = children[Use.LONE], model.equations + model.inequalities
            duals = np.append(np.zeros(len(own)), -2 * self._run.objective)
            self._proving.update(own + rows(((depot, Use.LONE),), model), duals)


def search_certifying(run: Run, profile: Profile, heuristic: Heuristic, proof: Proof) -> None:
    """Work on a new proof. If it cannot be finished, the run goes on without."""
    try:
        with run.stage("root"):
            search = _CertifyingSearch(run, profile, heuristic, proof)
        explore(run, search)
    except NoProof:
        run.stop_certifying()
