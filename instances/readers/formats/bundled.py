"""The paper's four instances. The customers are from TSPLIB (Gerhard Reinelt, 1991)."""

import csv
from pathlib import Path

from instances.errors import InputError
from instances.problem.sites import Site, SiteList

BUNDLED = ("bays29", "eil51", "eil76", "eil101")

_FOLDER = Path(__file__).parent / "data"


def bundled_sites(name: str, paper_depots: int) -> SiteList:
    """The customers, after the first so many of the paper's depots."""
    with (_FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        sites = [
            Site(row["id"], f"site {row['id']}", (float(row["x"]), float(row["y"])), row["role"] == "depot")
            for row in csv.DictReader(file)
        ]
    depots = [site for site in sites if site.is_depot]
    if paper_depots > len(depots):
        raise InputError(f"the paper has {len(depots)} depots; give a seed to draw {paper_depots} at random")
    customers = [site for site in sites if not site.is_depot]
    # TSPLIB defines bays29 by a matrix, which the paper does not use and we do not carry.
    return SiteList((*depots[:paper_depots], *customers), tsplib_rule=None if name == "bays29" else "rounded")
