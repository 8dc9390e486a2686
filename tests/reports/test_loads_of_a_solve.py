"""What `solve` shows of a solution under limits. The result is given, so that every figure is known."""

import csv
import json
import math
import shutil
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

import instances
import solver
from tests.command_line import mdrsp
from tests.reports.test_map import MODEL, opened
from tests.reports.two_rings import (
    COST,
    DEPOTS,
    HUB,
    RINGS,
    SOLUTION,
    SPARE,
    WITHOUT_CANDIDATE,
    weak_certificate,
    write_instance,
)


@pytest.fixture
def solve(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instance(tmp_path / "s.json")

    def solve(*options, source="s.json", status="optimal", solution=SOLUTION, bound=None, **more):
        def give(instance, **_):
            assert solution is None or instances.check(instance, solution).faults == ()
            cost = solution and instances.check(instance, solution).cost
            lower = cost if bound is None else bound
            return solver.Result(
                status, solution, cost, lower, lower, 1, 0.1, {}, {}, {}, (), "fast", "none", {}, **more
            )

        monkeypatch.setattr(solver, "solve", give)
        return mdrsp("solve", source, *options)

    return solve


def sheet(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return {row["id"].removeprefix("'"): row for row in csv.DictReader(file)}


def test_the_summary(solve):
    title, *lines = solve().out.splitlines()
    assert title == "s: 2 depots, 5 customers, 2 candidates"
    assert lines[5:] == [
        "Ring 1: 2 customers, routing 32.00",
        f"  {RINGS[0]}",
        f"  {HUB} -> a -> b -> {HUB}",
        "Ring 2: 0 customers, 1 candidate, routing 20.00",
        f"  {RINGS[1]}",
        f"  {HUB} -> cabinet -> {HUB}",
        "Assigned: 3 customers",
        f"  to {HUB}, ports 1 of 2: e",
        "  to b: c",
        "  to cabinet, ports 1 of 1: d",
        f"Depot {HUB}: {DEPOTS[0]}",
        f"Depot far: {DEPOTS[1]}",
        "Candidates on rings: cabinet",
        f"Candidates unused: {SPARE}",
    ]


def test_a_sheet_has_a_row_for_each_site_and_its_costs_add_up(solve):
    solve("--out", "p.csv", "--out", "p.xlsx")
    rows = sheet("p.csv")

    def cells(site, columns):
        return [rows[site][column] for column in columns.split()]

    assert len(rows) == 9 and sum(float(row["cost"]) for row in rows.values()) == COST
    assert cells(HUB, "ring position rings max_rings depot_load spokes ports") == [
        "",
        "0",
        "2",
        "3",
        "15.3",
        "1",
        "2",
    ]
    assert cells("cabinet", "role ring ring_load ring_capacity ring_length") == [
        "candidate",
        "2",
        "7.0",
        "8.0",
        "10.0",
    ]
    assert cells(SPARE, "role ring serving_depot site_load cost") == ["candidate", "", "", "", "0.0"]
    assert [cells(site, "serving_ring serving_depot") for site in "cde"] == [
        [ring, f"'{HUB}"] for ring in ("1", "2", "")
    ]

    book = openpyxl.load_workbook("p.xlsx")
    assert book.sheetnames == ["sites", "summary", "rings", "depots", "bill", "links"]
    assert list(book["rings"].values)[1:] == [(1, HUB, 6.3, 8, 2, 4, 16, 20), (2, HUB, 7, 8, 1, 4, 10, 20)]
    assert list(book["depots"].values)[1:] == [
        (HUB, 15.3, 30, 2, 1, 3, 1, 2),
        ("far", 0, None, 0, 0, 3, 0, None),
    ]
    assert all(cell.data_type != "f" for page in book for row in page for cell in row)


def test_layers_name_and_colour_each_ring(solve):
    write_instance(Path("g.json"), ("lon", "lat"))
    solve("--max-ring-length", 5000, "--out", "p.geojson", "--out", "p.kml", source="g.json")
    features = [feature["properties"] for feature in json.loads(Path("p.geojson").read_text())["features"]]
    first, second = (feature for feature in features if feature["role"] == "ring")
    assert [first["name"], second["name"]] == [f"Ring 1 of {HUB}", f"Ring 2 of {HUB}"]
    assert first["stroke"] != second["stroke"] and (second["ring_load"], second["ring_capacity"]) == (7, 8)
    assert second["ring_length"] == pytest.approx(1112, abs=1)  # twice five degrees of the equator

    folders = {f.findtext("{*}name"): f for f in ElementTree.parse("p.kml").iterfind(".//{*}Folder")}
    names = {name: [n.text for n in f.iterfind("{*}Placemark/{*}name")] for name, f in folders.items()}
    assert (names["Candidates"], names["Customers"]) == (["cabinet", SPARE], list("abcde"))
    assert names["Rings"] == [first["name"], second["name"]]
    assert len({colour.text for colour in folders["Rings"].iterfind(".//{*}color")}) == 2
    assert "ring_load: 6.3<br>ring_capacity: 8.0" in folders["Rings"].findtext(".//{*}description")


def test_the_drawing_s_legend(solve):
    solve("--plot", "p.svg")
    texts = {text.text for text in ElementTree.parse("p.svg").iterfind(".//{*}text")}
    assert {*RINGS, *DEPOTS, f"Ring 2 of {HUB}", "Candidate on a ring", "Unused candidate", SPARE} <= texts


def test_candidates_without_limits_show_no_load_since_no_demand_is_kept(solve):
    sites = {
        "customers": [{"id": "a", "x": 3, "y": 0, "demand": 9}],
        "candidates": [{"id": "k", "x": 2, "y": 0}],
    }
    Path("k.json").write_text(json.dumps({"format": 3, "depots": [{"id": "D", "x": 0, "y": 0}], **sites}))
    run = solve("--out", "p.csv", source="k.json", solution=instances.Solution([["D", "k"]], {"a": "k"}))
    assert "  sites 1; length 4\n" in run.out and "Depot D: rings 1 of 1; spokes 0\n" in run.out
    assert (sheet("p.csv")["k"]["ring_load"], sheet("p.csv")["D"]["ring"]) == ("", "1")


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")
@pytest.mark.xdist_group("browser")
def test_the_map_bills_each_ring_and_spoke_once(solve, browser):
    solve("--plot", "p.html")
    with opened(browser, Path("p.html").resolve().as_uri()) as tab:
        items = [f"Ring 1 of {HUB}", f"Ring 2 of {HUB}", f"Spokes to {HUB}"]
        assert tab.locator("#bill label").all_inner_texts() == items
        assert tab.locator("#bill .item .cost").all_inner_texts() == ["45.00", "33.00", "3.00"]
        assert tab.locator("#bill .load").all_text_contents() == RINGS
        assert tab.locator("#depots li").all_inner_texts() == [f"{HUB}: {DEPOTS[0]}", f"far: {DEPOTS[1]}"]
        assert tab.locator(".candidates li").all_text_contents() == ["cabinet", SPARE]
        assert len(set(tab.evaluate(f"{MODEL}('rings').data_source.data.colour"))) == 2
        for typed, words in (
            ("injected", "depot of rings 1, 2"),
            ("spare", "unused candidate"),
            ("cabinet", RINGS[1]),
        ):
            tab.fill("#search", typed)
            tab.press("#search", "Enter")
            assert words in tab.inner_text("#site")
        tab.get_by_label(f"Zoom to {items[2]}").click()
        low, high = (tab.evaluate(f"{MODEL}('map').y_range.{end}") for end in ("start", "end"))
        assert -4 < low < -3 and 0 < high < 1


@pytest.mark.parametrize(
    ("status", "bound", "exit_status", "words"),
    [("time_limit", 40.0, 0, "no solution was found"), ("infeasible", math.inf, 1, "infeasible (proven)")],
)
def test_without_a_solution_only_the_json_is_written(solve, status, bound, exit_status, words):
    files = [f"--out=p.{suffix}" for suffix in ("json", "csv", "xlsx", "geojson")]
    run = solve(*files, "--plot=p.png", "--plot=p.html", status=status, solution=None, bound=bound)
    assert run.status == exit_status and words in run.out and run.err.count("there is no solution") == 5
    assert [path.name for path in Path().glob("p.*")] == ["p.json"]


@pytest.mark.parametrize(
    ("status", "bound", "claim"),
    [
        ("optimal", None, "that the solution is optimal"),
        ("time_limit", 40.0, "the solver's bound of 40.00"),
        ("infeasible", math.inf, "that there is no solution"),
        ("time_limit", 4.0, None),
    ],
)
def test_a_weaker_certificate_is_said_to_be_so(solve, status, bound, claim):
    write_instance(Path("s.json"), without="candidates")
    solution = None if status == "infeasible" else WITHOUT_CANDIDATE
    certificate = weak_certificate(instances.load("s.json"), solution)
    run = solve(
        "--certificate", "c.gz", status=status, solution=solution, bound=bound, certificate=certificate
    )
    words = f"c.gz proves only a weaker bound: that no solution costs less than 4.00, and not {claim}. With"
    assert words in run.err if claim else "weaker" not in run.err
    assert mdrsp("verify", "s.json", "c.gz").status == 0
