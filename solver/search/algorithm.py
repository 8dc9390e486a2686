"""The stages of a solve, in order."""

from solver.heuristics.primal import Heuristic, heuristic_for
from solver.model.formulation import paper_formulation
from solver.profiles import Profile
from solver.proof.record import Proof
from solver.run import Run
from solver.scip.search import branch_and_cut
from solver.scip.tree import Subproblem
from solver.search.certifying import search_certifying
from solver.search.fast import search_fast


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


def _search_paper(run: Run, profile: Profile, heuristic: Heuristic) -> None:
    """SCIP on all the variables."""
    with run.stage("tree"):
        model = paper_formulation(run.problem, run.allowed, run.lone_rings)
        branch_and_cut(run, profile, heuristic, Subproblem(model, model.variables(), profile.cuts))


_SEARCHES = {"fast": search_fast, "paper": _search_paper}
