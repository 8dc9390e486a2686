"""The optima that the paper prints, and the one that it misprints."""

import csv
from importlib.resources import files

with (files("reports.findings") / "published.csv").open() as table:
    PUBLISHED = list(csv.DictReader(table))

# The paper prints 1184.0794, which on these depots lies below a valid bound: see docs/instances.md.
CORRECTED = {("eil76", "5", "9"): 1191.3481}


def label(row):
    return f"{row['name']}-{row['depots']}-{row['alpha'] or 'I'}"
