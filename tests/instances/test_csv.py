import csv
import gzip
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from instances import Instance, load

CLEAN = "id,role,x,y,weight\nZoë,customer,1150,-17.25,2.5\n007,depot,1506.5,0.5,\n7,customer,3,4,1\n"
EXPECTED = Instance.from_coordinates(
    [[1506.5, 0.5]], [[1150, -17.25], [3, 4]], depot_ids=["007"], customer_ids=["Zoë", "7"], weights=[2.5, 1]
)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def quoted(text, delimiter=","):
    return "\n".join(",".join(f'"{cell}"' for cell in line.split(delimiter)) for line in text.splitlines())


SAME = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "gzip": gzip.compress(CLEAN.encode()),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": EUROPEAN,
    "decimal commas and tabs": EUROPEAN.replace(";", "\t"),
    "quoted decimal commas": quoted(EUROPEAN, ";"),
    "excel's hint": "sep=;\n" + EUROPEAN,
    "grouped by commas": CLEAN.replace("1150", '"1,150"').replace("1506.5", '"1,506.5"'),
    "grouped by points": EUROPEAN.replace("1150", "1.150").replace("1506", "1.506"),
    "grouped by spaces": EUROPEAN.replace("1150", "1\u202f150").replace("-", "−"),
    "quoted and padded": quoted(CLEAN).replace(",", " , "),
    "case and spaces": CLEAN.replace("id,role,x", " ID ,Role, X (m)").replace("depot", " Dépôt "),
    "synonyms": CLEAN.replace("id,role,x,y", "Site Name,Type,Easting,Northing").replace("customer", "CLIENT"),
    "only depots marked": CLEAN.replace("customer", ""),
    "extra columns": "name,type," + CLEAN.strip().replace("\n", '\n"a; b,\nc",school,'),
    "empty rows": "\n" + CLEAN.replace("\n", "\n\n,,,,\n"),
    "trailing delimiters": CLEAN.replace("\n", ",,\n"),
    "title": 'Sites; x, "draft"\nMay 2024,,\n\n' + CLEAN,
    "comment": CLEAN + "# to be surveyed\n",
    "depot's weight": CLEAN.replace("0.5,", "0.5,n/a"),
    "exponent": CLEAN.replace("1150", "1.15E+03"),
}


@pytest.mark.parametrize("variant", SAME)
def test_a_variant_reads_as_the_clean_file(write, variant):
    assert load(write("sites.CSV", SAME[variant])).content_hash == EXPECTED.content_hash


@pytest.mark.parametrize(
    "text",
    [
        "name,lat,lng\nLondon,51.507,-0.128\nParis,48.857,2.352\n",
        "Name;Longitude;Latitude\nLondon;-0,128;51,507\nParis;2,352;48,857\n",
        "name\tLAT\tlong\nLondon\t51,507° N\t0,128°W\nParis\tN48,857\t2,352 E\n",
        "X,Y,name,lat,lon\n-0.128,51.507,London,51.507,-0.128\n2.352,48.857,Paris,48.857,2.352\n",
    ],
)
def test_latitude_and_longitude_mean_kilometres(write, text):
    instance = load(write("s.csv", text), depot_ids=["London"])
    assert instance.geographic and instance.coordinates.tolist() == [[-0.128, 51.507], [2.352, 48.857]]
    assert instance.routing_cost[0, 1] == pytest.approx(343.5, abs=0.1)


def test_distance_chooses_between_two_kinds_of_coordinate(write, refusal):
    text = "id,role,x,y,lat,lon\na,depot,0,0,0,0\nb,customer,3,4,1,0\n"
    assert "ambiguous" in refusal("s.csv", text)
    assert load(write("s.csv", text), distance="euclidean").routing_cost[0, 1] == 5
    assert load(write("s.csv", text), distance="haversine").routing_cost[0, 1] == pytest.approx(111.195)


def test_plane_distances_on_degrees_are_refused(refusal):
    assert "use 'haversine'" in refusal("s.csv", "id,lat,lon\na,1,2\n", depots=1, distance="euclidean")


def test_a_type_column_about_something_else_is_ignored(write):
    assert load(write("s.csv", "id,type,x,y\na,school,0,0\nb,pump,1,1\n"), depot_ids=["b"]).ids == ("b", "a")


@pytest.mark.parametrize(
    "text", ["id,x,y\na,1.234,5\n", "id;x;y\na;1,234;5\n", "id;x;y\na;1.234;5\n", "id\tx\ty\na\t1,234\t0,5\n"]
)
def test_three_decimals_are_read_where_the_file_settles_them(write, text):
    assert load(write("s.csv", text), depots=1).coordinates[1, 0] == 1.234


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('id,x,y\na,"1,234",5\n', "line 2 ('a'): x '1,234' is ambiguous"),
        ("id;x;y\na;1.234;5\nb;987;6\n", "x '1.234' is ambiguous"),
        ("id;x;y\na;1,234;5.5\n", "x '1,234' is ambiguous"),
        ("id,x,y\na,1,5,2,5\n", "line 2 has 5 cells and the header 3"),
        ("id,lat,latitude,lon\na,1,2,3\n", "'lat' and 'latitude' could each be the latitude"),
        ("id,x,y\na,nan,0\n", "line 2 ('a'): x 'nan' is not a finite number"),
        ("id,x,y\na,1_0,0\n", "not a finite number"),
        ("id,x,y\na,1e999,0\n", "x inf is out of range"),
        ("id,x,y\na,1\n", "y is empty"),
        ("Title\n\nid,lat,lon\na,0,0\n\nb,91,0\n", "line 6 ('b'): latitude 91 is out of range"),
        ("id,lat,lon\na,0,181\n", "longitude 181 is out of range"),
        ("id,lat,lon\na,5 E,0\n", "not in degrees"),
        ("id,lat,lon\na,-5 S,0\n", "not in degrees"),
        ("id,lat,lon\na,52°70',0\n", "not in degrees"),
        ("id,x,y,weight\na,0,0,-2\n", "line 2 ('a'): weight -2"),
        ("id,x,y\na,0,0\na,1,1\n", "line 3: id 'a' is repeated, first at line 2"),
        ("id,role,x,y\na,dpot,0,0\n", "line 2: role is 'dpot'"),
        ("id,role,x,y\na,customer,0,0\nb,,0,0\n", "line 3: role is empty"),
        ('id,x,y,note\na,0,0,"open\nb,1,1,\n', "line 2: a quoted cell is not closed"),
        ("a,0,0\nb,1,1\n", "no header row"),
        ("id,x,y\n", "no customer"),
        ("id,x,y\nМосква,0,0\n".encode("cp1251"), "line 2: the file is neither UTF-8 nor Windows-1252"),
        ("id,x,y\né,0,0\n".encode() + b"\xe9,1,1\n", "neither UTF-8 nor Windows-1252"),
        (CLEAN.encode("utf-16")[:-1], "not valid UTF-16"),
    ],
)
def test_faults_are_named_with_their_place(refusal, content, message):
    assert message in refusal("s.csv", content, depots=1)


IDS = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0\r"), max_size=8).map(str.strip)


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(
    ids=st.lists(IDS.filter(bool), min_size=1, max_size=4, unique=True),
    delimiter=st.sampled_from(",;\t"),
)
def test_ids_stay_as_typed(tmp_path_factory, ids, delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([("id", "x", "y"), *((site, 1, 2) for site in ids)])
    path = tmp_path_factory.getbasetemp() / "ids.csv"
    path.write_bytes(text.getvalue().encode())
    assert load(path, depots=1).customer_ids == tuple(ids)
