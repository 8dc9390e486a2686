"""The instances that the solver is measured on, each with its published value where there is one."""

import csv
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from instances import BUNDLED, Instance, load
from instances.problem.rules import Rules

ALPHAS = (3, 5, 7, 9)
RULES = ("hub_cost", "ring_cost", "on_ring", "max_spoke", "forbidden", "lone_rings")
# TSPLIB's published optima.
TOUR_LENGTHS = {
    **{"pr76": 108159, "ch150": 6528, "rat195": 2323, "kroA200": 29368, "gil262": 2378, "a280": 2579},
    **{"pr299": 48191, "lin318": 42029, "rd400": 15281, "pcb442": 50778, "u574": 36905},
}


@dataclass(frozen=True)
class Case:
    label: str
    build: Callable[[], Instance]
    value: float | None = None
    """A proven optimum."""
    best_known: float | None = None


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
        build = partial(load, tsplib_file(row["name"]), depot_ids=["1"], alpha=int(row["alpha"]))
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


def tsplib(names, depots, alphas=ALPHAS) -> Iterator[Case]:
    for alpha, name in product(alphas, names):
        build = partial(load, tsplib_file(name), depots=depots, alpha=alpha, seed=1)
        yield Case(f"{name}/d{depots}/a{alpha}", build)


def tsplib_file(name) -> Path:
    return data_folder() / "tsplib" / f"{name}.tsp"


def frontier() -> Iterator[Case]:
    return tsplib(["pr107", "ch130", "pr152", "rat195", "kroA200", "tsp225", "gil262", "pr299"], 5)


def hundreds() -> Iterator[Case]:
    for name, alpha in (("rd400", 7), ("pcb442", 7), ("d493", 9), ("u574", 5)):
        yield from tsplib([name], 5, [alpha])
    yield places("sardinia-villages")


def places(name) -> Case:
    return Case(f"{name}/a7", partial(load, data_folder() / "places" / f"{name}.csv", alpha=7))


def tours() -> Iterator[Case]:
    for name, value in TOUR_LENGTHS.items():
        yield Case(name, partial(_tour, name), value)


def _tour(name):
    routing = load(tsplib_file(name), depot_ids=["1"]).routing_cost
    return Instance.from_costs(routing, np.full_like(routing, 1e9), depots=1)


def with_rules() -> Iterator[tuple[str, Case]]:
    """200 customers, without rules ("none"), with each, and with all. Amounts follow the sites' spacing."""
    for (shape, seed), alpha in product((("uniform", 1), ("uniform", 2), ("clusters", 3)), (3, 5, 7, 9)):
        for rule in ("none", *RULES, "all"):
            yield rule, Case(f"{shape}{seed}/a{alpha}/{rule}", partial(_ruled, shape, seed, alpha, rule))


def _ruled(shape, seed, alpha, rule):
    rng, depots, sites = np.random.default_rng(seed), 5, 205
    points = rng.uniform(0, 1000, (sites, 2))
    if shape == "clusters":
        points[depots:] = rng.uniform(0, 1000, (12, 2))[np.arange(200) % 12] + rng.normal(0, 45, (200, 2))
    lengths = np.linalg.norm(points[:, None] - points, axis=2)
    spacing = np.sort(lengths, axis=1)[:, 1].mean()
    is_west, at_bridge = points[:, 0] < 500, (np.abs(points[:, 1] % 500 - 250) < 100)
    wanted = rng.choice([1.0, -1.0, 0.0], sites, p=[0.05, 0.05, 0.9])
    changes = {
        "hub_cost": rng.uniform(0, 4, sites) * spacing,
        "ring_cost": np.full(sites, 25 * spacing),
        "on_ring": wanted,
        "max_spoke": np.where(wanted < 0, np.inf, 2.5 * spacing),
        "forbidden": np.argwhere(is_west[:, None] & ~is_west & ~(at_bridge[:, None] & at_bridge)),  # a river
        "lone_rings": False,
    }
    chosen = {name: value for name, value in changes.items() if rule in (name, "all")}
    plain = Instance.from_coordinates(points[:depots], points[depots:], alpha=alpha)
    return replace(plain, rules=replace(Rules.none(sites), spoke_lengths=lengths, **chosen))


def awkward() -> Iterator[Case]:
    grid = 50.0 * np.array(list(product(range(13), repeat=2)))
    rngs = (np.random.default_rng(1) for _ in range(3))
    many, few, more = (
        rng.uniform(0, 1000, (count, 2)) for rng, count in zip(rngs, (250, 3, 300), strict=True)
    )
    build = Instance.from_coordinates
    yield Case("depots100", partial(build, many[:100], many[100:], alpha=3))
    yield Case("grid169/spokes", partial(build, 0.6 * few, grid, alpha=9, max_spoke=50))
    yield Case("uniform300/spokes", partial(build, more[:4], more[4:], alpha=9, max_spoke=90))


def drawn(shape, sites, depots, alphas) -> Iterator[Case]:
    for alpha in alphas:
        yield Case(f"{shape}{sites}/d{depots}/a{alpha}", partial(_drawn, shape, sites, depots, alpha))


def _drawn(shape, sites, depots, alpha):
    rng = np.random.default_rng(1)
    points = rng.uniform(0, 1000, (sites, 2))
    if shape == "line":
        points[:, 1] = 0
    elif shape == "clusters":
        centres = rng.uniform(0, 1000, (12, 2))[np.arange(sites - depots) % 12]
        points[depots:] = centres + rng.normal(0, 25, centres.shape)
    return Instance.from_coordinates(points[:depots], points[depots:], alpha=alpha)


def _among(customers, depots, alpha, seed):
    """Class II costs, with depots drawn in the customers' bounding box."""
    box = customers.min(axis=0), customers.max(axis=0)
    points = np.vstack([np.random.RandomState(1000 + seed).uniform(*box, (depots, 2)), customers])
    length = np.linalg.norm(points[:, None] - points, axis=2)
    return Instance.from_costs(alpha * length, (10 - alpha) * length, depots=depots)
