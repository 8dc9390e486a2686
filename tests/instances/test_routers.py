"""What routers and GIS tools write beside distances: other orders, numbers for no road, and their own ids."""

import io
import json

import numpy as np
import openpyxl
import pytest

from instances import load
from tests.instances.roads import IN_ORDER, NUMBERS, ROADS, SHUFFLED, SITES, osrm, pairs, square
from tests.instances.valley import DEGREES, NAMES, text_of
from tests.instances.workbooks import workbook

CAMPUS = (DEGREES - DEGREES[0]) / 300 + DEGREES[0]


def cut_off(value):
    roads = ROADS.copy()
    roads[4], roads[:, 4], roads[4, 4] = value, value, 0
    return roads


def campus(write, reply, points=CAMPUS):
    sites = text_of([("id", "lon", "lat"), *((k, *point) for k, point in enumerate(points.tolist()))])
    return ("s.csv", sites), {"matrix": write("m.json", reply), "depot_ids": ["0"]}


def places(points):
    return [{"location": point} for point in points.tolist()]


@pytest.mark.parametrize(
    "value",
    [2**31 - 1, 214748364.7, 2**32 - 1, 4294967.295, 2**63 - 1, 3.4028235e38, 1.7976931348623157e308, -1],
)
def test_a_routers_number_for_no_road_forbids_the_link(write, doubted, value):
    instance, warning = doubted("s.csv", SITES, matrix=write("m.csv", text_of(square(cut_off(value)))))
    assert "14 of its entries are" in warning and (instance.routing_cost == cut_off(np.inf)).all()


@pytest.mark.parametrize("value", [65_535, 99_999, 1e6, 7_654_321])
def test_a_number_that_only_may_mean_that_is_paid_with_a_warning(write, doubted, value):
    instance, warning = doubted("s.csv", SITES, matrix=write("m.csv", text_of(square(cut_off(value)))))
    assert f"entries are {value:.0f}" in warning and (instance.routing_cost == cut_off(value)).all()


def test_a_far_site_is_no_placeholder(write):
    roads = cut_off(40 * ROADS.max() + ROADS[0])
    assert (
        load(write("s.csv", SITES), matrix=write("m.csv", text_of(square(roads)))).routing_cost == roads
    ).all()


def test_small_negative_numbers_of_osrm_are_zero_and_large_ones_refused(write, doubted, refusal):
    roads = ROADS - 0.1 * np.eye(8)
    roads[2, 3] = roads[3, 2] = -1
    instance, warning = doubted("s.csv", SITES, matrix=write("m.json", osrm(roads)))
    assert "read as 0" in warning and (instance.routing_cost == roads.clip(0)).all()
    roads[2, 3] = -30_000
    assert "is -30000; costs must be" in refusal("s.csv", SITES, matrix=write("m.json", osrm(roads)))


@pytest.mark.parametrize("order", [SHUFFLED, [0, 1, 2, 3, 4, 5, 7, 6], [7, 6, 5, 4, 3, 2, 1, 0]])
def test_close_sites_in_another_order_are_matched_even_if_two_coincide(write, doubted, order):
    same = [0, 1, 2, 2, 4, 5, 6, 7]
    roads, points = ROADS[np.ix_(same, same)], CAMPUS[same]
    moved = places(points[order] + 1e-5)
    file, options = campus(
        write, osrm(roads[np.ix_(order, order)], sources=moved, destinations=moved), points
    )
    instance, warning = doubted(*file, **options)
    assert "matched by position" in warning and (instance.routing_cost == roads).all()


def test_destinations_may_have_an_order_of_their_own(write):
    reply = osrm(ROADS[:, SHUFFLED], sources=places(CAMPUS), destinations=places(CAMPUS[SHUFFLED]))
    file, options = campus(write, reply)
    assert (load(write(*file), **options).routing_cost == ROADS).all()


def test_sites_that_all_moved_to_one_road_keep_their_order(write):
    on_the_road = places(np.column_stack([CAMPUS[:, 0], np.full(8, CAMPUS[0, 1])]))
    file, options = campus(write, osrm(sources=on_the_road, destinations=on_the_road))
    assert (load(write(*file), **options).routing_cost == ROADS).all()


def test_valhallas_verbose_reply_is_read_for_many_sites(write):
    count, more = 260, dict.fromkeys("abcdefghijkl", 0)
    table = [
        [{"distance": abs(i - j), "from_index": i, "to_index": j, **more} for j in range(count)]
        for i in range(count)
    ]
    sites = write("s.csv", text_of([("id",), *((k,) for k in range(count))]))
    reply = write("m.json", json.dumps({"sources_to_targets": table}).replace('"a"', '"m":0,"a"'))
    assert load(sites, matrix=reply, depot_ids=["0"]).routing_cost[3, 259] == 256


@pytest.mark.parametrize("ids", [NUMBERS, [name.replace("Weir", "Weir - Upper") for name in NAMES]])
@pytest.mark.parametrize("form", ["Name", "OriginName"])
def test_names_count_where_arcgis_has_numbered_the_sites_anew(write, ids, form):
    header = ["Name"] if form == "Name" else ["OriginName", "DestinationName"]
    rows = [
        (
            SHUFFLED[i] + 1,
            SHUFFLED[j] + 1,
            *([f"{ids[i]} - {ids[j]}"] if form == "Name" else [ids[i], ids[j]]),
            ROADS[i, j],
        )
        for i in IN_ORDER
        for j in IN_ORDER
    ]
    matrix = write("m.csv", text_of([("OriginOID", "DestinationOID", *header, "Total_Distance"), *rows]))
    sites = write("s.csv", text_of([("id",), *zip(ids, strict=True)]))
    assert (load(sites, matrix=matrix, depot_ids=ids[:1]).routing_cost == ROADS).all()


def test_numbers_alone_that_are_not_the_sites_own_are_doubted(write, doubted):
    sites = text_of([("id", "lon", "lat"), *((k + 1, *DEGREES[i]) for i, k in enumerate(SHUFFLED))])
    matrix = write("m.csv", text_of([("IN_FID", "NEAR_FID", "NEAR_DIST"), *pairs(ids=NUMBERS)]))
    assert "unlike the straight distances" in doubted("s.csv", sites, matrix=matrix, depot_ids=["6"])[1]


def hiding(name, **sheets):
    book, content = openpyxl.load_workbook(io.BytesIO(workbook(**sheets))), io.BytesIO()
    book[name].sheet_state = "veryHidden"
    book.save(content)
    return content.getvalue()


def test_a_hidden_sheet_is_read_only_if_no_other_holds_a_matrix(write, doubted):
    matrix = write("m.xlsx", hiding("Distances", Distances=square(2 * ROADS), Roads=square()))
    assert (load(write("s.csv", SITES), matrix=matrix).routing_cost == ROADS).all()
    matrix = write("m.xlsx", hiding("Distances", Distances=square(), Notes=[["Read me"]]))
    instance, warning = doubted("s.csv", SITES, matrix=matrix)
    assert "the hidden sheet 'Distances' is read" in warning and (instance.routing_cost == ROADS).all()
