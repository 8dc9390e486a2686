import hashlib
import json

import pytest

import instances
from flows.planning.plan import cell_key, make_plan
from instances import InputError
from tests.flows.harness import write_sites, write_spec

EIL51 = 'instances = ["eil51"]\n'
TSP = "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 30 0\n3 0 40\nEOF\n"


@pytest.fixture
def plan_of(tmp_path):
    def plan(text, **options):
        (tmp_path / "three.tsp").write_text(TSP)
        (tmp_path / "spec.toml").write_bytes(text if isinstance(text, bytes) else text.encode())
        return make_plan(str(tmp_path / "spec.toml"), **options)

    return plan


def cells(plan):
    return [job.cell for job in plan.jobs]


def test_the_paper_spec_is_the_60_instances_of_the_tables():
    planned = cells(make_plan("paper"))
    assert len({cell.key for cell in planned}) == len(planned) == 60
    assert sum(cell.cost_class == "I" for cell in planned) == 12
    assert {(cell.seed, cell.profile, cell.time_limit) for cell in planned} == {("paper", "fast", 7200)}
    cell = next(c for c in planned if (c.name, c.depots, c.alpha) == ("eil51", 4, 7))
    assert cell.instance_hash == instances.load("eil51", depots=4, alpha=7).content_hash


def test_the_ablation_spec_has_distinct_variants_of_both_profiles():
    plan = make_plan("ablation")
    assert len({cell.key for cell in cells(plan)}) == len(plan.jobs)
    assert {job.profile.base for job in plan.jobs if job.profile.name != job.profile.base} == {
        "fast",
        "paper",
    }
    assert plan.notes == ()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (EIL51 + "alpha = [3]", "unknown key 'alpha'; did you mean 'alphas'?"),
        (EIL51 + "Time-Limit = 3", "did you mean 'time_limit'?"),
        ('instance = ["eil51"]', "did you mean 'instances'?"),
        ("", "the key instances is missing"),
        (EIL51 + "alphas = [3, 10]", "alphas, item 2: α must be a number above 0 and below 10, not 10"),
        (EIL51 + "alphas = [nan]", "α must be"),
        (EIL51 + "alphas = [true]", "α must be"),
        (EIL51 + "alphas = [3, 3.0]", "alphas: 3.0 is listed twice"),
        (EIL51 + "depots = []", "depots: the list is empty"),
        ("instances = []", "instances: the list is empty"),
        (EIL51 + "depots = 3", "depots: expected a list in [brackets], not 3"),
        (EIL51 + "depots = [0]", "depots, item 1"),
        (EIL51 + "depots = [6]", "the paper has 5 depots"),
        (EIL51 + 'depots = [3]\ndepot_ids = ["1"]', "not both"),
        (EIL51 + 'classes = ["III"]', 'must be "I" or "II"'),
        (EIL51 + "seeds = [-1]", "seeds, item 1"),
        (EIL51 + 'depot_ids = ["1"]\nseeds = [1]', "they need the key depots"),
        (EIL51 + "time_limit = 0", "time_limit: expected a number of seconds above 0"),
        (EIL51 + "time_limit = inf", "time_limit: expected"),
        (EIL51 + 'distance = "manhattan"', "manhattan"),
        (EIL51 + 'profiles = ["fats"]', "did you mean 'fast'?"),
        (EIL51 + "depots = [3", "not a TOML spec"),
        ('instances = ["gone.tsp"]', "gone.tsp"),
        ('instances = ["."]', "this is a folder"),
        ('instances = ["three.tsp"]\nseeds = ["paper"]', '"paper" needs a bundled name'),
        (EIL51 + f"seeds = {list(range(33_334))}", "100,002 cells"),
        (EIL51 + '[variants.v]\nbase = "fast"\ncuts = {sec = false}', "variants.v: sec must stay on"),
        (EIL51 + '[variants.v]\nbase = "fast"\nscip = {"limits/gap" = 0.1}', "could change the optimum"),
        (EIL51 + '[variants.v]\nbase = "fast"\ncuts = {sec = 0}', "variants.v.cuts.sec: expected true or"),
        (EIL51 + '[variants.v]\nbase = "fast"\nbranch = "strong"', "did you mean 'branching'?"),
        (EIL51 + '[variants.v]\nbase = "fast"\nalphas = [3]', "belongs above the first [variants] table"),
        (EIL51 + "[variants.v]", "the key variants.v.base is missing"),
        (EIL51 + '[variants.fast]\nbase = "paper"', "a name of its own"),
        (EIL51.encode() + "# café".encode("cp1252"), "line 2 is not UTF-8"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_a_bad_spec_is_refused_with_its_file_and_cause(plan_of, text, message):
    with pytest.raises(InputError) as refusal:
        plan_of(text)
    assert "spec.toml: " in str(refusal.value)
    assert message in str(refusal.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_a_spec_saved_on_windows_reads_the_same(plan_of, encoding):
    text = EIL51 + "alphas = [3]  # α\n"
    assert cells(plan_of(text.replace("\n", "\r\n").encode(encoding))) == cells(plan_of(text))


@pytest.mark.parametrize(
    ("lines", "alphas"),
    [("", [None]), ("alphas = [2.5]", [2.5]), ('classes = ["II"]', [3, 5, 7, 9])],
)
def test_defaults_are_the_papers(plan_of, lines, alphas):
    planned = [(cell.depots, cell.seed, cell.alpha) for cell in cells(plan_of(EIL51 + lines))]
    assert planned == [(depots, "paper", alpha) for depots in (3, 4, 5) for alpha in alphas]


def test_a_files_default_depots_are_those_of_the_solve_command(plan_of, tmp_path):
    (cell,) = cells(plan_of('instances = ["three.tsp"]\ndepots = [2]'))
    assert cell.instance_hash == instances.load(tmp_path / "three.tsp", depots=2).content_hash


def test_the_paper_seed_skips_files_and_says_so(plan_of):
    plan = plan_of('instances = ["eil51", "three.tsp"]\ndepots = [3]\nseeds = ["paper", 1]')
    assert [(c.name, c.seed) for c in cells(plan)] == [("eil51", "paper"), ("eil51", "1"), ("three", "1")]
    assert "three.tsp" in plan.notes[0]


def test_files_bring_their_own_depots_and_costs(plan_of, tmp_path):
    write_sites(tmp_path / "sites.csv")
    site = {"id": "a", "x": 0, "y": 0}
    own = {"format": 1, "depots": [site], "customers": [site | {"id": "b", "x": 1}], "routing_weight": 2}
    (tmp_path / "own.json").write_text(json.dumps(own))
    planned = cells(plan_of('instances = ["sites.csv", "own.json"]'))
    assert [(c.depots, c.seed, c.cost_class) for c in planned] == [(2, None, "I"), (1, None, None)]
    (promoted,) = cells(plan_of('instances = ["three.tsp"]\ndepot_ids = [1]'))
    assert (promoted.depots, promoted.customers) == (1, 2)


def test_a_job_needs_no_file_once_it_is_planned(tmp_path):
    (job,) = make_plan(write_spec(tmp_path, "sites")).jobs
    (tmp_path / "sites.csv").unlink()
    assert job.draft.build().content_hash == job.cell.instance_hash


def test_files_of_one_name_keep_their_own_rows(tmp_path):
    write_sites(tmp_path / "north/sites.csv", seed=1)
    write_sites(tmp_path / "south/sites.csv", seed=2)
    plan = make_plan(write_spec(tmp_path, "north/sites", "south/sites"))
    assert [cell.name for cell in cells(plan)] == ["north/sites.csv", "south/sites.csv"]


def test_a_key_follows_the_settings_and_not_their_name_or_the_limit(plan_of):
    text = EIL51 + 'depots = [3]\n[variants.same]\nbase = "fast"\n'
    text += '[variants.lean]\nbase = "fast"\ncuts = {parity = false}\n'
    fast, same, lean = plan_of(text).jobs
    assert fast.cell.key == same.cell.key != lean.cell.key
    assert "parity" not in lean.profile.cuts
    (chosen,) = cells(plan_of(text, profile="lean", time_limit=5))
    assert (chosen.key, chosen.time_limit) == (lean.cell.key, 5)


def test_keys_stay_as_stored_sweeps_have_them():
    (cell, *_) = cells(make_plan("smoke"))
    assert cell.settings == '{"base": "fast"}'
    assert cell_key("hash", cell.settings) == "d4c1ab49d879c34afc0e979c"


def test_a_spec_reads_as_load_does_and_warns_once(plan_of, tmp_path):
    (tmp_path / "s.csv").write_text("asset,kind,a,b,demand\np,Exchange,0,0,1\nq,Mast,30,40,2\n")
    (tmp_path / "d.csv").write_text("id,x,y\nr,9,9\n")
    (tmp_path / "m.csv").write_text(",p,q,r\np,0,7,\nq,9,0,3\nr,,3,0\n")
    keys = (
        'columns = {id = "asset", x = "a", y = "b"}\ndepots_where = "kind=Exchange"\ndepots_file = "d.csv"\n'
    )
    text = f'instances = ["s.csv"]\nalphas = [3, 5]\n{keys}matrix = "m.csv"\nsymmetrize = "max"\n'
    plan = plan_of(text)
    (note,) = plan.notes
    assert note.startswith("Warning: ") and "'demand' is not used" in note
    files = {"depots_file": tmp_path / "d.csv", "matrix": tmp_path / "m.csv", "symmetrize": "max"}
    options = {"columns": "id=asset,x=a,y=b,weight=", "depots_where": {"kind": "Exchange"}, **files}
    assert cells(plan)[0].instance_hash == instances.load(tmp_path / "s.csv", alpha=3, **options).content_hash
    (tmp_path / "m.csv").write_text(",p,q,r\np,0,7,\nq,8,0,3\nr,,3,0\n")
    assert cells(plan_of(text))[0].source_hash != cells(plan)[0].source_hash


def test_a_lone_files_digest_is_the_one_that_stored_sweeps_have(plan_of):
    assert (
        cells(plan_of('instances = ["three.tsp"]'))[0].source_hash == hashlib.sha256(TSP.encode()).hexdigest()
    )


def test_a_tsplib_file_with_depots_keeps_them(plan_of, tmp_path):
    (tmp_path / "own.tsp").write_text(TSP.replace("EOF", "DEPOT_SECTION\n2\n-1"))
    assert [(cell.depots, cell.seed) for cell in cells(plan_of('instances = ["own.tsp"]'))] == [(1, None)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("instances = " + "[" * 5000, "nested deeper than the limit"),
        ("a = " + "{b = " * 5000, "nested deeper than the limit"),
        ('a."b".' * 5000 + "c = 1", "nested deeper than the limit"),
        ("#" * 3_000_000, "larger than the limit"),
        (EIL51 + "seeds = [" + "9" * 5000 + "]", "not a usable spec"),
    ],
    ids=range(5),
)
def test_a_spec_has_limits(plan_of, text, message):
    with pytest.raises(InputError, match=message):
        plan_of(text)


def test_brackets_and_dots_in_a_specs_text_are_no_nesting(plan_of):
    text = EIL51 + "# " + "[." * 99 + '\n[variants."' + "[." * 99 + '"]\nbase = "fast"\n'
    assert len(cells(plan_of(text))) == 6
