"""What `inspect`, `solve` and `check` say of what they read."""

import json
from pathlib import Path

import pytest

from tests.command_line import mdrsp
from tests.instances.valley import NAMES, sheet, text_of

SHEET = sheet("stop_lat,stop_lon,demand,Notes\x1b[2J", lambda p: (p.lat, p.lon, 2, "a"))
LINES = """\
Read      s.csv (CSV): 2 depots, 6 customers
Id        'name'
Position  latitude from 'stop_lat', longitude from 'stop_lon'
Role      'role'
Weight    none
Distance  haversine: great circles, in km
Extent    latitude -33.6175 to -33.3225, longitude -70.7825 to -70.5075 (32.8 by 25.5 km)
Not used  'demand', 'Notes\\x1b[2J'
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("s.csv").write_text(SHEET, encoding="utf-8")


def test_solve_says_what_inspect_does_and_every_command_warns():
    inspected = mdrsp("inspect", "s.csv")
    assert (inspected.status, inspected.out) == (0, LINES)
    assert inspected.err.startswith("Warning: s.csv: 'demand' is not used")
    solved = mdrsp("solve", "s.csv", "--json", "--out", "plan.json")
    assert solved.err == LINES + inspected.err and json.loads(solved.out)["status"] == "optimal"
    checked = mdrsp("check", "s.csv", "plan.json")
    assert (checked.status, checked.err) == (0, inspected.err)


def test_json_names_the_columns_as_the_option_would():
    run = mdrsp("inspect", "s.csv", "--json", "--columns", "weight=demand", "--depots", 1)
    facts = json.loads(run.out)
    assert facts["columns"] == {
        "id": "name",
        "role": "role",
        "weight": "demand",
        "lat": "stop_lat",
        "lon": "stop_lon",
    }
    assert (facts["depots"], facts["distance"], facts["unit"], facts["warnings"]) == (
        3,
        "haversine",
        "km",
        [],
    )
    assert facts["extent"]["latitude"] == [-33.6175, -33.3225] and run.err == ""


def test_a_file_without_depots_can_be_inspected_but_not_solved():
    Path("s.csv").write_text("type,x,y\ndepot,0,0\nschool,30,40\n")
    inspected, solved = mdrsp("inspect", "s.csv"), mdrsp("solve", "s.csv")
    assert inspected.status == 0 and "the rows are numbered from 1 to 2" in inspected.out
    assert "Warning: s.csv: there is no depot" in inspected.err
    assert solved.status == 2 and "--depots-where type=depot" in solved.err


def test_labels_stand_beside_the_numbers():
    Path("s.csv").write_text("name,x,y\nMast,0,0\nMast,30,40\n")
    assert "to 1 (Mast): 2 (Mast)" in mdrsp("solve", "s.csv", "--depot-ids", 1).out


def test_an_infeasible_instance_ends_with_status_1_and_its_cause():
    links = [(a, b, 5) for a in NAMES[:-1] for b in NAMES[:-1] if a != b]
    Path("m.csv").write_text(text_of([*links, ("Tannery", "Tannery", 0)]), encoding="utf-8")
    run = mdrsp("solve", "s.csv", "--matrix", "m.csv", "--out", "plan.json", "--plot", "map.png")
    assert run.status == 1 and "Status  infeasible (proven): no site may serve 'Tannery'" in run.out
    assert "14 entries are missing" in run.err and "map.png is not written" in run.err
    assert json.loads(Path("plan.json").read_text())["rings"] is None and not Path("map.png").exists()
    assert "holds no solution" in mdrsp("check", "s.csv", "plan.json", "--matrix", "m.csv").err
    assert "this is the input file" in mdrsp("solve", "s.csv", "--matrix", "m.csv", "--out", "m.csv").err
