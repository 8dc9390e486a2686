import pytest

from instances import load
from tests.instances.valley import DEGREES, PLACES, UTM, assert_is_the_valley, parts, projected, sheet


def written(pattern):
    return lambda p: (pattern.format(*parts(p.lat), "S"), pattern.format(*parts(p.lon), "W"))


def split(p):
    return *parts(p.lat), "S", *parts(p.lon), "W"


def signed_split(p):
    return -parts(p.lat)[0], *parts(p.lat)[1:], -parts(p.lon)[0], *parts(p.lon)[1:]


def decimal_minutes(p):
    return [part for angle in (p.lat, p.lon) for part in (int(angle), f"{abs(angle) % 1 * 60:.3f}")]


SAME = {
    **{
        header: sheet(header)
        for header in (
            "stop_lat,stop_lon",
            "decimalLatitude,decimalLongitude",
            "INTPTLAT,INTPTLON",
            "Lat_WGS84,Long_WGS84",
            "GPS Latitude (deg),GPS Longitude (deg)",
            "Breitengrad,Längengrad",
        )
    },
    "both kinds, prefixed": sheet("POINT_X,POINT_Y,site_lat,site_lon", lambda p: (3e5, 6e6, p.lat, p.lon)),
    "repeated with fewer digits": sheet("X,Y,lat,lon", lambda p: (f"{p.lon:.6f}", p.lat, p.lat, p.lon)),
    "projected too": sheet("X,Y,LATITUDE,LONGITUDE", lambda p: (93e3 * p.lon, 111e3 * p.lat, p.lat, p.lon)),
    "decimal and split": sheet(
        "LAT_DEGREES,LON_DEGREES,LAT_DECIMAL,LON_DECIMAL", lambda p: (33, 70, p.lat, p.lon)
    ),
    "merged by pandas": sheet("pop_x,pop_y,lon_lat", lambda p: (5, 6, f"{p.lon}, {p.lat}")),
    "packed": sheet(cells=written("{:03}{:02}{:02}{}")),
    "letters": sheet(cells=written("{}d{}m{}s{}")),
    "split, by marks": sheet("Lat °,Lat ',Lat \",Lon °,Lon ',Lon \"", signed_split),
    "split, in Spanish": sheet("lat_grados,lat_minutos,lat_seg,lon_grados,lon_minutos,lon_seg", signed_split),
    "split, with the part first": sheet(
        "NB_DG_LAT,NB_MN_LAT,NB_SC_LAT,NB_DG_LON,NB_MN_LON,NB_SC_LON", signed_split
    ),
    "x and y in one": sheet("coord_x_y", lambda p: [f"{p.lon},{p.lat}"]),
    "a geometry": sheet("geometry", lambda p: [f'{{"type": "Point", "coordinates": [{p.lon}, {p.lat}]}}']),
    "marks": sheet(cells=written("{}°{}'{}\"{}")),
    "typographic marks": sheet(cells=written("{3} {0}º {1}′ {2},0″"), delimiter=";"),
    "spaces": sheet(cells=written("{} {} {} {}")),
    "colons": sheet(cells=written("-{}:{}:{}")),
    "split": sheet("lat_deg,lat_min,lat_sec,lat_dir,lon_deg,lon_min,lon_sec,lon_dir", split),
    "split, short": sheet("LatD,LatM,LatS,NS,LonD,LonM,LonS,EW", split),
    "split, bare": sheet("Latitude,min,sec,N/S,Longitude,min,sec,E/W", split),
    "split, merged headings": sheet("Latitude,,,,Longitude,,,", split),
    "split, in brackets": sheet("Lat (deg),Lat (min),Lat (sec),Lon (deg),Lon (min),Lon (sec)", signed_split),
    "split, decimal minutes": sheet("lat_degrees,lat_minutes,lon_degrees,lon_minutes", decimal_minutes),
    "split, as exponents": sheet(
        "lat,lat_m,lat_s,lon,lon_m,lon_s", lambda p: [f"{n:E}" for n in signed_split(p)]
    ),
    "hemispheres": sheet(
        "lat,lon,lat_hemisphere,lon_hemisphere", lambda p: (-p.lat, -p.lon, "South", "west")
    ),
    "hemispheres and signs": sheet("lat,ns,lon,ew", lambda p: (p.lat, "S", p.lon, "W")),
    "a box": sheet("lat,lat_min,lat_max,lon,lon_min,lon_max", lambda p: (p.lat, 1, 2, p.lon, 3, 4)),
    "a street's direction": sheet("dir,lat,lon", lambda p: ("N", p.lat, p.lon)),
    "one column": sheet("coordinates", lambda p: [f"{p.lat}, {p.lon}"]),
    "one column, unquoted": sheet("Geo Point", lambda p: [f"{p.lat},{p.lon}"], delimiter=";"),
    "one column, with the address": sheet("Location 1", lambda p: [f"1 Main St\nTown\n({p.lat}, {p.lon})"]),
    "one column, turned": sheet("lon_lat", lambda p: [f"{p.lon} {p.lat}"]),
    "one column, with marks": sheet("GPS", lambda p: [" ".join(written("{}°{}'{}\"{}")(p))]),
    "well-known text": sheet("geom", lambda p: [f"SRID=4326;POINT Z({p.lon} {p.lat} 12)"]),
}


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
