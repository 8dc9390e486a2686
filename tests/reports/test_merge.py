"""Checking stored results again, and merging directories."""

import shutil
from dataclasses import replace

import pytest

from instances import Solution
from reports.findings.merge import merge
from reports.findings.notices import notices_of
from reports.findings.published import find_published, published_rows
from reports.store.directory import read_sweep
from tests.reports.sweeps import (
    bundled,
    cell_of,
    failed,
    failed_midway,
    record_of,
    ring_solution,
    solved,
    write_sweep,
)


def notices(result):
    return {notice.title.split()[0].strip(","): notice.items for notice in notices_of(result)}


def test_sound_results_raise_no_notice(merged):
    result = merged([solved(), solved(profile="paper", gap=0.1)])
    assert [(run.outcome, run.checked) for run in result.runs] == [("optimal", True), ("limited", True)]
    assert notices_of(result) == []


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda r: {"solution": Solution(r.solution.rings, {})}, "neither on a ring nor assigned"),
        (lambda r: {"objective": r.objective - 0.01, "bound": r.objective - 0.01}, "not the stored"),
        (lambda r: {"bound": r.objective + 1}, "above its objective"),
        (lambda r: {"bound": r.objective - 1}, "called optimal"),
        (lambda r: {"bound": float("nan")}, "not a finite number"),
    ],
)
def test_a_wrong_result_is_invalid(merged, change, fault):
    instance, record = solved()
    result = merged([(instance, replace(record, **change(record)))])
    assert result.runs[0].outcome == "invalid"
    assert fault in notices(result)["Results"][0]


@pytest.mark.parametrize("profile", ["fast", "paper"])
def test_a_cheaper_solution_elsewhere_refutes_a_proof(merged, profile):
    dear, cheap = solved(), solved(profile=profile, gap=0.5, solution=ring_solution(bundled(), 14))
    assert cheap[1].objective < dear[1].bound
    result = merged([dear], [cheap])
    (item,) = notices(result)["Results"]
    assert "in run0: its bound" in item
    assert "contradicts" in item
    assert item.endswith(f"{profile} in run1")
    assert {run.solved for run in result.runs} == {False}


def test_an_invalid_solution_refutes_nothing(merged):
    result = merged([solved(), solved(profile="paper", objective=1.0, bound=1.0, root_bound=1.0)])
    assert [run.outcome for run in result.runs] == ["optimal", "invalid"]


def test_a_solution_without_its_instance_is_listed_as_unchecked(tmp_path):
    shutil.rmtree(write_sweep(tmp_path, [solved()]) / "inputs")
    assert notices(merge({tmp_path: read_sweep(tmp_path)})) == {"Solutions": (str(solved()[1].cell),)}


def test_a_cell_in_several_directories_gets_its_earliest_proof_and_the_others_are_listed(merged):
    later = solved(seconds=0.1, started="2026-02-01T00:00:00+00:00")
    result = merged([solved(gap=0.1)], [later], [failed()], [solved(seconds=9.0)])
    assert [(run.directory, run.seconds) for run in result.runs] == [("run3", 9.0)]
    assert len(notices(result)["Left"]) == 3


@pytest.mark.parametrize("gap", [0.25, 0.0])
def test_a_failure_with_a_solution_is_checked_and_is_never_solved(merged, gap):
    result = merged([failed_midway(gap=gap)])
    (run,) = result.runs
    assert (run.outcome, run.checked, run.solved, run.agreement) == ("failed", True, False, None)
    assert notices(result) == {"Failed": (f"{run.cell}: RuntimeError: HiGHS broke",)}
    assert merged([failed_midway(objective=1.0)]).runs[0].outcome == "invalid"


def test_among_failures_the_smallest_gap_is_shown_and_one_without_a_solution_last(merged):
    result = merged([failed()], [failed_midway(gap=0.5)], [failed_midway(gap=0.25)])
    assert [run.directory for run in result.runs] == ["run2"]


def test_one_name_for_two_instances_or_two_settings_is_told_apart(merged):
    def run(instance, settings):
        return instance, record_of(instance, cell_of(instance, name="mine", profile="v", settings=settings))

    cells = [run.cell for run in merged([run(bundled(), "a")], [run(bundled(seed="1"), "b")]).runs]
    assert len({cell.name for cell in cells}) == len({cell.profile for cell in cells}) == 2


def test_directories_with_one_name_are_told_apart(tmp_path):
    paths = [write_sweep(tmp_path / parent / "out", [solved()]) for parent in "ab"]
    assert list(merge({path: read_sweep(path) for path in paths}).directories) == ["a/out", "b/out"]


def test_failed_missing_and_shared_cells_are_listed(merged):
    found = notices(
        merged([failed(), solved("eil51", label="a"), solved("eil51", label="b")], missing=[solved(alpha=3)])
    )
    assert found["Failed"] == ("bays29, 3 depots, Class I, seed paper, fast: MemoryError: out of memory",)
    assert found["Missing"] == ("bays29, 3 depots, α = 3, seed paper, fast",)
    assert len(found["Rows"]) == 1


def test_each_of_the_papers_instances_finds_its_own_row():
    rows = published_rows()
    assert [find_published(bundled(row.name, row.depots, row.alpha)) for row in rows] == list(rows)
    assert (len(rows), round(sum(row.seconds for row in rows))) == (60, 23677)


def test_only_costs_decide_whether_an_instance_is_the_papers():
    own = bundled()
    changed = own.assignment_cost.copy()
    changed[10, 11] += 0.001
    assert find_published(replace(own, name="renamed")).optimum == 8040.9424
    assert find_published(replace(own, assignment_cost=changed)) is None
    assert find_published(bundled(seed="1")) is None
    assert find_published(bundled(alpha=4)) is None
