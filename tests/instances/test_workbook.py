import datetime
import io

import openpyxl
import pytest

from instances import load
from tests.instances.valley import assert_is_the_valley, zipped
from tests.instances.workbooks import ROWS, edited, workbook

PLANAR = [("id", "x", "y", "weight"), (1, 0, 0, None), (2.0, 300, 400, 1.234)]


def test_the_sheet_with_positions_is_found_below_its_title(write):
    dated = [(None, *row, datetime.date(2024, 5, 1)) for row in ROWS]
    assert_is_the_valley(load(write("s.xlsx", workbook(Notes=[["Read me"]], Sites=[["Survey"], [], *dated]))))


def test_of_several_sheets_the_first_is_read_with_a_warning(write, doubted, refusal):
    content = workbook(Old=ROWS[:-1], New=ROWS)
    instance, warning = doubted("s.xlsx", content)
    assert len(instance.ids) == 7 and "only sheet 'Old' is read, and not 'New'" in warning
    assert_is_the_valley(load(write("s.xlsx", content), sheet="new"))
    assert refusal("s.xlsx", content, sheet="Newer") == "there is no sheet 'Newer', only 'Old', 'New'"


def test_a_cell_that_is_a_number_is_never_ambiguous(write):
    instance = load(write("s.xlsx", workbook(a=[*PLANAR, ("3", "1,5", "2,5", "")])), depot_ids=["1"])
    assert instance.ids == ("1", "2", "3") and instance.assignment_cost[1, 0] == 1.234 * 500


def test_a_formula_gives_its_stored_value_and_is_refused_without_one(write, refusal):
    content = workbook(a=[*PLANAR[:2], (2, 300, 400, "=1+1")])
    assert "row 3 ('2'): weight '=1+1' is not a finite number" in refusal("s.xlsx", content, depot_ids=["1"])
    calculated = edited(content, b"</f><v />", b"</f><v>2</v>")
    assert load(write("s.xlsx", calculated), depot_ids=["1"]).assignment_cost[1, 0] == 1000


def test_rows_beyond_the_stated_dimension_are_read(write):
    assert_is_the_valley(load(write("s.xlsx", edited(workbook(a=ROWS), b'ref="A1:D9"', b'ref="A1:D5"'))))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (workbook(a=[*PLANAR, (3, "#N/A", 0)]), "sheet 'a': row 4 ('3'): x '#N/A' is not a finite number"),
        (workbook(a=[["nothing"]]), "no header row"),
        (workbook(a=ROWS)[:-30], "not an Excel workbook, or it is damaged"),
        (zipped({"a.txt": "b"}), "not an Excel workbook, or it is damaged"),
        (b"\xd0\xcf\x11\xe0", "has a password or the old format"),
        (edited(workbook(a=ROWS), b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'), "DOCTYPE"),
        (edited(workbook(a=ROWS), b"<sheetData>", b"<a>" * 99), "nested deeper"),
    ],
    ids=range(7),
)
def test_faults_are_named(refusal, content, message):
    assert message in refusal("s.xlsx", content, depots=1)


def test_two_sheets_give_the_customers_and_the_depots(write, refusal):
    path = write("s.xlsx", content := workbook(Homes=[ROWS[0], *ROWS[3:]], Hubs=ROWS[:3]))
    assert "with --depots-layer" in refusal("s.xlsx", content, sheet="Homes", depots_file=path)
    assert_is_the_valley(load(path, sheet="Homes", depots_file=path, depots_layer="Hubs"))


def test_cells_are_read_as_they_are_shown(write):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in [
        ("Site", "Position", None, "type", "Weight"),
        (None, "x", "y"),
        *((k, k, 0) for k in (1, 2, 3)),
    ]:
        book.active.append(row)
    book.active["D3"], book.active["E5"], book.active["A5"].number_format = "Exchange", 7, "000"
    book.active.merge_cells("D3:D4")
    book.save(content)
    instance = load(write("s.xlsx", content.getvalue()), depots_where="type=Exchange")
    assert (instance.depot_ids, instance.customer_ids, instance.assignment_cost[2, 1]) == (
        ("1", "2"),
        ("003",),
        7,
    )
