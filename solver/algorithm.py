"""The stages of a solve, in order."""

from solver.formulation import paper_formulation, split_formulation
from solver.heuristics.primal import LocalSearch
from solver.profiles import Profile
from solver.root import solve_root
from solver.run import Run
from solver.scip.search import branch_and_cut


def run_stages(run: Run, profile: Profile) -> None:
    """Solve until the run stops."""
    run.prove(run.problem.simple_bound())
    heuristic = LocalSearch(run)
    heuristic.start()
    if run.stopped:
        return
    with run.stage("root"):
        model = (split_formulation if profile.base == "fast" else paper_formulation)(run.problem, run.objective)
        families = (*model.lazy, *profile.cuts)
        cuts = solve_root(run, model, families, heuristic) if model.is_split else []
    if not run.stopped:
        with run.stage("tree"):
            branch_and_cut(run, model, profile, families, cuts, heuristic)
