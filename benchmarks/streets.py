"""Time the loading of a large network, and solves along streets with and without protection.

.venv/bin/python -m benchmarks.streets
"""

import json
import tempfile
from pathlib import Path

import numpy as np

import mdrsp
from benchmarks.reading import measured
from tests.streets.grids import layer

EXAMPLES = Path(__file__).parents[1] / "examples"
MONACO = {"source": EXAMPLES / "monaco.csv", "network": EXAMPLES / "monaco-streets.geojson"}
FOUR_DEPOTS = {"alpha": 3, "depot_ids": ["bakery 1", "bank 2"]}
LIMIT = 120


def write_city(folder, side, sites, depots, kept):
    """A grid of crooked streets with this share of its segments, a fifth of them ducts."""
    rng = np.random.default_rng(0)
    corners = np.stack(np.meshgrid(range(side), range(side), indexing="ij"), -1)
    at = (7, 45) + (corners + rng.uniform(-0.2, 0.2, corners.shape)) / 1000
    pairs = [np.stack([a, b], -2).reshape(-1, 2, 2) for a, b in ((at[1:], at[:-1]), (at[:, 1:], at[:, :-1]))]
    lines = [line for line in np.concatenate(pairs).round(7).tolist() if rng.random() < kept]
    ducts = [{"duct": 0.2 if rng.random() < 0.2 else 1} for _ in lines]
    (folder / "city.geojson").write_text(json.dumps(layer(lines, ducts)))
    places = (7, 45) + rng.uniform(0, side - 1, (sites, 2)) / 1000
    rows = (f"s{k},{'depot' if k < depots else 'customer'},{x},{y}\n" for k, (x, y) in enumerate(places))
    (folder / "city.csv").write_text("id,role,lon,lat\n" + "".join(rows))
    return {"source": folder / "city.csv", "network": folder / "city.geojson", "alpha": 3}


def protected(name, **options):
    result = mdrsp.solve(mdrsp.load(protected=True, **options), time_limit=LIMIT)
    near = next((f"{point.seconds:.1f}" for point in result.trace if point.gap < 0.02), "")
    early = [point for point in result.trace if point.seconds <= 10][-1]
    end = f"{result.seconds:.1f} s" if result.status == "optimal" else f"gap {result.gap:.1%}"
    print(f"| {name} | {early.gap:.1%} | {near} | {end} |", flush=True)


def main():
    with tempfile.TemporaryDirectory() as name:
        folder, monaco = Path(name), (MONACO["source"], "--network", MONACO["network"], "--alpha", "3")
        print("| Command | Seconds | MB |\n|---|---:|---:|")
        for label, more in (("along streets", ()), ("protected", ("--protected",))):
            seconds, peak = min(measured(folder, 0, "solve", *monaco, *more) for _ in range(2))
            print(f"| Solve Monaco {label} | {seconds:.1f} | {peak:.0f} |", flush=True)
        write_city(folder, 317, 3000, 10, 1.0)
        for label, more in (("", ()), (", with price factors", ("--price-factor", "duct"))):
            seconds, peak = measured(folder, 0, "inspect", "city.csv", "--network", "city.geojson", *more)
            print(f"| Load 3,000 sites on 200,344 segments{label} | {seconds:.1f} | {peak:.0f} |", flush=True)
        print("\n| Protected | Gap at 10 s | Within 2 %, s | Proof |\n|---|---:|---:|---:|")
        for alpha in (3, 5, 7):
            protected(f"Monaco, α = {alpha}", **MONACO, alpha=alpha)
        protected("Monaco, rings of at most 8 km", **MONACO, alpha=3, max_ring_length=8)
        protected("Monaco, two more depots", **MONACO, **FOUR_DEPOTS)
        protected("The same, at most 25 sites on a ring", **MONACO, **FOUR_DEPOTS, max_ring_sites=25)
        for side, sites, depots in ((15, 80, 3), (25, 200, 3), (60, 600, 4)):
            protected(
                f"{sites} sites, {side} × {side} corners", **write_city(folder, side, sites, depots, 0.9)
            )


if __name__ == "__main__":
    main()
