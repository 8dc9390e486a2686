import pytest

from instances import load
from tests.instances.valley import DEPOTS, NAMES, PLACES, UTM, assert_is_the_valley, layer, projected, text_of

NUMBERS = [str(k) for k in range(1, 9)]
REPEATED = [*NAMES[:-1], "Kiln"]
ROLES = [place.role for place in PLACES]
KINDS = ["Exchange", "cabinet", *["School", "Mast"] * 3]


def table(places=PLACES, **columns):
    columns |= {"lat": [p.lat for p in places], "lon": [p.lon for p in places]}
    return text_of([list(columns), *zip(*columns.values(), strict=True)])


@pytest.mark.parametrize(
    ("columns", "ids"),
    [
        ({}, NUMBERS),
        ({"id": [""] * 8, "name": NAMES}, NAMES),
        ({"OBJECTID": range(11, 19), "NAME": NAMES}, NAMES),
        ({"NAME": REPEATED, "OBJECTID": range(11, 19)}, [str(k) for k in range(11, 19)]),
        ({"FID": range(8), "name": ["", *NAMES[1:]]}, [str(k) for k in range(8)]),
        ({"ward_id": [1] * 8, "stop_name": NUMBERS, "stop_id": NAMES}, NAMES),
        ({"occurrenceID": NAMES}, NAMES),
        ({"ADDRESS": NUMBERS, "SCHOOL_NAME": NAMES}, NAMES),
    ],
)
def test_the_first_column_that_tells_the_sites_apart_gives_the_ids(write, columns, ids):
    assert_is_the_valley(load(write("s.csv", table(role=ROLES, **columns))), ids)
    text = layer(lambda k, p: {"role": p.role} | {key: values[k] for key, values in columns.items()})
    assert_is_the_valley(load(write("s.geojson", text)), ids)


def test_repeated_names_become_labels_that_can_name_depots(doubted, refusal):
    instance, warning = doubted("s.csv", table(name=REPEATED), depot_ids=DEPOTS)
    assert_is_the_valley(instance, NUMBERS)
    assert "numbered from 1 to 8, since 'name' repeats 'Kiln'" in warning
    message = refusal("s.csv", table(name=REPEATED), depot_ids=["Kiln"])
    assert message == "2 sites are called 'Kiln'; give one of their ids, '3', '8'"


def test_a_row_that_is_listed_twice_is_named(doubted):
    text = table([*PLACES[:-1], PLACES[2]], fid=NUMBERS, name=REPEATED, role=ROLES)
    assert "'Kiln': several rows have this name and position" in doubted("s.csv", text)[1]


def test_a_repeat_in_a_column_called_id_is_refused_unless_another_is_chosen(write, refusal):
    text = table(ID=REPEATED, asset=NAMES, role=ROLES)
    assert "line 9: id 'Kiln' is repeated, first at line 4" in refusal("s.csv", text)
    assert "is repeated" in refusal("s.csv", text, columns="id=ID")
    assert_is_the_valley(load(write("s.csv", text), columns="id=asset"))
    assert_is_the_valley(load(write("s.csv", text), columns="id="), NUMBERS)


@pytest.mark.parametrize("heading", ["type", "role", "use"])
@pytest.mark.parametrize("values", ["exchange, Cabinet", ["Exchange", "cabinet"]])
def test_depots_are_chosen_by_a_columns_values(write, heading, values):
    where = f"{heading}={values}" if isinstance(values, str) else {heading: values}
    assert_is_the_valley(load(write("s.csv", table(name=NAMES, **{heading: KINDS})), depots_where=where))


def test_a_value_that_no_row_has_is_refused(refusal):
    message = refusal("s.csv", table(type=KINDS), depots_where="type=Exchange,Cabinets")
    assert "no row has 'Cabinets' in 'type', only 'Exchange', 'cabinet', 'School', 'Mast'" in message


def test_a_word_for_a_role_among_other_types_is_not_taken_for_one(write, doubted):
    text = table(name=NAMES, type=["depot", "depot", "terminal", *KINDS[3:]])
    instance, warning = doubted("s.csv", text, depot_ids=["Kiln"])
    assert instance.depot_ids == ("Kiln",) and "--depots-where type=depot" in warning
    assert_is_the_valley(load(write("s.csv", text), depots_where="type=depot"))


def test_grades_are_not_taken_for_roles_in_silence(write, doubted):
    text = table(name=NAMES, category="CCDCDCCC")
    instance, warning = doubted("s.csv", text, depot_ids=DEPOTS)
    assert_is_the_valley(instance)
    assert "'category' is taken for grades" in warning
    instance, warning = doubted("s.csv", text)
    assert instance.depot_ids == ("Kiln", "Weir") and "D is read as depot" in warning
    assert load(write("s.csv", text), columns="role=category").depot_ids == ("Kiln", "Weir")
    assert_is_the_valley(load(write("s.csv", text), columns="role=", depot_ids=DEPOTS))
    assert_is_the_valley(load(write("s.csv", table(name=NAMES, category="ABCDABCD")), depot_ids=DEPOTS))


def test_depots_come_from_a_second_file_with_its_own_headings(write):
    depots = write("d.csv", table(PLACES[:2], name=DEPOTS))
    customers = write("c.csv", table(PLACES[2:], asset=NAMES[2:]))
    assert_is_the_valley(load(customers, depots_file=depots, columns="id=asset"))
    assert_is_the_valley(load(write("all.csv", table(name=NAMES)), depots_file=depots))
    numbered = load(write("c.csv", table(PLACES[2:])), depots_file=write("d.csv", table(PLACES[:2])))
    assert_is_the_valley(numbered, ["D1", "D2", *NUMBERS[:6]])


def test_two_files_must_share_a_kind_of_position(write, refusal):
    depots = write("d.csv", text_of([("name", "x", "y"), *zip(DEPOTS, *projected()[:2].T, strict=True)]))
    customers = table(PLACES[2:], name=NAMES[2:])
    assert "but the sites have latitude and longitude" in refusal("c.csv", customers, depots_file=depots)
    assert_is_the_valley(load(write("c.csv", customers), depots_file=depots, crs=UTM))


@pytest.mark.parametrize(("value", "cell"), [("Flag, Blue", "Flag, Blue"), ("1", "1.0")])
def test_a_value_may_hold_a_comma_or_be_a_number(write, value, cell):
    text = table(name=NAMES, sym=[cell, cell, *KINDS[2:]])
    assert_is_the_valley(load(write("s.csv", text), depots_where=f"sym={value}"))
