"""The stages of a solve, in order."""

from solver.cuts.separation import families_of
from solver.heuristics.costs import lay_out
from solver.heuristics.primal import Heuristic, heuristic_for
from solver.heuristics.search import search
from solver.model.formulation import paper_formulation, split_formulation
from solver.model.required import has_edges
from solver.profiles import Profile
from solver.proof.record import Proof
from solver.root.pricing import Prices
from solver.run import Run
from solver.scip.search import branch_and_cut
from solver.scip.tree import Subproblem
from solver.search.certifying import CertifyingTree
from solver.tree.best_first import Explorer
from solver.tree.solving import PlainTree

_EXAMPLE_KICKS, _EXAMPLE_HEAT = 5, 0.5


def run_stages(run: Run, profile: Profile, proofs: list[Proof], explorer: Explorer) -> None:
    """Solve until the run stops. A search starts again if the incumbent outgrows its units.

    While the run certifies, the last of the proofs is the one in its present units.
    """

    def refit() -> None:
        run.refit()
        if run.certifying:
            proofs.append(Proof(run))

    if profile.separators and (profile.base == "paper" or profile.heuristic == "none"):
        _add_example(run)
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


def _add_example(run: Run) -> None:
    """Without a good first incumbent, a wrong cut could remove every good solution before one is known."""
    problem, real = run.problem, run.real
    costs = lay_out(problem, None, 0.0 if run.lone_rings else run.objective)
    succ = search(costs, problem.without_rings(), _EXAMPLE_KICKS * problem.n, _EXAMPLE_HEAT, 0, run.halt)[0]
    rings = real.rings(succ)
    if (
        run.plugins
        and real.cost(succ) <= run.ceiling
        and has_edges(rings, run.required)
        and (run.lone_rings or min(map(len, rings), default=3) > 2)
    ):
        run.plugins.add_example(rings, real.spokes(succ))


def plain_tree(
    run: Run, profile: Profile, proof: Proof | None, heuristic: Heuristic | None = None
) -> PlainTree:
    """That of `fast`: the priced root, elimination by reduced cost, and branching on what is left."""
    with run.stage("root"):
        heuristic = heuristic or heuristic_for(run, profile)
        if proof:
            return CertifyingTree(run, profile, heuristic, proof)
        prices = Prices(split_formulation(run.problem, run.allowed, run.lone_rings, run.is_constrained))
        return PlainTree(run, profile, heuristic, prices)


def _search_paper(run: Run, profile: Profile, heuristic: Heuristic) -> None:
    """SCIP on all the variables."""
    with run.stage("tree"):
        is_constrained = run.is_constrained or bool(run.required)
        model = paper_formulation(run.problem, run.allowed, run.lone_rings, is_constrained)
        subproblem = Subproblem(model, model.variables(), families_of(run, model, profile.cuts))
        branch_and_cut(run, profile, heuristic, subproblem)
