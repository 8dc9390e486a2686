"""From a row's words back to its family and its witness, which the LPs do not carry along.

Each family writes its terms in an order of its own, so the operators and coefficients tell them apart.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from solver.model.inequality import ACROSS, AWAY, DEGREES, HEADER, read_term
from solver.model.variables import ARC, EDGE, LABEL, LONE
from solver.proof.record import Witness

CERTIFIED = ("two_path", "pair", "sec", "lone_ring", "return", "chain", "parity", "comb")
"""The solver's families that are read here. A certifying search uses no others."""

_NAMES = {ACROSS: "cross", ARC: "y", EDGE: "x", LABEL: "t", LONE: "w"}


class _Term(NamedTuple):
    name: str
    coefficient: int
    a: list[int]
    b: list[int]


def as_runs(numbers: Iterable[int]) -> str:
    """A set as the certificate has it, such as "0 4-9"."""
    chosen = set(numbers)
    firsts = sorted(k for k in chosen if k - 1 not in chosen)
    lasts = sorted(k for k in chosen if k + 1 not in chosen)
    return " ".join(str(a) if a == b else f"{a}-{b}" for a, b in zip(firsts, lasts, strict=True))


def read_cut(row: bytes, m: int, n: int) -> tuple[Witness, list[tuple[int, list[int]]]]:
    """The cut, and the degree equations that `sparsify` took off it, as coefficients with their sites."""
    words, at = np.frombuffer(row, np.int64), HEADER
    terms, degrees = [], []
    while at < len(words):
        operator, coefficient, first, second, at = read_term(words, at)
        coefficient, a, b = int(coefficient), first.tolist(), second.tolist()
        if operator == DEGREES:
            degrees.append((coefficient, a))
        elif operator == AWAY:
            terms.append(_Term("y", -coefficient, a, b))
        else:
            terms.append(_Term(_NAMES[operator], coefficient, a, b))
    return _witness(terms, m, n), degrees


def _witness(terms: list[_Term], m: int, n: int) -> Witness:
    match terms:
        case [("x", 1, [i], [j]), ("y", 1, _, _), ("y", -1, _, _)]:
            return "pair", i, j
        case [("x", 1, [i, *_], [j]), ("w", 1, _, _), ("y", -1, _, _)]:
            return ("two_path", j) if i < m else ("lone_edge", i, j)
        case [("y", 2, [i], _), ("cross", -1, sites, _), ("w", -2, _, _)]:
            return "sec", i, as_runs(sites)
        case [("y", 2, [i], servers), ("w", -2, _, _), ("cross", -1, sites, _)]:
            return "lone_ring", i, as_runs(sites), as_runs(servers)
        case [("cross", -1, sites, _), ("x", 1, _, _), ("x", -1, depots, _), ("x", 2, _, [j])]:
            return "return", j, as_runs(sites), as_runs(depots)
        case [("x", 1, [r], [i]), ("t", -1, _, _)]:
            return "label_edge", r, i
        case [("t", 1, _, [i]), *_]:
            return "label_sum", i
        case [("cross", -1, handle, _), ("x", 2, _, _), *_] | [
            ("cross", -1, handle, _),
            ("y", 2, _, _),
            ("y", 2, _, _),
            ("cross", -1, _, _),
            *_,
        ]:
            return _comb(handle, terms)
        case [("cross", -1, shore, _), *brackets]:
            return _chain(shore, brackets, m, n)
    raise RuntimeError(f"a cut belongs to no family that can be certified: {terms}")


def _comb(handle: list[int], terms: list[_Term]) -> Witness:
    edges = [(*term.a, *term.b) for term in terms if term[:2] == ("x", 2)]
    halves = [(*term.a, as_runs(term.b)) for term in terms if term.name == "y"]
    sets = [(*a, *b) for a, b in zip(halves[::2], halves[1::2], strict=True)]
    return "comb", as_runs(handle), tuple(sorted(edges)), tuple(sets)


def _chain(shore: list[int], brackets: list[_Term], m: int, n: int) -> Witness:
    """The crossing names the smaller shore, and the labels name the depots of S."""
    depots = {term.a[0] for term in brackets if term.name == "t"}
    sites = shore if depots == {site for site in shore if site < m} else set(range(n)).difference(shore)
    arcs = [term for term in brackets if term.name == "y"]
    i, servers = (arcs[-1].a[0], arcs.pop().b) if brackets[-1].name == "w" else (None, [])
    return "chain", as_runs(sites), i, as_runs(servers), arcs[0].a[0] if arcs else None
