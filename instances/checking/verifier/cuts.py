"""The cut families. Each checks a witness and builds a row that every solution meets.

docs/algorithm.md proves them, under the same names and letters.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

from instances.checking.verifier.rows import ARC, EDGE, LABEL, Row, Term, crossing, lone, visited
from instances.checking.verifier.witness import Numbering, Sites, listed, require

_MOST_SET_TEETH, _MOST_JOINS = 64, 1_000_000


def _pair(v: Numbering, i: Any, j: Any) -> Row:
    """x_ij + y_ij ≤ y_jj."""
    i, j = v.customer(i), v.customer(j)
    require(i != j, "its two customers must differ")
    return Row([Term(1, EDGE, i, j), Term(1, ARC, i, j), Term(-1, ARC, j, j)])


def _lone_edge(v: Numbering, i: Any, j: Any) -> Row:
    """x_ij + W_j ≤ y_jj."""
    i, j = v.customer(i), v.customer(j)
    return Row([Term(1, EDGE, i, j), *visited(-1, v, j, j)])


def _two_path(v: Numbering, j: Any) -> Row:
    """x(D : j) + W_j ≤ y_jj."""
    j = v.customer(j)
    return Row([Term(1, EDGE, v.depots, j), *visited(-1, v, j, j)])


def _sec(v: Numbering, i: Any, sites: Any) -> Row:
    """x(δ(S)) ≥ 2 (y(i : S) − W(S))."""
    return _lone_ring(v, i, sites, sites)


def _lone_ring(v: Numbering, i: Any, sites: Any, servers: Any) -> Row:
    """x(δ(S)) ≥ 2 (y(i : J) − W(J)), for J ⊆ S ⊆ T."""
    sites, servers = v.customer_set(sites), v.customer_set(servers)
    require(not servers & ~sites, "the servers must be inside the set")
    return Row([crossing(-1, v, sites), *visited(2, v, v.customer(i), servers)])


def _return(v: Numbering, j: Any, sites: Any, depots: Any) -> Row:
    """x(D′ : j) ≤ x(S : T∖S) + x(D′ : S∖{j}), for j ∈ S ⊆ T."""
    j, sites, depots = v.customer(j), v.customer_set(sites), v.set(depots)
    require(j & sites, "the customer must be inside the set")
    require(not depots & v.customers, "a customer is among the depots")
    onward = Term(-1, EDGE, sites, v.customers ^ sites)
    return Row([Term(1, EDGE, depots, j), onward, Term(-1, EDGE, depots, sites ^ j)])


def _label_edge(v: Numbering, r: Any, i: Any) -> Row:
    """x_ri ≤ t_ir."""
    r, i = v.depot(r), v.customer(i)
    return Row([Term(1, EDGE, r, i), Term(-1, LABEL, i, r)])


def _label_sum(v: Numbering, i: Any) -> Row:
    """t_i(D) + y(i : D) ≤ 1."""
    i = v.customer(i)
    return Row([Term(1, LABEL, i, v.depots), Term(1, ARC, i, v.depots)], 1)


def _chain(v: Numbering, sites: Any, i: Any, servers: Any, k: Any) -> Row:
    """x(δ(S)) ≥ 2 [y(i : J) − W(J) − t_i(D ∩ S)] + 2 [t_k(D ∩ S) − y(k : T ∩ S)], for J ⊆ T ∩ S."""
    sites, servers = v.set(sites), v.customer_set(servers)
    require(not servers & ~sites, "the servers must be inside the set")
    terms = [crossing(-1, v, sites)]
    if i is not None:
        terms += [*visited(2, v, v.customer(i), servers), Term(-2, LABEL, v.customer(i), sites & v.depots)]
    if k is not None:
        k = v.customer(k)
        terms += [Term(2, LABEL, k, sites & v.depots), Term(-2, ARC, k, sites & v.customers)]
    return Row(terms)


def _comb(v: Numbering, handle: Any, edge_teeth: Any, set_teeth: Any) -> Row:
    """Σ (1 − s) − x(F) ≤ teeth − 1, where s is a tooth's slack. Without set teeth it is a parity cut."""
    handle, edge_teeth, set_teeth = v.set(handle), listed(edge_teeth, "teeth"), listed(set_teeth, "teeth")
    require(len(edge_teeth) <= v.n and len(set_teeth) <= _MOST_SET_TEETH, "its teeth pass the limit")
    halves = [tuple(map(v.site, listed(tooth, "an edge tooth", 2))) for tooth in edge_teeth]
    terms = [Term(1, EDGE, a, b) for a, b in halves]
    for tooth in set_teeth:
        i, a, k, b = listed(tooth, "a set tooth", 4)
        a, b = v.customer_set(a), v.customer_set(b)
        terms += [crossing(-1, v, a | b), Term(-1, EDGE, a, b), lone(-2, v, a | b)]
        terms += [Term(2, ARC, v.customer(i), a), Term(2, ARC, v.customer(k), b)]
        halves.append((a, b))
    require(len(halves) % 2 == 1, "it has an even number of teeth")
    require(not any(a & b for a, b in halves), "the halves of a tooth overlap")
    # F is δ(H), changed on each edge that joins the halves of an odd number of teeth.
    terms.append(crossing(-1, v, handle))
    for a, b in _joined_oddly(v, handle, halves):
        terms.append(Term(1 if bool(a & handle) != bool(b & handle) else -1, EDGE, a, b))
    return Row(terms, len(halves) - 1)


def _joined_oddly(v: Numbering, handle: Sites, halves: list[tuple[Sites, ...]]) -> Iterator[list[Sites]]:
    """Those edges, as pairs of groups. The sites of a group are alike in the handle and in every half."""
    groups = [v.all]
    for sites in (handle, *(half for tooth in halves for half in tooth)):
        groups = [part for group in groups for part in (group & sites, group & ~sites) if part]
    parts = [[[group for group in groups if group & half] for half in tooth] for tooth in halves]
    require(sum(len(a) * len(b) for a, b in parts) <= _MOST_JOINS, "its teeth overlap more than the limit")
    times = Counter(frozenset(pair) for a, b in parts for pair in product(a, b))
    return (sorted(pair) for pair, count in times.items() if count % 2)


FAMILIES: dict[str, Callable[..., Row]] = {
    "pair": _pair,
    "lone_edge": _lone_edge,
    "two_path": _two_path,
    "sec": _sec,
    "lone_ring": _lone_ring,
    "return": _return,
    "label_edge": _label_edge,
    "label_sum": _label_sum,
    "chain": _chain,
    "comb": _comb,
}
