"""The instances that the solver is measured on, each with its published value where there is one."""

import csv
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from instances import BUNDLED, Instance, load

ALPHAS = (3, 5, 7, 9)


@dataclass(frozen=True)
class Case:
    label: str
    build: Callable[[], Instance]
    value: float | None = None


def data_folder() -> Path:
    return Path(os.environ["MDRSP_DATA"])


def read_values(name):
    with open(data_folder() / name, newline="") as file:
        return list(csv.DictReader(file))


def paper_grid(seeds=(None,)) -> Iterator[Case]:
    for seed, name, alpha, depots in product(seeds, BUNDLED, (None, *ALPHAS), (3, 4, 5)):
        label = f"{name}/d{depots}/a{alpha or 'I'}" + (f"/s{seed}" if seed else "")
        yield Case(label, partial(load, name, depots=depots, alpha=alpha, seed=seed))


def ring_star() -> Iterator[Case]:
    for row in read_values("ring_star_values.csv"):
        path = data_folder() / "tsplib" / f"{row['name']}.tsp"
        build = partial(load, path, depot_ids=["1"], alpha=int(row["alpha"]))
        yield Case(f"{row['name']}/a{row['alpha']}", build, float(row["value"]))


def multi_depot_tsp() -> Iterator[Case]:
    for row in read_values("mdmtsp_values.csv"):
        yield Case(row["name"], partial(read_prodhon, row["name"]), float(row["value"]))


def read_prodhon(name):
    numbers = (data_folder() / "mdmtsp" / f"{name}.dat").read_text().split()
    customers, depots = int(numbers[0]), int(numbers[1])
    points = np.array(numbers[2 : 2 + 2 * (customers + depots)], float).reshape(-1, 2)
    routing = np.ceil(100 * np.sqrt(((points[:, None] - points) ** 2).sum(axis=2)))
    return Instance.from_costs(routing, np.full_like(routing, 1e9), depots=depots)


def clustered(seeds=(1, 2, 3, 4)) -> Iterator[Case]:
    for seed, depots, alpha in product(seeds, (5, 10), ALPHAS):
        rng = np.random.RandomState(seed)
        customers = rng.uniform(0, 1000, (6, 2))[np.arange(100) % 6] + rng.normal(0, 40, (100, 2))
        yield Case(f"clustered/d{depots}/a{alpha}/s{seed}", partial(_among, customers, depots, alpha, seed))


def grids(seeds=(1, 2)) -> Iterator[Case]:
    for seed, (side, count), alpha in product(seeds, ((6, 55), (10, 100)), ALPHAS):
        customers = 10.0 * np.random.RandomState(seed).randint(0, side, (count, 2))
        yield Case(f"grid{count}/d5/a{alpha}/s{seed}", partial(_among, customers, 5, alpha, seed))


def tsplib(names, depots, alphas=(5, 7)) -> Iterator[Case]:
    for name, alpha in product(names, alphas):
        path = data_folder() / "tsplib" / f"{name}.tsp"
        yield Case(f"{name}/d{depots}/a{alpha}", partial(load, path, depots=depots, alpha=alpha, seed=1))


def uniform(sites=2000, alphas=(5, 9)) -> Iterator[Case]:
    for alpha in alphas:
        customers = np.random.RandomState(1).uniform(0, 1000, (sites - 10, 2))
        yield Case(f"uniform{sites}/d10/a{alpha}", partial(_among, customers, 10, alpha, 1))


def _among(customers, depots, alpha, seed):
    """Class II costs, with depots drawn in the customers' bounding box."""
    box = customers.min(axis=0), customers.max(axis=0)
    points = np.vstack([np.random.RandomState(1000 + seed).uniform(*box, (depots, 2)), customers])
    length = np.linalg.norm(points[:, None] - points, axis=2)
    return Instance.from_costs(alpha * length, (10 - alpha) * length, depots=depots)
