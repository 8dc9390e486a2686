"""What a second run in a directory has left to do. The outcomes are made up, and nothing is solved."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from flows.display import Display
from flows.driver.sweep import Request, open_sweep
from flows.planning.attempts import combined
from flows.planning.plan import make_plan
from flows.planning.resume import pending_jobs
from instances import Solution
from reports import Store, StoreError
from tests.flows.harness import record_of, rows, write_sites, write_spec
from tests.reports.sweeps import without_solution


@pytest.fixture
def notes():
    return []


@pytest.fixture
def run(tmp_path, notes):
    """Opens a sweep, gives each pending cell the status, and returns those jobs."""

    def run(spec, status="optimal", time_limit=None):
        request = Request(spec, str(tmp_path / "out"), time_limit=time_limit)
        jobs = []
        with open_sweep(request, Display(notes.append)) as sweep:
            while job := sweep.ledger.take():
                sweep.ledger.finish(job, record_of(job, status))
                jobs.append(job)
        return jobs

    return run


def names(jobs):
    return sorted(job.cell.name for job in jobs)


@pytest.mark.parametrize(
    ("status", "limit", "again"),
    [
        ("optimal", 100, False),
        ("failed", 10, True),
        ("interrupted", 10, True),
        ("time_limit", 5, False),
        ("time_limit", 10, False),
        ("time_limit", 11, True),
    ],
)
def test_which_cells_run_again(run, tmp_path, status, limit, again):
    spec = write_spec(tmp_path, "a")
    run(spec, status, time_limit=10)
    assert len(run(spec, time_limit=limit)) == again
    assert rows(tmp_path / "out")["a"]["time_limit"] == (limit if again else 10)


def test_a_higher_limit_starts_from_the_solution_and_a_failure_keeps_it(run, tmp_path):
    spec = write_spec(tmp_path, "a")
    (first,) = run(spec, "time_limit", time_limit=10)
    (second,) = run(spec, "failed", time_limit=20)
    assert (first.start, second.start) == (None, record_of(first).solution)
    assert rows(tmp_path / "out")["a"]["status"] == "time_limit"
    assert len(run(spec, time_limit=20)) == 1


@pytest.mark.parametrize(
    ("first", "second", "stored"),
    [
        (("failed", 90, 50), ("failed", None, None), ("failed", 90, 50, "first")),
        (("failed", 90, 50), ("failed", 95, 40), ("failed", 90, 50, "first")),
        (("failed", 90, 50), ("failed", 95, 60), ("failed", 90, 60, "first")),
        (("failed", 90, 50), ("failed", 80, 40), ("failed", 80, 50, "second")),
        (("failed", 90, 50), ("time_limit", 95, 60), ("time_limit", 90, 60, "first")),
        (("failed", 90, 50), ("optimal", 90 + 1e-12, 90 + 1e-12), ("optimal", 90, 90, "second")),
        (("failed", None, None), ("failed", 95, 40), ("failed", 95, 40, "second")),
        (("time_limit", 90, 50), ("failed", 90, 40), ("time_limit", 90, 50, "first")),
        (("time_limit", 90, 50), ("failed", 80, 40), ("failed", 80, 50, "second")),
    ],
)
def test_a_second_run_starts_from_the_stored_solution_and_never_loses_it(tmp_path, first, second, stored):
    spec, out = write_spec(tmp_path, "a"), tmp_path / "out"

    def attempt(name, limit, status, objective, bound):
        with open_sweep(Request(spec, str(out), time_limit=limit), Display(print)) as sweep:
            job = sweep.ledger.take()
            solution = objective and Solution((), {"found by": name})
            record = replace(
                record_of(job), status=status, solution=solution, objective=objective, bound=bound
            )
            sweep.ledger.finish(job, record)
            assert sweep.ledger.failures == (status == "failed")
        return job, record

    _, earlier = attempt("first", 10, *first)
    job, _ = attempt("second", 20, *second)
    assert job.start == earlier.solution
    kept = Store(out).get_record(job.cell.key)
    found = (kept.status, kept.objective, kept.bound, kept.solution.assignments["found by"])
    assert found == pytest.approx(stored)


def test_attempts_that_are_cut_short_share_one_limit_and_add_up(tmp_path):
    spec, out = write_spec(tmp_path, "a"), tmp_path / "out"

    def attempt(limit, status, objective, bound, seconds):
        with open_sweep(Request(spec, str(out), time_limit=limit), Display(print)) as sweep:
            job = sweep.ledger.take()
            numbers = {"objective": objective, "bound": bound, "root_bound": bound, "seconds": seconds}
            work = {"nodes": 3, "cuts": {"sec": 5}, "trace": ((seconds, objective, bound),)}
            record = replace(
                record_of(job, status), solution=Solution((), {"cost": f"{objective}"}), **numbers, **work
            )
            (sweep.ledger.keep if status == "interrupted" else sweep.ledger.finish)(job, record)
        return job.seconds_left, job.start and job.start.assignments["cost"]

    assert attempt(10, "interrupted", 90, 50, 4.0) == (10, None)
    assert Store(out).read().records == ()
    assert attempt(10, "interrupted", 80, 20, 5.0) == (6, "90")
    assert attempt(10, "time_limit", 80, 30, 1.0) == (1, "80")
    (row,) = Store(out).read().records
    assert (row.attempts, row.seconds, row.objective, row.bound, row.root_bound) == (3, 10, 80, 50, 50)
    assert (row.nodes, row.cuts["sec"], row.trace) == (7, 15, ((4, 90, 50), (9, 80, 50), (10, 80, 50)))
    assert list((out / "checkpoints").iterdir()) == []

    assert attempt(20, "interrupted", 80, 60, 25.0) == (20, "80")
    assert Store(out).read().records == (row,)
    assert attempt(20, "time_limit", 80, 0, 0.0)[0] == pytest.approx(0, abs=1e-6)
    (row,) = Store(out).read().records
    assert (row.attempts, row.seconds, row.bound) == (5, 35, 60)


def test_an_earlier_bound_that_a_solution_refutes_is_dropped():
    job = make_plan("smoke").jobs[0]
    earlier = replace(record_of(job, "time_limit"), objective=90, bound=85, root_bound=85)
    latest = replace(earlier, objective=80, bound=70, root_bound=60)
    both = combined(earlier, latest)
    assert (both.objective, both.bound, both.root_bound) == (80, 70, 60)


def test_a_checkpoint_that_is_damaged_or_outlived_its_cell_is_not_used(run, tmp_path, notes):
    spec, store = write_spec(tmp_path, "a", "b"), Store(tmp_path / "out")
    for job in run(spec, "time_limit", time_limit=10):
        store.put_checkpoint(record_of(job, "interrupted"))
    file = tmp_path / "out/checkpoints" / f"{job.cell.key}.parquet"
    file.write_bytes(file.read_bytes()[:100])
    assert [job.checkpoint for job in run(spec, time_limit=20)] == [None, None]
    assert any(f"{file} is damaged" in note for note in notes)


def test_a_directory_of_format_1_resumes(run, tmp_path):
    shutil.copytree(Path(__file__).parents[2] / "reports/format_1", tmp_path / "out")
    before = Store(tmp_path / "out").read().records
    (tmp_path / "spec.toml").write_text('instances = ["bays29"]\ndepots = [4, 5]')
    assert [job.cell.depots for job in run(str(tmp_path / "spec.toml"))] == [4]
    after = Store(tmp_path / "out").read().records
    assert len(before) == 4 and all(record in after and record.attempts == 1 for record in before)


def test_an_extended_spec_runs_only_its_new_cells(run, tmp_path):
    run(write_spec(tmp_path, "a"))
    assert names(run(write_spec(tmp_path, "a", "b"))) == ["b"]
    assert run(write_spec(tmp_path, "b")) == []
    assert rows(tmp_path / "out").keys() == {"a", "b"}


def test_an_edited_file_is_a_new_cell_and_undoing_the_edit_costs_nothing(run, tmp_path):
    spec = write_spec(tmp_path, "a")
    (old,) = run(spec)
    write_sites(tmp_path / "a.csv", seed=1)
    (new,) = run(spec)
    assert rows(tmp_path / "out")["a"]["key"] == new.cell.key != old.cell.key
    write_sites(tmp_path / "a.csv")
    assert run(spec) == []
    assert rows(tmp_path / "out")["a"]["key"] == old.cell.key


def test_equal_cells_are_solved_once_and_each_has_its_row(run, tmp_path):
    for name in "ab":
        write_sites(tmp_path / f"{name}.csv", seed=1)
    assert len(run(write_spec(tmp_path, "a", "b"))) == 1
    assert rows(tmp_path / "out").keys() == {"a", "b"}


def test_spelling_out_the_default_distance_adds_no_row(run, tmp_path):
    run(write_spec(tmp_path, "a"))
    assert run(write_spec(tmp_path, "a", extra='distance = "euclidean"')) == []
    assert rows(tmp_path / "out").keys() == {"a"}


def test_a_damaged_cell_is_named_and_only_it_runs_again(run, tmp_path, notes):
    spec = write_spec(tmp_path, "a", "b")
    victim, _ = run(spec)
    file = tmp_path / "out/cells" / f"{victim.cell.key}.parquet"
    file.write_bytes(file.read_bytes()[:100])
    assert names(run(spec)) == [victim.cell.name]
    assert any(f"{file} is damaged" in note for note in notes)


def test_a_lost_instance_is_restored_without_a_solve(run, tmp_path):
    spec = write_spec(tmp_path, "a")
    (job,) = run(spec)
    shutil.rmtree(tmp_path / "out/inputs")
    assert run(spec) == []
    assert Store(tmp_path / "out").get_instance(job.cell.instance_hash).name == "a"


def test_results_parquet_alone_is_enough_to_resume(run, tmp_path):
    run(write_spec(tmp_path, "a"))
    Store(tmp_path / "out").consolidate()
    shutil.rmtree(tmp_path / "out/cells")
    assert names(run(write_spec(tmp_path, "a", "b"))) == ["b"]
    assert rows(tmp_path / "out").keys() == {"a", "b"}


def test_a_file_in_place_of_the_directory_is_refused_and_kept(run, tmp_path):
    (tmp_path / "out").write_text("mine")
    with pytest.raises(StoreError, match=r"cannot write to .*out"):
        run(write_spec(tmp_path, "a"))
    assert (tmp_path / "out").read_text() == "mine"


@pytest.mark.parametrize(("profile", "alpha"), [("fast", 9), ("paper", 7)])
def test_likely_long_cells_start_first(profile, alpha):
    first, *_, last = pending_jobs(make_plan("paper", profile=profile), {}, {})
    assert (first.cell.name, first.cell.depots, first.cell.alpha) == ("eil101", 5, alpha)
    assert (last.cell.name, last.cell.depots) == ("bays29", 3)


def test_the_bound_of_an_attempt_without_a_solution_is_kept():
    _, earlier = without_solution(status="interrupted", bound=50.0)
    _, latest = without_solution(status="time_limit", bound=20.0)
    both = combined(earlier, latest)
    assert (both.status, both.solution, both.bound, both.attempts) == ("time_limit", None, 50, 2)
