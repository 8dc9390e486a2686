"""A workbook's cells that are not saved as they are shown: formulas, times and escaped text."""

import datetime
import io
import re
import zipfile

import openpyxl
import pytest

from instances import load
from tests.instances.published_files import FOLDER
from tests.instances.roads import ROADS, SITES, square
from tests.instances.valley import zipped
from tests.instances.workbooks import SHEET, edited, workbook

ROWS = [("id", "x", "y", "weight"), ("h", 0, 0), ("a", 30, 40, "=2*1"), ("b", 60, 80, "=3*0")]
ON_LOAD, BY_EXCEL, MANUAL = 'fullCalcOnLoad="1"', 'calcId="1"', 'calcOnSave="0" calcMode="manual"'


def saved(values, settings, rows=ROWS, kind=""):
    """With these values saved for the formulas, in turn."""
    with zipfile.ZipFile(io.BytesIO(workbook(a=rows))) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    values = iter(values)
    parts[SHEET] = re.sub(
        r"><f>(.*?)</f><v ?/>", lambda f: f"{kind}><f>{f[1]}</f>{next(values)}", parts[SHEET]
    )
    parts["xl/workbook.xml"] = re.sub("<calcPr[^>]*>", f"<calcPr {settings}/>", parts["xl/workbook.xml"])
    return zipped(parts)


@pytest.mark.parametrize(
    ("value", "settings", "kind"),
    [
        ("<v>0</v>", ON_LOAD, ""),
        ("<v>0.0</v>", MANUAL, ""),
        ("<v></v>", ON_LOAD, ' t="str"'),
        ("", BY_EXCEL, ' t="str"'),
        ("", BY_EXCEL, ""),
    ],
)
def test_formulas_that_were_never_calculated_are_refused(refusal, value, settings, kind):
    message = refusal("s.xlsx", saved([value] * 2, settings, kind=kind), depot_ids=["h"])
    assert "weight '=2*1'" in message and "never calculated" in message


@pytest.mark.parametrize("settings", [ON_LOAD, BY_EXCEL])
def test_a_formula_may_truly_give_zero(write, settings):
    instance = load(write("s.xlsx", saved(["<v>2</v>", "<v>0</v>"], settings)), depot_ids=["h"])
    assert instance.assignment_cost[:, 0].tolist() == [0, 100, 0]


@pytest.mark.parametrize(("value", "settings"), [("<v>0</v>", BY_EXCEL), ("<v>2</v>", MANUAL)])
def test_values_that_may_be_stale_are_doubted_only_if_they_are_used(write, doubted, value, settings):
    content = saved([value] * 2, settings)
    assert "'weight' may be wrong" in doubted("s.xlsx", content, depot_ids=["h"])[1]
    assert load(write("s.xlsx", content), depot_ids=["h"], columns="weight=").assignment_cost[1, 0] == 50


def test_text_that_was_never_calculated_is_named(doubted, refusal):
    rows = [("id", "x", "y", "type"), ("h", 0, 0, "Exchange"), ("a", 30, 40, "=D2"), ("b", 60, 80, "Mast")]
    content = saved(["<v>0</v>"], ON_LOAD, rows)
    assert "'type' may be wrong" in doubted("s.xlsx", content, depots_where="type=Exchange")[1]
    assert "never calculated" in refusal("s.xlsx", content, depots_where="type=Hub")


def test_a_formula_in_the_title_does_not_matter(write):
    assert load(write("s.xlsx", workbook(a=[["=TODAY()"], *ROWS[:2], ("a", 3, 4)])), depot_ids=["h"]).ids == (
        "h",
        "a",
    )


def test_a_matrix_that_was_never_calculated_is_refused(write, refusal):
    rows = square(
        [[f"={entry}" if i > j else entry for j, entry in enumerate(r)] for i, r in enumerate(ROADS)]
    )
    matrix = write("m.xlsx", saved(["<v>0</v>"] * 28, ON_LOAD, rows))
    assert "never calculated" in refusal("s.csv", SITES, matrix=matrix)


def test_positions_that_were_exported_as_zeros_are_doubted(doubted):
    assert "never calculated" in doubted("s.csv", "x,y\n0,0\n0,0\n0,0\n", depot_ids=["1"])[1]


@pytest.mark.parametrize(
    ("layout", "hours", "expected"),
    [
        ("[h]:mm:ss", 52.11, 52.11),
        ("[h]:mm:ss", -33.4125, -33.4125),
        ("hh:mm:ss", 52.11, 52.11),
        ("h:mm", 8.5, 8.5),
        ('[h]"°"mm"\'"ss.0', 52.1101, 52.1101),
        ("mm:ss.0", 52.11 / 60, 52.11),
    ],
)
def test_an_angle_that_became_a_time_is_read_as_it_was_typed(write, layout, hours, expected):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in [
        ("lat", "lon", "surveyed"),
        (hours / 24, 20, datetime.datetime(2024, 5, 1, 9)),
        (expected, 21),
    ]:
        book.active.append(row)
    book.active["A2"].number_format = layout
    book.save(content)
    assert load(write("s.xlsx", content.getvalue()), depot_ids=["1"]).coordinates[0, 1] == pytest.approx(
        expected
    )


@pytest.mark.parametrize(
    ("stored", "meant"),
    [("a_x000D_\nb_x000d_", "a\r\nb"), ("a_x005F_x000D_b", "a_x000D_b"), ("_xD83D__xDE00_", "😀")],
)
def test_escaped_text_is_decoded_once(write, stored, meant):
    content = edited(
        (FOLDER / "strict.xlsx").read_bytes(), b"Eel Weir", stored.encode(), "xl/sharedStrings.xml"
    )
    assert load(write("s.xlsx", content)).ids[4] == meant
