"""The stages of a solve, in order."""

from solver.cuts.separation import families_of
from solver.heuristics.primal import Heuristic, heuristic_for
from solver.model.formulation import paper_formulation, split_formulation
from solver.profiles import Profile
from solver.proof.record import Proof
from solver.root.pricing import Prices
from solver.run import Run
from solver.scip.search import branch_and_cut
from solver.scip.tree import Subproblem
from solver.search.certifying import CertifyingTree
from solver.tree.best_first import Explorer
from solver.tree.solving import PlainTree


def run_stages(run: Run, profile: Profile, proofs: list[Proof], explorer: Explorer) -> None:
    """Solve until the run stops. A search starts again if the incumbent outgrows its units.

    While the run certifies, the last of the proofs is the one in its present units.
    """

    def refit() -> None:
        run.refit()
        if run.certifying:
            proofs.append(Proof(run))

    while not run.stopped:
        if run.outgrown:
            refit()
        run.prove(run.problem.simple_bound())
        with run.stage("heuristic"):
            heuristic = heuristic_for(run, profile)
        first = run.incumbent
        heuristic.at_start()
        if run.searching and run.incumbent is not first:
            refit()
        if run.searching and profile.base == "paper":
            _search_paper(run, profile, heuristic)
        elif run.searching:
            explorer.explore(plain_tree(run, profile, proofs[-1] if run.certifying else None, heuristic))


def plain_tree(
    run: Run, profile: Profile, proof: Proof | None, heuristic: Heuristic | None = None
) -> PlainTree:
    """That of `fast`: the priced root, elimination by reduced cost, and branching on what is left."""
    with run.stage("root"):
        heuristic = heuristic or heuristic_for(run, profile)
        if proof:
            return CertifyingTree(run, profile, heuristic, proof)
        prices = Prices(split_formulation(run.problem, run.allowed, run.lone_rings))
        return PlainTree(run, profile, heuristic, prices)


def _search_paper(run: Run, profile: Profile, heuristic: Heuristic) -> None:
    """SCIP on all the variables."""
    with run.stage("tree"):
        model = paper_formulation(run.problem, run.allowed, run.lone_rings)
        subproblem = Subproblem(model, model.variables(), families_of(model, profile.cuts))
        branch_and_cut(run, profile, heuristic, subproblem)
