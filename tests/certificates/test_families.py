"""Each row that the verifier builds, from any witness that it accepts, against all solutions of a size."""

import json
import random
from collections import Counter

import numpy as np
import pytest

from instances.checking.verifier import rows
from instances.checking.verifier.branches import BRANCHES
from instances.checking.verifier.cuts import FAMILIES
from instances.checking.verifier.witness import Numbering, Refusal
from solver import cuts as solver_cuts
from solver.model import variables
from solver.model.inequality import DEGREES, terms_of
from solver.model.rows import expand, sparsify
from solver.model.witness import as_runs, read_witness
from tests.solver.enumeration import enumerated
from tests.solver.fractional_points import SHAPES, cuts_at, points

# A site, a set, a site or null, and lists of teeth.
ARGUMENTS = {
    **dict.fromkeys(("pair", "lone_edge", "label_edge"), "ii"),
    **dict.fromkeys(("two_path", "label_sum"), "i"),
    **dict.fromkeys(("lone_ring", "return"), "iSS"),
    "sec": "iS",
    "chain": "SoSo",
    "comb": "SET",
}


def dense(space, row):
    """By the definition of a term, and without the verifier's pricing."""
    places = {
        variables.EDGE: lambda a, b: [(rows.EDGE, a, b), (rows.EDGE, b, a)],
        variables.ARC: lambda i, j: [(rows.ARC, i, j)],
        variables.LONE: lambda r, j: [(rows.USE, r, j)],
        variables.RING: lambda r, _: [(rows.USE, r, r)],
        variables.LABEL: lambda r, i: [(rows.LABEL, i, r)],
    }
    tables, bits = np.zeros((4, space.n, space.n)), np.arange(space.n)
    for coefficient, table, a, b in row.terms:
        tables[table] += coefficient * np.outer(a >> bits & 1, b >> bits & 1)
    return np.array([sum(tables[at] for at in places[kind](a, b)) for kind, a, b in space.column])


def draw(rng, kind, m, n):
    """Mostly what could be right, and now and then a depot where none may be."""
    if kind == "i":
        return rng.randrange(n)
    if kind == "o":
        return rng.choice([None, *range(n)])
    if kind == "S":
        share, sites = rng.random(), rng.choice([range(n), range(m, n), range(m, n), range(m)])
        return as_runs(site for site in sites if rng.random() < share)
    if kind == "E":
        return [[rng.randrange(n), rng.randrange(n)] for _ in range(rng.randrange(4))]
    teeth = []
    for _ in range(rng.randrange(3)):
        sites = rng.sample(range(m if rng.random() < 0.8 else 0, n), rng.randint(2, 3))
        a, b = sites[: rng.randint(1, 2)], sites[-rng.randint(1, 2) :]
        teeth.append([a[0], as_runs(a), b[0], as_runs(b)])
    return teeth


@pytest.mark.parametrize("family", FAMILIES)
def test_every_accepted_witness_gives_a_row_that_all_solutions_meet(family):
    rng, seen = random.Random(family), Counter()
    for shape in SHAPES:
        space, rings = enumerated(*shape, True)
        v, accepted = Numbering(space.m, space.n), 0
        while accepted < (150 if len(ARGUMENTS[family]) > 2 else 25):
            witness = [draw(rng, kind, space.m, space.n) for kind in ARGUMENTS[family]]
            try:
                row = FAMILIES[family](v, *witness)
            except Refusal:
                seen["refused"] += 1
                continue
            largest, accepted = space.largest(dense(space, row), rings), accepted + 1
            assert largest <= row.rhs, witness
            seen["tight"] += largest == row.rhs
    assert min(seen["refused"], seen["tight"]) > 10


def test_every_solution_meets_the_degree_equations_and_a_case_of_each_branch():
    rng = random.Random(0)
    space, rings = enumerated(3, 5, True)
    v = Numbering(space.m, space.n)
    for site in range(space.n):
        assert not (rings @ dense(space, rows.degree(v, site))).any()
    for name, branch in BRANCHES.items():
        for _ in range(40):
            witness = {"depot": [rng.randrange(3)], "crossing": [draw(rng, "S", 3, 8), rng.randrange(3)]}.get(
                name, [rng.randrange(8), rng.randrange(8)]
            )
            met = [rings @ dense(space, row) <= row.rhs for row in branch(v, *witness)]
            assert (np.sum(met, axis=0) == 1).all(), (name, witness)


@pytest.mark.parametrize(
    "family", [name for name, family in solver_cuts.FAMILIES.items() if family.witnesses]
)
def test_the_solvers_cuts_are_the_rows_of_their_witnesses(family):
    """They may differ by multiples of the assignment equations, which change no bound."""
    compared = 0
    for shape in SHAPES[1:3]:
        space, _ = enumerated(*shape, True)
        v = Numbering(space.m, space.n)
        degrees = np.array([dense(space, rows.degree(v, site)) for site in range(space.n)])
        arcs = [[space.column[variables.ARC, i, j] for j in range(space.n)] for i in space.customers]
        for seed, values in enumerate(points(space, 60)):
            cuts = cuts_at(space, family, values, seed)
            cuts += sparsify(cuts, space.columns, True)
            theirs = expand(cuts, space.columns)
            for words, coefficients, rhs in zip(cuts, space.dense(theirs), theirs.rhs, strict=True):
                witness = read_witness(words)
                equations = [(c, sites) for kind, c, sites, _ in terms_of(words) if kind == DEGREES]
                name, *arguments = json.loads(json.dumps(witness))
                assert name in solver_cuts.FAMILIES[family].witnesses
                row = FAMILIES[name](v, *arguments)
                rest = (
                    coefficients - dense(space, row) + sum(c * degrees[s].sum(axis=0) for c, s in equations)
                )
                multiples = rest[arcs][:, :1]
                rest[arcs] -= multiples
                assert not rest.any() and rhs - multiples.sum() == row.rhs, witness
                compared += 1
    assert compared > 10
