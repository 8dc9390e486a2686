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
from solver.search.certifying import search_certifying
from solver.tree.best_first import explore
from solver.tree.solving import NodeSolver


def run_stages(run: Run, profile: Profile, proofs: list[Proof]) -> None:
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
        if run.searching and run.certifying:
            search_certifying(run, profile, heuristic, proofs[-1])
        elif run.searching:
            _SEARCHES[profile.base](run, profile, heuristic)


def _search_fast(run: Run, profile: Profile, heuristic: Heuristic) -> None:
    """The priced root, elimination by reduced cost, and SCIP on what is left."""
    with run.stage("root"):
        prices = Prices(split_formulation(run.problem, run.allowed, run.lone_rings))
    explore(run, NodeSolver(run, profile, heuristic, prices))


def _search_paper(run: Run, profile: Profile, heuristic: Heuristic) -> None:
    """SCIP on all the variables."""
    with run.stage("tree"):
        model = paper_formulation(run.problem, run.allowed, run.lone_rings)
        subproblem = Subproblem(model, model.variables(), families_of(model, profile.cuts))
        branch_and_cut(run, profile, heuristic, subproblem)


_SEARCHES = {"fast": _search_fast, "paper": _search_paper}
