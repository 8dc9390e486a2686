"""The rows of protected rings that a search adds as it needs them.

Each is built from a *witness*: its name, a slot, and a few numbers. A slot of −1 stands for the sum over all
slots. The builder tests what its argument for the row relies on, so any witness that it accepts gives a row
that every solution meets.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from instances.errors import InputError
from instances.protection.model import ProtectedModel
from instances.protection.rows import Row, row
from instances.protection.variables import Slot

CutWitness = tuple[Any, ...]
ALL_SLOTS = -1


def cut_row(model: ProtectedModel, witness: Sequence[Any]) -> Row:
    """Raises InputError for a witness that proves nothing."""
    name, slot, *arguments = witness
    slots = model.slots if slot == ALL_SLOTS else [model.slots[_number(slot, len(model.slots))]]
    return _FAMILIES[name](model, slots, *arguments)


def _number(given: Any, count: int) -> int:
    _need(type(given) is int and 0 <= given < count, f"{given!r:.20} is not a number below {count}")
    return int(given)


def _numbers(given: Any, count: int) -> list[int]:
    _need(isinstance(given, list | tuple), "it needs a list of numbers")
    _need(
        all(type(k) is int and 0 <= k < count for k in given), f"a list has more than numbers below {count}"
    )
    _need(len(set(given)) == len(given), "a list has a number twice")
    return list(given)


def _need(condition: object, fault: str) -> None:
    if not condition:
        raise InputError(fault)


def _inside(model: ProtectedModel, junctions: Any) -> Any:
    """A flag for each junction, and a last one that stands for the foot of a site that has none."""
    inside = np.zeros(len(model.graph.vertices) + 1, np.bool_)
    inside[_numbers(junctions, len(inside) - 1)] = True
    return inside


def _crossing(model: ProtectedModel, inside: Any) -> Any:
    return np.flatnonzero(inside[model.graph.ends[:, 0]] != inside[model.graph.ends[:, 1]])


def _hub(model: ProtectedModel, slots: Sequence[Slot], i: Any, j: Any) -> Row:
    """y_ij ≤ z_j: a spoke ends on a site of the ring."""
    i, j = _number(i, model.n), _number(j, model.n)
    return row("pair", (1, [slot.serves[i, j] for slot in slots]), (-1, [slot.visits[j] for slot in slots]))


def _end(model: ProtectedModel, slots: Sequence[Slot], edge: Any, side: Any) -> Row:
    """x_e ≤ v_j: a ring passes both ends of its edges."""
    end = model.graph.ends[_number(edge, len(model.graph.ends)), _number(side, 2)]
    return row("end", (1, [slot.edges[edge] for slot in slots]), (-1, [slot.passes[end] for slot in slots]))


def _reach(model: ProtectedModel, slots: Sequence[Slot], i: Any, junctions: Any) -> Row:
    """x(δ(S)) ≥ 2 y(i : S): a ring that serves i from a set without its root enters and leaves that set."""
    inside, i = _inside(model, junctions), _number(i, model.n)
    _need(not any(inside[slot.root] for slot in slots), "its set holds a root")
    servers, crossing = inside[model.graph.feet], _crossing(model, inside)
    return row(
        "sec",
        (2, [slot.serves[i, servers] for slot in slots]),
        (-1, [slot.edges[crossing] for slot in slots]),
    )


def _parity(model: ProtectedModel, slots: Sequence[Slot], junctions: Any, teeth: Any) -> Row:
    """x(F) − x(δ(H)∖F) ≤ |F| − 1 for an odd F ⊆ δ(H), since rings cross a cut an even number of times.

    Summed over the slots, x is still 0 or 1: no two rings share an edge.
    """
    crossing, teeth = _crossing(model, _inside(model, junctions)), _numbers(teeth, len(model.graph.ends))
    _need(len(teeth) % 2 and set(teeth) <= set(crossing.tolist()), "its teeth are not an odd part of its cut")
    signs = [1 if edge in teeth else -1 for edge in crossing.tolist()]
    return row("parity", (signs, [slot.edges[crossing] for slot in slots]), rhs=len(teeth) - 1)


def _stretch(model: ProtectedModel, slots: Sequence[Slot], start: Any, edges: Any, sites: Any) -> Row:
    """No ring has this stretch with just these sites on it, as the rules on links allow them no order."""
    _need(len(slots) == 1, "it needs one slot")
    slot = slots[0]
    graph = model.graph
    edges, sites = _numbers(edges, len(slot.edges)), _numbers(sites, model.n)
    junctions = graph.junctions_along(_number(start, len(graph.vertices)), edges)
    _need(all(junctions[k] in graph.ends[edge] for k, edge in enumerate(edges)), "its edges make no path")
    is_closed = bool(edges) and junctions[0] == junctions[-1]
    junctions = junctions[: len(junctions) - is_closed]
    _need(len(set(junctions)) == len(junctions), "its path passes a junction twice")
    passed = [site for junction in junctions for site in graph.sites_at[junction] if site >= model.m]
    _need(sites and set(sites) <= set(passed), "its sites are not on its path")
    groups = model.groups(slot, junctions, set(sites))
    _need(model.link_rules.order(groups, is_closed=is_closed) is None, "its sites have an order")
    terms = (1, slot.edges[edges]), (2, slot.visits[sites]), (-1, slot.visits[passed])
    return row("stretch", *terms, rhs=len(edges) + len(sites) - 1)


def _no_good(model: ProtectedModel, _: Sequence[Slot], chosen: Any) -> Row:
    """These rings and spokes break a limit, by less than its row can see."""
    chosen = _numbers(chosen, len(model.costs))
    _need(model.breaks_a_limit(np.array(chosen, np.int64)), "its plan breaks no limit")
    others = np.setdiff1d([slot.visits for slot in model.slots], chosen)
    return row("no_good", (1, chosen), (-1, others), rhs=len(chosen) - 1)


_FAMILIES: dict[str, Callable[..., Row]] = {
    "pair": _hub,
    "end": _end,
    "sec": _reach,
    "parity": _parity,
    "stretch": _stretch,
    "no_good": _no_good,
}
ARGUMENTS = {name: build.__code__.co_argcount - 1 for name, build in _FAMILIES.items()}
"""How many follow each name in a witness."""
