"""With plug-ins, every search gives the optimum of a listing of all solutions."""

import pytest

from mdrsp import Cut, Point, load, solve
from tests.limited import documents, methods
from tests.solver import rule_documents
from tests.solver.profiles import BARE, FAST, PAPER, capped, own_tree, splitting
from tests.solver.tiny import KINDS, tiny
from tests.workbench.listing import random_constraint, solutions, tight_separator

PROFILES = (FAST, PAPER, own_tree(BARE), splitting(BARE), capped(BARE, 8))
SIZES = ((1, 4), (2, 4), (3, 3), (1, 5))


def assert_exact(instance, profiles, seed):
    """Return whether the constraint changes the optimum, and the cuts that the separator added."""
    if not (listed := solutions(instance)):
        return False, 0
    constraint, best = random_constraint(instance, listed, seed)
    separator, cuts = tight_separator(instance, listed, seed), 0
    for profile in profiles:
        result = solve(instance, profile=profile.variant("mine", constraints=[constraint]), time_limit=60)
        assert result.status == ("infeasible" if best is None else "optimal"), (profile.name, seed)
        if best is not None:
            assert result.objective == pytest.approx(best, rel=1e-9), (profile.name, seed)
            at = Point.of_solution(result.solution)
            assert not any(cut.violated_side(at) for cut in constraint(instance, at))
        result = solve(instance, profile=profile.variant("mine", separators=[separator]), time_limit=60)
        assert (result.status, result.objective) == ("optimal", pytest.approx(listed[0][0], rel=1e-9))
        cuts += result.cuts["separator"]
    return best != listed[0][0], cuts


def assert_mostly_changed(outcomes):
    changed, cuts = map(sum, zip(*outcomes, strict=True))
    assert changed >= len(outcomes) / 3
    assert cuts > 0


SEEDS = [range(2), pytest.param(range(2, 7), marks=pytest.mark.slow)]


@pytest.mark.parametrize("seeds", SEEDS)
def test_the_plain_problem(seeds):
    cases = [(kind, seed, 14 * seed + k) for k, kind in enumerate(KINDS) for seed in seeds]
    assert_mostly_changed(
        [assert_exact(tiny(kind, seed, SIZES[k % 4]), PROFILES, k) for kind, seed, k in cases]
    )


@pytest.mark.parametrize("seeds", SEEDS)
@pytest.mark.filterwarnings("ignore::instances.InputWarning")
def test_rules_and_limits(seeds, tmp_path):
    outcomes = []
    for seed in range(12 * seeds.start, 12 * seeds.stop):
        given = documents.mixture(seed, SIZES[seed % 3], limits=0.3 * (seed % 4 > 0), rules=0.3)
        instance = rule_documents.loaded(tmp_path, given)
        outcomes.append(assert_exact(instance, methods.METHODS if instance.is_limited else PROFILES, seed))
    assert_mostly_changed(outcomes)


@pytest.mark.filterwarnings("ignore::instances.InputWarning")
def test_a_row_with_large_coefficients_is_not_escaped_by_a_nearly_whole_point(tmp_path):
    instance = rule_documents.loaded(tmp_path, documents.mixture(80, (3, 3), limits=0, rules=0.3))
    assert assert_exact(instance, [own_tree(BARE)], 80)[0]


def test_a_constraint_on_priced_out_variables_gives_the_optimum_of_the_same_rule():
    instance, far = load("eil51", depots=4, alpha=7), {("40", "36"): 1}

    def rules(instance, point):
        yield Cut(on_ring={"40": 1}, at_least=1)
        yield Cut(on_ring={"46": 1, "12": 1}, at_most=0)

    def long_edge(instance, point):
        yield Cut(edges=far, at_least=1)

    ruled = solve(load("eil51", depots=4, alpha=7, require=["40"], forbid=["46", "12"]))
    assert ruled.objective > solve(instance).objective
    assert solve(instance, profile=FAST.variant("v", constraints=[rules])).objective == pytest.approx(
        ruled.objective
    )
    one, other = (
        solve(instance, profile=p.variant("v", constraints=[long_edge])) for p in (FAST, own_tree(FAST))
    )
    assert one.objective == pytest.approx(other.objective)
    assert Point.of_solution(one.solution).edges["36", "40"] == 1
