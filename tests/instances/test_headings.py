"""Headings in other languages, with units, hemispheres or types, and those that mislead."""

import math
import struct

import pytest

from instances import InputWarning, load
from tests.instances.valley import NAMES, PLACES, assert_is_the_valley, parts, sheet, text_of


def unsigned(p):
    return -p.lat, -p.lon


def written(latitude, longitude):
    return lambda p: (latitude.format(*parts(p.lat)), longitude.format(*parts(p.lon)))


def mercator(p):
    return 6378137 * math.radians(p.lon), 6378137 * math.asinh(math.tan(math.radians(p.lat)))


def sizes(p):
    return 8.5 + len(p.name), 20.25 + 3 * PLACES.index(p)


def with_units(text, units):
    header, body = text.split("\n", 1)
    return f"{header}\n{units}\n{body}"


LANGUAGES = [
    "緯度（世界測地系）,経度（世界測地系）",
    "所在地_緯度,所在地_経度",
    "纬度WGS84,经度WGS84",
    "위도(WGS84),경도(WGS84)",
    '"Широта, град.","Долгота, град."',
    "Широта,Довгота",
    "Географска ширина,Географска дължина",
    "Γεωγραφικό πλάτος,Γεωγραφικό μήκος",
    "Szerokość geograficzna,Długość geograficzna",
    "Zeměpisná šířka,Zeměpisná délka",
    "Szélesség,Hosszúság",
    "Breedtegraad,Lengtegraad",
    "Breddegrad,Længdegrad",
    "Leveysaste,Pituusaste",
    "ENLEM,BOYLAM",
    "X座標(緯度),Y座標(経度)",
    "nördl. Breite,östl. Länge",
    "دائرة العرض,خط الطول",
    "Lintang,Bujur",
    "Vĩ độ,Kinh độ",
    "ละติจูด,ลองจิจูด",
    "خط العرض,خط الطول",
    "عرض جغرافیایی,طول جغرافیایی",
    "קו רוחב,קו אורך",
    "अक्षांश,देशांतर",
    "ＬＡＴ（度）,ＬＯＮ（度）",
]
SAME = {
    **{header: sheet().replace("lat,lon", header) for header in LANGUAGES},
    **{
        header: sheet(header, unsigned)
        for header in (
            "Lat (°S),Lon (°W)",
            "Latitude S,Longitude W",
            "Latitud Sur,Longitud Oeste",
            "南緯,西経",
        )
    },
    "signs below a hemisphere": sheet("Lat (°S),Lon (°W)"),
    "s for start": sheet("lat_s,lon_s").replace("_s", " (s)"),
    "split, in Japanese": sheet(
        "南緯(度),南緯(分),南緯(秒),西経(度),西経(分),西経(秒)", lambda p: (*parts(p.lat), *parts(p.lon))
    ),
    "packed beside decimal": sheet(
        "緯度(度分秒),経度(度分秒),緯度(十進),経度(十進)", lambda p: (332445, 703739, p.lat, p.lon)
    ),
    "letter inside": sheet(cells=written("{}S{:02}'{:02}\"", "{}W{:02}'{:02}\"")),
    "letter inside, packed": sheet(cells=written("{}s{:02}{:02}", "{:03}w{:02}{:02}")),
    "Japanese marks": sheet(cells=written("南緯{}度{}分{}秒", "西経{}度{}分{}秒")),
    "Russian hemispheres": sheet(cells=written("{}°{}′{}″ ю. ш.", "{}°{}′{}″ з. д.")),
    "Arabic digits": sheet().translate(str.maketrans("0123456789.", "٠١٢٣٤٥٦٧٨٩٫")),
    "full width in one column": sheet("座標", lambda p: [f"{p.lat}，{p.lon}".replace(".", "．")]),
    "a row of units": with_units(sheet(), ",,[°],[°]"),
    "rows of types and units": with_units(sheet(), "string,string,float,float\n-,-,deg,deg"),
    "units with hemispheres": with_units(sheet(cells=unsigned), ",,degrees_south,degrees_west"),
    "dBase types": sheet(delimiter=";").replace(
        "name;role;lat;lon", "NAME,C,40;ROLE,C,9;LAT,N,9,4;LON,N,9,4"
    ),
    "Mercator beside degrees": sheet("X,Y,緯度,経度", lambda p: (*mercator(p), p.lat, p.lon)),
    "Mercator in thousands": sheet(
        "X,Y,LAT_DD,LON_DD", lambda p: (*(f"{metres:,.1f}" for metres in mercator(p)), p.lat, p.lon)
    ),
    "dashes for units": with_units(sheet("coordinates", lambda p: [f"{p.lat}, {p.lon}"]), "-,-,deg"),
    "Mercator beside one column": sheet("X,Y,Location", lambda p: (*mercator(p), f"({p.lat}, {p.lon})")),
    "x and y repeat the degrees": sheet("X,Y,LAT_DD,LON_DD", lambda p: (p.lat, p.lon, p.lat, p.lon)),
    "merged by pandas": sheet("pop_x,pop_y,широта,долгота", lambda p: (*sizes(p), p.lat, p.lon)),
    "sizes beside degrees": sheet("Breite,Länge,gps_lat,gps_lon", lambda p: (*sizes(p), p.lat, p.lon)),
    "sizes beside one column": sheet("Breite,Länge,Koordinaten", lambda p: (*sizes(p), f"{p.lat}, {p.lon}")),
    "degrees that could be sizes": sheet("Breite,Länge,pop_x,pop_y", lambda p: (p.lat, p.lon, *sizes(p))),
    "binary, big-endian with z": sheet(
        "geom", lambda p: ["\\x" + struct.pack(">BII3d", 0, 0xA0000001, 4326, p.lon, p.lat, 9).hex()]
    ),
    "a very long cell": sheet(
        "lat,lon,outline", lambda p: (p.lat, p.lon, "1 2," * 40_000 * (p is PLACES[0]))
    ),
}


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
