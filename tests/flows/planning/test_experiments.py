"""Specs with patterns, generated families, solver seeds and plug-ins."""

import numpy as np
import pytest

from flows.planning.plan import make_plan
from flows.planning.resume import pending_jobs
from instances import InputError, load
from tests.flows.harness import record_of, write_sites, write_spec


def plan(**content):
    return make_plan("spec", content=content).jobs


def test_a_pattern_stands_for_its_files_and_names_their_family(tmp_path):
    for name in ("data/b.csv", "data/a.csv", "data/deep/c.csv", "x[1].csv"):
        write_sites(tmp_path / name)
    (spec := tmp_path / "spec.toml").write_text('instances = ["data/**/*.csv", "data/a.csv", "x[1].csv"]')
    labels = [(job.cell.name, job.cell.family) for job in make_plan(str(spec)).jobs]
    assert labels == [*((name, "data/**/*.csv") for name in "abc"), ("x[1]", None)]
    spec.write_text('instances = ["data/*.tsp"]')
    with pytest.raises(InputError, match=r"no file matches .*data/\*\.tsp"):
        make_plan(str(spec))


@pytest.mark.parametrize("family", ["uniform", "clusters", "grid", "line"])
def test_a_seed_draws_a_family_as_it_does_for_one_solve(family):
    jobs = plan(instances=[f"{family}:30"], depots=(2,), seeds=range(2), alphas=np.array([3]))
    first, second = (job.instance() for job in jobs)
    assert second.content_hash == load(f"{family}:30", depots=2, seed=1, alpha=3).content_hash
    assert not np.array_equal(first.coordinates[2:], second.coordinates[2:])
    assert len(np.unique(first.coordinates, axis=0)) == 32
    assert (jobs[0].cell.family, jobs[0].cell.customers, jobs[1].cell.seed) == (family, 30, "1")


def test_generated_sites_never_change():
    """Stored cells are keyed on them."""
    places = [
        load(f"{family}:5", depots=1).coordinates[-1].round(6).tolist()
        for family in ("uniform", "clusters", "grid", "line")
    ]
    assert places == [[136.387464, 840.712101], [326.934881, 130.490797], [666.0, 666.0], [159.020692, 0.0]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({"instances": ["uniform:many"]}, "followed by the number of customers"),
        ({"instances": ["uniform:9000"]}, "3,000"),
        ({"instances": ["eil51"], "solver_seeds": [0, -1]}, "solver_seeds, item 2: a solver seed is"),
        ({"instances": ["eil51"], "solver_seed": 1}, "did you mean 'solver_seeds'"),
        (
            {
                "instances": ["eil51"],
                "certify": True,
                "variants": {"v": {"base": "fast", "separators": [print]}},
            },
            "no certificate",
        ),
    ],
)
def test_a_bad_spec_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        plan(**content)


def test_solver_seed_0_is_the_cell_of_a_spec_without_seeds():
    (plain,), seeded = (
        plan(instances=["eil51"], depots=[3]),
        plan(instances=["eil51"], depots=[3], solver_seeds=[0, 1]),
    )
    assert plain.cell == seeded[0].cell and plain.cell.key != seeded[1].cell.key
    assert (seeded[1].profile.solver_seed, seeded[1].cell.settings) == (1, plain.cell.settings)


def test_planning_runs_no_plugin_and_an_edit_makes_new_cells(tmp_path):
    spec, keys = (
        write_spec(tmp_path, "a", extra='[variants.v]\nbase = "fast"\nseparators = ["mine.py:f"]'),
        [],
    )
    for source in ("pass", "return", "pass"):
        (tmp_path / "mine.py").write_text(f"raise SystemExit\ndef f(instance, point): {source}")
        keys.append([job.cell.key for job in make_plan(spec).jobs])
    assert keys[0] == keys[2] and keys[0][0] == keys[1][0] and keys[0][1] != keys[1][1]


def test_a_forced_job_starts_from_nothing(tmp_path):
    whole = make_plan(write_spec(tmp_path, "a", "b"))
    stored = {job.cell.key: record_of(job) for job in whole.jobs}
    assert not pending_jobs(whole, stored, {})
    assert [job.start for job in pending_jobs(whole, stored, stored, force=True)] == [None, None]
