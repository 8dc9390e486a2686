"""The result files give the user's own columns back, as text."""

import csv
import json
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

from tests.command_line import mdrsp
from tests.instances.valley import NAMES, PLACES, text_of

NOTES = ['=HYPERLINK("a")', "<b>&amp;</b>", "007", "-3.5", "@a", "", "a\nb", "\x01"]
HEADER = ["zone", "name", "=note", "lat", "lon", "cost", "type"]
LINK = ["serving_ring", "link_length"]
GIVEN = [
    dict(zip(["zone", "=note", "input_cost", "type"], (f"z{k}", NOTES[k], "9", "AB"[k < 6]), strict=True))
    for k in range(8)
]
OURS = ["id", "role", "ring", "position", "assigned_to", "cost"]


@pytest.fixture
def result(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [
        (g["zone"], p.name, g["=note"], p.lat, p.lon, 9, g["type"])
        for p, g in zip(PLACES, GIVEN, strict=True)
    ]
    Path("s.csv").write_text(text_of([HEADER, *rows]), encoding="utf-8")

    def result(name):
        run = mdrsp("solve", "s.csv", "--depots-where", "type=A", "--alpha", 4, "--out", name, "--json")
        return Path(name), json.loads(run.out)

    return result


def test_csv(result):
    with result("plan.csv")[0].open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert list(rows[0]) == [*OURS, "latitude", "longitude", "zone", "'=note", "input_cost", "type", *LINK]
    assert [row["id"] for row in rows] == list(NAMES) and rows[-1]["role"] == "depot"
    assert [row["'=note"] for row in rows] == [
        "'" + note if note.startswith(("=", "@")) else note for note in NOTES
    ]


def test_geojson(result):
    features = json.loads(result("plan.geojson")[0].read_text(encoding="utf-8"))["features"][:8]
    assert [list(f["properties"].items())[len(OURS + LINK) :] for f in features] == [
        list(g.items()) for g in GIVEN
    ]


def test_xlsx(result):
    path, printed = result("plan.xlsx")
    book = openpyxl.load_workbook(path)
    header, *rows = book["sites"].values
    assert all(cell.data_type != "f" for row in book["sites"] for cell in row)
    assert [row[header.index("=note")] for row in rows] == [*NOTES[:5], None, "a\nb", "\\x01"]
    assert sum(row[header.index("cost")] for row in rows) == pytest.approx(printed["objective"])
    assert dict(book["summary"].values)["status"] == "optimal"


def test_kml(result):
    path, printed = result("plan.kml")
    descriptions = [element.text for element in ElementTree.parse(path).iterfind(".//{*}description")]
    assert any("&lt;b&gt;&amp;amp;" in text for text in descriptions) and "<b>" not in "".join(descriptions)
    pyogrio = pytest.importorskip("pyogrio")
    counts = {name: pyogrio.read_info(path, layer=name)["features"] for name, _ in pyogrio.list_layers(path)}
    rings, spokes = len(printed["rings"]), len(printed["assignments"])
    assert counts == {"Depots": 2, "Customers": 6, "Rings": rings, "Assignments": spokes}
    assert pyogrio.read_bounds(path, layer="Customers")[1][:2, 0].tolist() == [PLACES[0].lon, PLACES[0].lat]
