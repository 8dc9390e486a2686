"""Certificates that pack into a few kilobytes and prove nothing. `count` is about how many values one has."""

import gzip
import json

import numpy as np

from instances import Instance


def instance(n):
    points = np.random.default_rng(0).uniform(0, 10_000, (n, 2))
    return Instance.from_coordinates(points[:1], points[1:])


def head(n):
    sites = ["D1", *map(str, range(1, n))]
    nothing = dict.fromkeys(("upper", "rings", "assignments"))
    return {"format": 1, "lower": 1e5, **nothing, "sites": sites, "reductions": [], "cuts": [], "steps": []}


def weights(n, depth=0, cuts=0, degree=1):
    used = {"cuts": f"0-{cuts - 1}" if cuts else "", "weights": [1] * cuts}
    return {"exponent": 0, "degrees": [degree] * n, "cases": [0] * depth, **used}


def certificate(kind, n, count):
    return gzip.compress(json.dumps(head(n) | kind(n, count)).encode(), 6)


def long_set(n, count):
    return {"cuts": [["sec", 1, "11 " * count]], "steps": [{"close": weights(n, cuts=1)}]}


def unused_cuts(n, count):
    return {"cuts": [["chain", f"{n - 1}", n - 1, f"{n - 1}", n - 1]] * (count // 5)}


def repeated_cuts(n, count):
    return unused_cuts(n, count) | {"steps": [{"close": weights(n, cuts=count // 5)}]}


def idle_steps(n, count):
    return {"steps": [{"eliminate": weights(n)}] * (count // n) + [{"close": weights(n)}]}


def open_cases(n, count):
    pairs = [({"branch": ["edge", 1, 2]}, {"eliminate": weights(n, depth)}) for depth in range(1, 31)]
    return {"steps": [step for pair in pairs for step in pair]}


def deep_cases(n, count):
    closings = [{"close": weights(n, depth)} for depth in (30, *range(30, 0, -1))]
    return {"steps": open_cases(n, count)["steps"] + closings}


def many_reductions(n, count):
    return {"reductions": [["discount", *[0] * (n - 1)]] * 20, "steps": [{"close": weights(n)}]}


KINDS = [long_set, unused_cuts, repeated_cuts, idle_steps, open_cases, deep_cases, many_reductions]
