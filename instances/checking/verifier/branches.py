"""The ways to branch. Each gives a row for each case, and every solution meets at least one of them."""

from collections.abc import Callable
from typing import Any

from instances.checking.verifier.rows import ARC, EDGE, USE, Row, Term, crossing
from instances.checking.verifier.witness import Numbering, whole


def _either(term: Term, most: int, least: int) -> list[Row]:
    return [Row([term], most), Row([term._replace(coefficient=-1)], -least)]


def _variable(table: int) -> Callable[..., list[Row]]:
    """An entry of the table is 0 or 1."""
    return lambda v, a, b: _either(Term(1, table, v.site(a), v.site(b)), 0, 1)


def _crossing(v: Numbering, sites: Any, rings: Any) -> list[Row]:
    """Rings cross a set's boundary an even number of times: at most 2k, or at least 2k + 2."""
    most = 2 * whole(rings, 0, v.n, "a number of visits")
    return _either(crossing(1, v, v.set(sites)), most, most + 2)


def _depot(v: Numbering, r: Any) -> list[Row]:
    """It has no ring, a ring of two or more customers, or a lone ring."""
    r = v.depot(r)
    return [
        Row([Term(1, USE, r, r | v.customers)]),
        Row([Term(-1, USE, r, r)], -1),
        Row([Term(-1, USE, r, v.customers)], -1),
    ]


BRANCHES: dict[str, Callable[..., list[Row]]] = {
    "edge": _variable(EDGE),
    "arc": _variable(ARC),
    "use": _variable(USE),
    "crossing": _crossing,
    "depot": _depot,
}
