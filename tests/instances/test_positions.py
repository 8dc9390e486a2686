import pytest

from instances import load
from tests.instances.positions import SAME, decimal_minutes, signed_split
from tests.instances.valley import DEGREES, PLACES, UTM, assert_is_the_valley, projected, sheet


@pytest.mark.parametrize("variant", SAME)
def test_a_notation_gives_the_same_positions(write, variant):
    assert_is_the_valley(load(write("s.csv", SAME[variant])))


def test_a_negative_zero_degree_keeps_its_sign(write):
    text = "id,lat_deg,lat_min,lon_deg,lon_min\na,51,30,-0,7.5\nb,51,0,0,30\n"
    assert load(write("s.csv", text), depot_ids=["a"]).coordinates.tolist() == [[-0.125, 51.5], [0.5, 51]]


@pytest.mark.parametrize(
    "text",
    [
        sheet("X,Y", lambda p: (p.lon, p.lat)),
        sheet("POINT_X,POINT_Y", lambda p: (p.lon, p.lat)),
        sheet("WKT", lambda p: [f"POINT ({p.lon} {p.lat})"]),
    ],
)
def test_x_and_y_in_degrees_stay_planar_with_a_warning_until_an_option_settles_it(write, doubted, text):
    instance, warning = doubted("s.csv", text)
    assert not instance.geographic and "--distance haversine" in warning
    assert load(write("s.csv", text), distance="euclidean").content_hash == instance.content_hash
    assert_is_the_valley(load(write("s.csv", text), distance="haversine"))
    assert_is_the_valley(load(write("s.csv", text), crs="EPSG:4326"))


@pytest.mark.parametrize("columns", ["lat=Hoch, lon=rechts", {"latitude": "Hoch", "lon": "Rechts"}])
def test_columns_name_the_position(write, refusal, columns):
    text = "Survey of May\n" + sheet("Hoch,Rechts,x,y", lambda p: (p.lat, p.lon, 0, 0))
    assert_is_the_valley(load(write("s.csv", text), columns=columns))
    assert "--columns lat=A,lon=B" in refusal("s.csv", sheet("Hoch,Rechts"))


def test_a_reference_system_makes_kilometres_of_x_and_y(write, refusal, doubted):
    at = dict(zip(PLACES, projected().tolist(), strict=True))
    text = sheet("POINT_X,POINT_Y", at.get)
    assert load(write("s.csv", text)).routing_cost[0, 1] == pytest.approx(15830, rel=0.01)
    assert_is_the_valley(load(write("s.csv", text), crs=UTM))
    assert_is_the_valley(load(write("s.csv", sheet("lon,lat", at.get)), crs=32719))
    assert "check --crs" in doubted("s.csv", sheet("y,x", at.get), crs=UTM)[1]
    assert "unknown reference system 'EPSG:1'" in refusal("s.csv", text, crs="EPSG:1")
    assert "these coordinates are degrees" in refusal("s.csv", sheet(), crs=UTM)
    assert "projected in another system (--crs)" in refusal("s.csv", sheet("lon,lat", at.get))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (sheet("lat,a,lon,b", decimal_minutes), "If 'a', 'b' hold their minutes"),
        (sheet("lat,lon,note,side", lambda p: (p.lat, -p.lon, "", "W")), "'side' may give the hemisphere"),
        (sheet("lat,lon,lon_dir", lambda p: (p.lat, -p.lon, "O")), "'lon_dir' may give the hemisphere"),
        (sheet("lat,Longitude (°O)", lambda p: (p.lat, -p.lon)), "each longitude is read as positive"),
        (sheet("coordinates", lambda p: [f"[{p.lon}, {p.lat}]"]), "is read as longitude, latitude"),
        (sheet("coordinates", lambda p: [f"{-p.lat - 25:.4f},{-p.lon - 23:.4f}"]), "--columns lat_lon=NAME"),
        (sheet("lon,lat"), "near a pole"),
        (sheet("lat,lat_min,a,lon,lon_min,b", signed_split), "if 'a', 'b' hold the positions' seconds"),
        (sheet("lat,lon,E/O", lambda p: (p.lat, -p.lon, "O")), "'E/O' may give the hemisphere"),
        (sheet("x (ft),y (m)", lambda p: (300, 400)), "are read in one unit"),
        (sheet("coordinates", lambda p: [f"{p.lon - 60}, {p.lat}"]), "is read as longitude, latitude"),
    ],
)
def test_a_guess_is_named(doubted, text, warning):
    assert warning in doubted("s.csv", text)[1]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (
            sheet("start_lat,start_lon,end_lat,end_lon", lambda p: (p.lat, p.lon, 0.5, 0.5)),
            {},
            "could be 'start_lon'",
        ),
        (
            sheet("lat,lat_min,lon,lon_min", lambda p: (33, 75, 70, 10)),
            {},
            "are not degrees, minutes and seconds",
        ),
        (sheet("lat,ns,lon,ew", lambda p: (p.lat, "N", p.lon, "W")), {}, "does not go with 'N'"),
        (sheet("lat,ns,lon,ew", lambda p: (1, "S", 1, "W"), more=[("z", "c", 1, "", 1, "W")]), {}, "line 10"),
        (sheet(cells=lambda p: ("33 30", p.lon)), {}, "'33 30' is not in degrees"),
        (sheet("WKT", lambda p: ["POINT (1 2)"], more=[("z", "c", "LINESTRING (0 0, 1 1)")]), {}, "line 10"),
        (sheet("x,y", lambda p: ("12 km", 3)), {}, "'12 km' is not a finite number"),
        (sheet(), {"columns": "lat=A,lon=lon"}, "no column is called 'A'; there are 'name', 'role'"),
        (sheet(), {"columns": "lat=lat"}, "name two columns"),
        (sheet(), {"columns": "colour=lat"}, "unknown field 'colour'"),
        (sheet(), {"columns": ["lat"]}, "needs pairs"),
        (sheet(), {"sheet": "one"}, "--sheet does not apply to this format, CSV"),
    ],
)
def test_what_is_ambiguous_or_impossible_is_refused(refusal, text, options, message):
    assert message in refusal("s.csv", text, **options)


def test_plain_headings_win_over_prefixed_ones_as_they_always_have(write):
    text = sheet("x,y,stop_lat,stop_lon", lambda p: (round(1e4 * p.lon), round(1e4 * p.lat), p.lat, p.lon))
    assert load(write("s.csv", text)).coordinates == pytest.approx(1e4 * DEGREES)


def test_sides_of_a_street_are_no_hemispheres(write):
    text = "id,Direction,Latitude,Longitude,Side\na,N,47.38,8.56,E\nb,S,47.42,8.51,W\n"
    assert load(write("s.csv", text), depot_ids=["a"]).coordinates.tolist() == [[8.56, 47.38], [8.51, 47.42]]


def test_the_order_in_one_column_can_be_given(write):
    assert_is_the_valley(
        load(write("s.csv", sheet("at", lambda p: [f"{p.lon},{p.lat}"])), columns="lon_lat=at")
    )


def test_rows_without_a_position_are_left_out_only_on_request(refusal, doubted):
    text = sheet(more=[("Planned", "customer", "", ""), ("Total", 8)])
    assert "line 10: the position is empty, as in 1 more; to leave" in refusal("s.csv", text)
    instance, warning = doubted("s.csv", text, skip_unplaced=True)
    assert_is_the_valley(instance)
    assert "2 of 10 rows have no position" in warning


def test_tabs_need_no_quotes(write):
    text = sheet("lat,lon,note", lambda p: (p.lat, p.lon, "@"), delimiter="\t").replace(
        "@", '"Old Mill" road'
    )
    assert_is_the_valley(load(write("s.txt", text)))
