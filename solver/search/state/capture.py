"""Take a search's state between two nodes, and set up the same search from it."""

import hashlib
from dataclasses import dataclass, replace
from typing import Any

from solver.base_run import BaseRun
from solver.jit import Floats
from solver.model.witness import Witness
from solver.proof.record import Case, Proof
from solver.search.request import Search
from solver.tree.best_first import Forest


class OtherUnits(Exception):
    """The state's numbers mean something else here."""


@dataclass(frozen=True, eq=False)
class TreeState:
    """The fields of a `Tree`."""

    nodes: list[Any]
    solved: int
    first_start: Any
    rates: dict[Witness, Floats]


@dataclass(frozen=True, eq=False)
class ProofState:
    """The fields of a `Proof` that its search has changed."""

    root: Case
    cutoff: float
    size: int


@dataclass(frozen=True, eq=False)
class State:
    """Nodes hold only for these working units, and only together with an incumbent that is as good."""

    certify: bool
    """As in the `Request`. It decides how the sites are numbered."""
    certifying: bool
    fitted_to: Any
    units: str
    """A digest of the working costs."""
    incumbent: Any
    bound: float
    root_bound: float | None
    work: float
    notes: Any
    trees: tuple[TreeState, ...]
    proof: ProofState | None

    def without_nodes(self) -> "State":
        """What a helper needs besides its tasks."""
        trees = tuple(replace(tree, nodes=[], first_start=None) for tree in self.trees)
        proof = self.proof and replace(self.proof, root=Case((), self.proof.root.best))
        return replace(self, trees=trees, proof=proof)


def capture(search: Search, certify: bool, forest: Forest, proof: Proof | None) -> State:
    """It shares the search's objects, so it must be packed before that goes on."""
    run = search.run
    trees = (TreeState(t.frontier.nodes(), t.solved, t.first_start, t.chooser.rates) for t in forest.trees)
    return State(
        certify,
        run.certifying,
        run.fitted_to,
        _digest(run),
        run.incumbent,
        run.bound,
        run.root_bound,
        run.work,
        forest.notes(),
        tuple(trees),
        ProofState(proof.root, proof.cutoff, proof.pool.size) if proof else None,
    )


def restore(search: Search, state: State) -> tuple[Forest, Proof | None]:
    """In a search that has not started, and whose request has the state's `certify`."""
    run, proof, certifying = search.run, None, search.run.certifying
    run.certifying = state.certifying
    run.refit_to(state.fitted_to, state.incumbent)
    if _digest(run) != state.units:
        run.certifying, run.outgrown = certifying, True
        raise OtherUnits
    run.certifying, run.root_bound, run.work = state.proof is not None, state.root_bound, state.work
    if state.proof:
        proof = Proof(run, state.proof.root)
        proof.cutoff, proof.pool.size = state.proof.cutoff, state.proof.size
    run.prove(state.bound)
    forest = search.forest(proof)
    forest.resume(state.notes)
    for tree, own in zip(forest.trees, state.trees, strict=True):
        tree.solved, tree.first_start, tree.chooser.rates = own.solved, own.first_start, own.rates
        tree.restart_from(own.nodes)
    return forest, proof


def _digest(run: BaseRun) -> str:
    digest = hashlib.sha256(repr((run.units.exponent, run.step)).encode())
    for costs in (run.problem.routing, run.problem.assignment):
        digest.update(costs.tobytes())
    return digest.hexdigest()
