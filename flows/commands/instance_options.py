"""The options that say which instance is meant, shared by `solve` and `check`."""

import csv
from typing import Annotated

import typer

import instances
from instances import InputError, Instance

Source = Annotated[
    str,
    typer.Argument(
        metavar="SOURCE",
        help=f"A .csv, .geojson, .json or .tsp file, or one of {', '.join(instances.BUNDLED)}.",
    ),
]
Depots = Annotated[
    int | None,
    typer.Option(metavar="N", help="Add N random depots. A bundled name without --seed gets the paper's."),
]
Seed = Annotated[
    int | None, typer.Option(metavar="K", help="Draw the depots from this seed; a file's default is 0.")
]
DepotIds = Annotated[str | None, typer.Option(metavar="ID,ID", help="Turn these sites into depots.")]
Alpha = Annotated[
    float | None,
    typer.Option(metavar="A", help="A unit of distance costs A on a ring and 10 - A as an assignment."),
]
Distance = Annotated[
    str | None,
    typer.Option(
        metavar="RULE", help="euclidean, rounded, ceil, haversine or tsplib; by default the file's own."
    ),
]


def load_instance(
    source: str,
    depots: int | None,
    seed: int | None,
    depot_ids: str | None,
    alpha: float | None,
    distance: str | None,
) -> Instance:
    """The instance that the options describe."""
    listed = None if depot_ids is None else _split(depot_ids)
    return instances.load(source, depots=depots, seed=seed, depot_ids=listed, alpha=alpha, distance=distance)


def _split(depot_ids: str) -> list[str]:
    """Ids as one row of CSV, so that an id with a comma can be quoted."""
    try:
        listed = [
            cell.strip() for cell in next(csv.reader([depot_ids], skipinitialspace=True)) if cell.strip()
        ]
    except csv.Error:
        listed = []
    if not listed:
        raise InputError(f"--depot-ids needs ids separated by commas, not {depot_ids!r}")
    return listed
