"""Options that are given more than once."""

import json
from pathlib import Path

import pytest

from flows.planning.plan import make_plan
from instances import InputWarning, load
from tests.command_line import mdrsp
from tests.instances.valley import NAMES, sheet

SHEET = sheet("A,B,owner,load", lambda p: (p.lat, p.lon, p.name[0], 2))
PLACED = ("s.csv", "--columns", "lat=A", "--columns", "lon=B,weight=load")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("s.csv").write_text(SHEET, encoding="utf-8")
    Path("river.csv").write_text("Kiln,Weir\n")
    Path("rail.csv").write_text("Forge,Chapel\n")


def inspected(*options):
    run = mdrsp("inspect", *PLACED, "--json", *options)
    assert run.status == 0, run.err
    return json.loads(run.out)


@pytest.mark.parametrize(
    ("option", "values", "fact", "expected"),
    [
        ("--require", ["Kiln", "Weir,Kiln"], "rules", ["'Kiln', 'Weir' on a ring"]),
        ("--forbid", ["Kiln", "Weir"], "rules", ["'Kiln', 'Weir' on no ring"]),
        ("--forbid-links", ["river.csv", "rail.csv"], "rules", ["2 forbidden links"]),
        ("--depot-ids", ["Kiln", "Weir,Kiln"], "depots", 4),
        ("--depots-where", ["owner=K", "owner=W", "name=Forge"], "depots", 5),
    ],
)
def test_lists_add_up(option, values, fact, expected):
    facts = inspected(*(word for value in values for word in (option, value)))
    assert (facts[fact], facts["warnings"]) == (expected, [])


def test_a_later_column_replaces_an_earlier_one_with_a_warning():
    facts = inspected("--columns", "weight=", "--columns", "lat=A")
    assert facts["weight"] == "none"
    assert facts["warnings"][0] == "--columns weight=load is not used, since a later --columns replaces it"
    with pytest.warns(InputWarning, match="--columns x=A,y=B is not used"):
        assert load("s.csv", columns=["x=A,y=B,weight=load", "lat=A,lon=B"]).geographic


def test_every_file_is_written_and_none_replaces_a_file_of_links():
    files = ("--out", "a.json", "--out", "b.csv", "--plot", "c.svg", "--plot", "d.png")
    assert mdrsp("solve", *PLACED, *files).remarks == []
    assert all(Path(name).stat().st_size for name in files[1::2])
    links = ("--forbid-links", "river.csv", "--forbid-links", "rail.csv")
    assert "this is the input file" in mdrsp("solve", *PLACED, *links, "--out", "river.csv").err


def test_the_last_value_of_any_other_option_wins():
    run = mdrsp("inspect", *PLACED, "--json", "--alpha=2", "--alpha", 3)
    assert json.loads(run.out)["prices"] == {"ring": 3, "spoke": 7}
    assert run.err == "Warning: --alpha is given 2 times, and only the last one counts\n"


@pytest.mark.parametrize(
    "command", ["sweep none --workers", "report none --out", "verify none --seed", "serve --help --port"]
)
def test_every_command_warns(command):
    *start, option = command.split()
    assert mdrsp(*start, option, 1, option, 2).err.startswith(f"Warning: {option} is given 2 times")


def test_the_help_marks_the_options_that_add_up():
    assert " ".join(mdrsp("solve", "--help").out.split()).count("May be repeated.") == 12


def test_a_spec_and_load_add_up_alike():
    Path("s.toml").write_text(
        'instances = ["s.csv"]\ncolumns = ["lat=A", "lon=B,weight=load"]\n'
        'depots_where = {owner = "O", name = "Tannery"}\n'
        'forbid_links = ["river.csv", ["river.csv", "rail.csv"]]'
    )
    one, both = make_plan("s.toml").jobs
    instance = load(
        "s.csv",
        columns={"lat": "A", "lon": "B", "weight": "load"},
        depots_where=["owner=O", "name=Tannery"],
        forbid_links=["river.csv", ("Forge", "Chapel")],
    )
    assert instance.depot_ids == (*NAMES[:2], "Orchard", "Tannery") and len(instance.rules.forbidden) == 2
    assert one.cell.instance_hash != both.cell.instance_hash == instance.content_hash
    assert "forbid_links river.csv, rail.csv" in both.cell.facts
