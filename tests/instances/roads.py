"""A few sites with road distances, in each layout of a matrix."""

import json

import numpy as np

from tests.instances.valley import DEGREES, NAMES, PLACES, sheet, text_of
from tests.instances.workbooks import workbook

SHUFFLED, IN_ORDER = [5, 2, 7, 0, 3, 6, 1, 4], range(8)
SITES = sheet()
ROADS = np.round(1.3e5 * np.linalg.norm(DEGREES[:, None] - DEGREES, axis=2), 1)
ONE_WAY = ROADS + 100 * np.triu(np.ones_like(ROADS), 1)
NUMBERS = [str(k) for k in range(1, 9)]


def square(values=ROADS, rows=SHUFFLED, columns=SHUFFLED, ids=NAMES, corner=("",)):
    return [
        [*corner, *(ids[j] for j in columns)],
        *([ids[i], *(values[i][j] for j in columns)] for i in rows),
    ]


def pairs(values=ROADS, ids=NAMES):
    return [(ids[i], ids[j], values[i][j]) for i in SHUFFLED for j in IN_ORDER if i != j]


def osrm(values=ROADS, order=IN_ORDER, **changes):
    places = [{"location": (DEGREES[k] + 1e-4).tolist()} for k in order]
    reply = {"code": "Ok", "durations": (ROADS / 9).tolist(), "distances": np.asarray(values).tolist()}
    return json.dumps(reply | {"sources": places, "destinations": places} | changes)


def valhalla(table):
    places = [{"lat": p.lat, "lon": p.lon} for p in PLACES]
    return json.dumps(
        {"sources_to_targets": table, "sources": places, "targets": places, "units": "kilometers"}
    )


def verbose(values):
    return [
        [{"distance": values[i][j], "time": 1, "from_index": i, "to_index": j} for j in SHUFFLED]
        for i in IN_ORDER
    ]


def forms(values):
    return {
        "square.csv": text_of(square(values)),
        "two orders.csv": text_of(square(values, rows=IN_ORDER, corner=["from / to"])),
        "no corner.tsv": text_of(square(values, corner=[]), "\t"),
        "titled.csv": "Road distances\n\n" + text_of(square(values)).replace("\n", ",\n"),
        "european.csv": text_of(square(values), ";").replace(".", ","),
        "only a header.csv": text_of([NAMES, *values]),
        "only a side.csv": text_of(square(values, columns=IN_ORDER, rows=IN_ORDER)[1:]),
        "capitals.csv": text_of(square(values)).upper(),
        "bare.csv": text_of(values),
        "square.xlsx": workbook(a=square(values)),
        "long.csv": text_of([("from", "to", "distance"), *pairs(values)]),
        "qgis.csv": text_of([("InputID", "TargetID", "Distance"), *pairs(values)], ";").replace(".", ","),
        "wide.csv": text_of(
            [("minutes", "dest", "length_m", "origin"), *((1, b, d, a) for a, b, d in pairs(values))]
        ),
        "headless.csv": text_of(pairs(values)),
        "foreign.csv": text_of([("von", "nach", "Strecke"), *pairs(values)]),
        "osrm.json": osrm(values),
        "ors.json": osrm(values, metadata={"query": {"units": "km"}}).replace('"code": "Ok", ', ""),
        "valhalla.json": valhalla(verbose(values)),
        "concise.json": valhalla({"durations": [], "distances": values}),
        "counted.csv": text_of([["name", *range(8)], *square(values)[1:]]),
        "melted.csv": text_of(
            [("", "Var1", "Var2", "value"), *((k, *p) for k, p in enumerate(pairs(values)))]
        ),
        "turned.csv": text_of(
            [
                ("to_code", "from_code", "district", "road_m", "Shape_Length"),
                *((b, a, 1, d, 2) for a, b, d in pairs(values)),
            ]
        ),
        "named.json": json.dumps({"ids": NAMES[::-1], "distances": [row[::-1] for row in values[::-1]]}),
        "table": osrm(values),
        "rows.json": json.dumps(values),
    }


def with_gap(values):
    gaps = values.tolist()
    gaps[0][7] = gaps[7][0] = None
    return gaps


FORMS = forms(with_gap(ONE_WAY))
