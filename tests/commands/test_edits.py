"""`check` and `--start` on a plan that a person has edited."""

import csv
import json
from pathlib import Path

import openpyxl
import pytest

from tests.command_line import mdrsp
from tests.streets.conftest import SITES, village  # noqa: F401

KINDS = ("csv", "xlsx", "geojson")


@pytest.fixture
def options(village):  # noqa: F811
    """The optimum is the ring base, 007, =mill, farm, with the shed's spoke to 007. It costs 290."""
    return *village, "--forbid", "shed"


def solved(*arguments):
    assert (
        mdrsp(
            "solve",
            *arguments,
            *(word for kind in (*KINDS, "json", "gpkg") for word in ("--out", f"p.{kind}")),
        ).status
        == 0
    )


def edit(kind, changes, delimiter=","):
    """Set these cells of these sites, as a spreadsheet or a GIS would."""
    path = Path(f"p.{kind}")
    if kind == "csv":
        rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
        with path.open("w", newline="") as file:
            writer = csv.DictWriter(file, rows[0], delimiter=delimiter)
            writer.writeheader()
            writer.writerows(row | changes.get(row["id"].lstrip("'"), {}) for row in rows[::-1])
    elif kind == "xlsx":
        book = openpyxl.load_workbook(path)
        headings = [cell.value for cell in book["sites"][1]]
        for row in book["sites"].iter_rows(min_row=2):
            for heading, value in changes.get(row[0].value, {}).items():
                row[headings.index(heading)].value = value
        book.save(path)
    else:
        document = json.loads(path.read_text())
        for feature in document["features"]:
            feature["properties"] |= changes.get(feature["properties"].get("id"), {})
        path.write_text(json.dumps(document))
    return path


OFF_THE_RING = {"farm": {"ring": None, "position": None, "assigned_to": "base"}}


@pytest.mark.parametrize("protection", [(), ("--protected",)])
def test_every_file_that_we_wrote_is_valid(options, protection):
    solved(*options, *protection)
    for kind in (*KINDS, "gpkg"):
        run = mdrsp("check", *options, *protection, f"p.{kind}")
        assert (run.status, run.err) == (0, ""), kind
        assert run.out.splitlines()[:3] == [
            "Valid",
            "Cost  290.00 = routing 90.00 + assignment 200.00",
            "That is the cost that the file states.",
        ]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("protection", "cost"), [((), 506), (("--protected",), 516)])
def test_a_sound_edit_is_priced_and_written(options, kind, protection, cost):
    solved(*options, *protection)
    run = mdrsp(
        "check",
        *options,
        *protection,
        edit(kind, OFF_THE_RING),
        "--out",
        "new.json",
        "--plot",
        "new.svg",
        "--plot",
        "new.html",
    )
    assert (
        run.status == 0
        and f"That is {cost - 290:.2f} ({cost / 290 - 1:.2%}) more than the 290.00 that the file states."
        in run.out
    )
    written = json.loads(Path("new.json").read_text())
    assert (written["objective"], written["assignments"]["farm"], "bound" in written) == (cost, "base", False)
    assert mdrsp("check", *options, *protection, "new.json").status == 0
    assert "valid" in Path("new.svg").read_text() and "keeps every rule" in Path("new.html").read_text()


@pytest.mark.parametrize(("kind", "place"), [("csv", "row 2"), ("xlsx", "row 6"), ("geojson", "feature 5")])
def test_a_broken_rule_is_named_with_its_row_and_the_plan_is_still_written(options, kind, place):
    solved(*options)
    run = mdrsp(
        "check",
        *options,
        "--max-spoke",
        25,
        edit(kind, {"shed": {"assigned_to": "base"}}),
        "--out",
        "new.csv",
    )
    assert (
        run.status == 1 and f"  {place}: the spoke from 'shed' to 'base' is 40 long, above its 25" in run.out
    )
    assert Path("new.csv").exists() and ("its links differ" in run.err) == (kind != "csv")


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"farm": {"position": ""}}, "row 3: 'farm' is on ring 1, but has no position there"),
        ({"farm": {"position": 2}}, "rows 3, 4: "),
        ({"farm": {"assigned_to": "base"}}, "row 3: customer 'farm' is both on a ring and assigned"),
        (
            {"shed": {"assigned_to": "nowhere"}},
            "row 2: customer 'shed' is assigned to 'nowhere', which is not a site",
        ),
        ({"farm": {"id": "barn"}}, "row 3: ring 1 visits 'barn'"),
        ({"farm": {"ring": 7}}, "depot 'base' is on 2 rings"),
    ],
)
def test_rows_that_make_no_plan_are_named(options, changes, fault):
    solved(*options)
    run = mdrsp("check", *options, edit("csv", changes), "--plot", "new.png")
    assert run.status == 1 and fault in run.out
    assert Path("new.png").exists() == ("2 rings" in fault)


def test_what_a_spreadsheet_does_to_a_csv_is_understood(options):
    solved(*options)
    changes = {"007": {"id": 7, "ring": "1,0", "position": "2,5"}, "shed": {"assigned_to": 7, "x": 99}}
    run = mdrsp("check", *options, edit("csv", changes, ";"), "--out", "new.json")
    assert run.status == 0 and "the place of 'shed' is not as in the sites' own file" in run.err
    ring = json.loads(Path("new.json").read_text())["rings"][0]
    assert ring[2] == "007"


def test_the_users_own_columns_and_a_row_of_totals_are_not_taken_for_ours(options):
    Path("sites.csv").write_text(SITES.replace("note", "Assigned To"))
    solved(*options)
    Path("p.csv").write_text(Path("p.csv").read_text("utf-8") + "Total,,4,6,,290\n", "utf-8")
    run = mdrsp("check", *options, "p.csv")
    assert run.status == 0 and "That is the cost" in run.out


def test_an_edit_of_the_lines_or_the_links_alone_gets_a_warning(options):
    solved(*options)
    document = json.loads(Path("p.geojson").read_text())
    del document["features"][5]["geometry"]["coordinates"][3:-3]
    Path("p.geojson").write_text(json.dumps(document))
    assert "its lines do not follow the rings" in mdrsp("check", *options, "p.geojson").err
    book = openpyxl.load_workbook("p.xlsx")
    book["links"]["B2"] = "shed"
    book.save("p.xlsx")
    assert "its links differ from its sites' rows at 'base'" in mdrsp("check", *options, "p.xlsx").err


def test_a_depot_with_several_rings(options):
    limited = (*options, "--max-ring-sites", 2)
    solved(*limited)
    rings = json.loads(Path("p.json").read_text())["rings"]
    assert len(rings) == 2 and all(mdrsp("check", *limited, f"p.{kind}").status == 0 for kind in KINDS)
    lone = min(rings, key=len)
    run = mdrsp("check", *limited, edit("xlsx", {lone[1]: {"ring": 2 - rings.index(lone), "position": 9}}))
    assert f"ring {2 - rings.index(lone)} at 'base' has 3 sites, above the max_ring_sites of 2" in run.out


def test_a_file_that_is_no_plan_is_refused(options):
    solved(*options)
    for path, message in (
        ("sites.csv", "no row has the headings 'id', 'ring'"),
        ("streets.geojson", "this is no plan"),
    ):
        run = mdrsp("check", *options, path)
        assert run.status == 2 and message in run.err
    assert (
        "row 3: position 'last' is not a number"
        in mdrsp("check", *options, edit("csv", {"farm": {"position": "last"}})).err
    )
    assert "input file" in mdrsp("check", *options, "p.xlsx", "--out", "p.xlsx").err


def test_edited_json_is_told_what_to_remove(options):
    solved(*options)
    Path("p.json").write_text(
        json.dumps(json.loads(Path("p.json").read_text()) | {"assignments": {"shed": "base"}})
    )
    run = mdrsp("check", *options, "p.json")
    assert run.status == 1 and 'remove "objective" and "bound"' in run.out


@pytest.mark.parametrize("kind", [*KINDS, "json"])
@pytest.mark.parametrize("protection", [(), ("--protected",)])
def test_a_start_is_repaired_when_sites_come_and_go(options, kind, protection):
    solved(*options, *protection)
    Path("sites.csv").write_text(SITES.replace("007,customer,21,5", "well,customer,21,15"))
    run = mdrsp("solve", *options, *protection, "--start", f"p.{kind}")
    assert run.status == 0 and "removed '007'" in run.err and "added 'well' on a " in run.err
    assert (
        "'shed' was on a spoke to '007', and is now on a spoke to" in run.err and "'farm' was" not in run.err
    )


@pytest.mark.parametrize("protection", [(), ("--protected",)])
def test_a_start_is_repaired_when_a_limit_is_tightened(options, protection):
    solved(*options, *protection)
    run = mdrsp("solve", *options, *protection, "--max-ring-sites", 2, "--start", "p.xlsx")
    assert run.status == 0 and "has 3 sites, above" in run.err and "Repaired the start" in run.err
    impossible = mdrsp("solve", *options, *protection, "--max-spoke", 1, "--start", "p.xlsx")
    assert impossible.status == 1 and "no repair was found" in impossible.err
