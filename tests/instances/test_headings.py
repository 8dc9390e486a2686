"""Headings in other languages, with units, hemispheres or types, and those that mislead."""

import pytest

from instances import InputWarning, load
from tests.instances.headings import SAME, sizes, unsigned
from tests.instances.valley import NAMES, PLACES, assert_is_the_valley, sheet, text_of


@pytest.mark.parametrize("variant", SAME)
def test_the_positions_are_found(write, variant):
    assert_is_the_valley(load(write("s.csv", SAME[variant])))


@pytest.mark.parametrize("header", ["Breite,Länge,UTM_E,UTM_N", "szerokość,długość,Ost (m),Nord (m)"])
def test_sizes_yield_to_a_grid(write, header):
    text = sheet(header, lambda p: (*sizes(p), round(1e5 * (p.lon + 75)), round(1e5 * (p.lat + 90))))
    assert load(write("s.csv", text)).coordinates[0].tolist() == [437250, 5658750]


def test_sizes_alone_are_doubted_or_refused(doubted, refusal):
    assert "look like sizes" in doubted("s.csv", sheet("Breite,Länge", sizes))[1]
    assert "no header row" in refusal("s.csv", sheet("Breite (m),Länge (m)", sizes))


@pytest.mark.parametrize("header", ["Lat (Nord/Sud),Lon (O/W)", "Lat (N or S),Lon (-W)", "Lat (D M S),Lon"])
def test_a_heading_that_describes_the_notation_gives_no_sign(write, header):
    with pytest.warns(InputWarning, match="read as positive"):
        assert load(write("s.csv", sheet(header, unsigned))).coordinates.min() > 0


def test_two_foreign_pairs_are_refused(refusal):
    text = sheet("始点緯度,始点経度,終点緯度,終点経度", lambda p: (p.lat, p.lon, 0.5, 0.5))
    assert "the position could be" in refusal("s.csv", text)


def test_a_grid_that_is_true_to_scale_stays_beside_degrees(write):
    text = sheet("X,Y,LAT_DD,LON_DD", lambda p: (93e3 * (p.lon + 75), 111e3 * (p.lat + 90), p.lat, p.lon))
    assert not load(write("s.csv", text)).geographic


def test_words_for_axes_in_other_columns_do_not_place_sites_that_have_a_matrix(write):
    sites = write("s.csv", "id,Est,Nord,szerokość,długość\nh,Est,Nord,12,30\na,no,yes,25.5,41\n")
    assert load(sites, matrix=write("m.csv", "0,7\n7,0\n"), depot_ids=["h"]).coordinates is None


def test_foreign_names_are_labels(write):
    text = sheet("緯度,経度").replace("name", "施設名称").replace("role", "種別")
    assert load(write("s.csv", text), depot_ids=["Weir"]).depot_ids == ("5",)


def test_ids_that_were_never_filled_in_yield_to_names(write, doubted):
    assert_is_the_valley(load(write("s.csv", sheet("lat,lon,Id", lambda p: (p.lat, p.lon, 0)))))
    partly = sheet("lat,lon,Id", lambda p: (p.lat, p.lon, max(0, PLACES.index(p) - 3)))
    instance, warning = doubted("s.csv", partly)
    assert instance.ids == NAMES and "'Id' repeats '0'" in warning


@pytest.mark.parametrize(
    ("position", "heading", "expected"),
    [
        ("lat,lon", "max_spoke (m)", 0.5),
        ("lat,lon", "max_spoke [км]", 500),
        ("lat,lon", "max_spoke_mi", 804.672),
        ("lat,lon", "Max Spoke (ft)", 0.1524),
        ("x (m),y (m)", "max_spoke_km", 500_000),
        ("x,y", "max_spoke (m)", 500),
    ],
)
def test_the_longest_spoke_is_converted_where_both_units_are_known(write, position, heading, expected):
    rows = [("id", "role", *position.split(","), heading), ("h", "depot", 50, 8, ""), ("a", "c", 51, 8, 500)]
    assert load(write("s.csv", text_of(rows))).rules.max_spoke[1] == pytest.approx(expected)


def test_the_longest_spoke_takes_the_unit_of_a_matrix_or_of_a_row_of_units(write):
    sites = write("s.csv", "id,role,lat,lon,max_spoke\n,,deg,deg,km\nh,depot,50,8,1\na,customer,50.01,8,2\n")
    matrix = write("m.csv", "distance (m),h,a\nh,0,1500\na,1500,0\n")
    assert load(sites, matrix=matrix).rules.max_spoke[1] == 2000


def test_a_longest_spoke_that_is_plainly_in_another_unit_is_doubted(write, doubted):
    sites = "id,role,lat,lon,max_spoke (km)\nh,depot,50,8,\na,customer,50.01,8,2\n"
    assert load(write("s.csv", sites), matrix=write("m.csv", "0,1.5\n1.5,0\n")).rules.max_spoke[1] == 2
    assert "says km" in doubted("s.csv", sites, matrix=write("m.csv", "0,1500\n1500,0\n"))[1]
    assert "says km" in doubted("s.csv", sites.replace("lat,lon", "y,x").replace(",50", ",5500000"))[1]


def test_mixed_signs_below_a_hemisphere_are_doubted(doubted):
    text = "id,lat,lon (W)\na,51.5,0.2\nb,51.6,-0.1\n"
    assert "only some of 'lon (W)' have a sign" in doubted("s.csv", text, depot_ids=["a"])[1]
