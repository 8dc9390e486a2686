"""The bill's figures, rounded so that a reader's own products and sums come out as printed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from reports.exports.bill import Item, Line
from reports.presentation.amounts import CostFormat, apportioned, counted, exact, grouped

_MOST_DIGITS = 15  # a double holds no more


@dataclass(frozen=True)
class LineText:
    what: str
    quantity: str
    unit: str
    price: str
    cost: str


@dataclass(frozen=True)
class ItemText:
    item: Item
    cost: str
    lines: list[LineText]


def bill_text(bill: Sequence[Item], costs: CostFormat, unit: str | None) -> list[ItemText]:
    """The lines add up to their item, and the items to the plan's cost."""
    amounts = iter(apportioned([line.cost for item in bill for line in item.lines], costs.decimals))
    texts = []
    for item in bill:
        own = [(line, next(amounts)) for line in item.lines]
        lines = [_line_text(line, amount, costs, unit or "") for line, amount in own]
        texts.append(ItemText(item, costs.figure(math.fsum(amount for _, amount in own)), lines))
    return texts


def totals_text(bill: Sequence[Item], unit: str | None) -> str:
    """What has to be built, before any weight."""
    sites, spokes = sum(len(item.ring) - 1 for item in bill), sum(len(item.spokes) for item in bill)
    ring_length = _length(math.fsum(item.ring_length for item in bill), unit or "units")
    spoke_length = _length(math.fsum(item.spoke_length for item in bill), unit or "units")
    rings = f"{ring_length} of ring through {counted(sites, 'site')}" if sites else "no ring"
    return f"In all: {rings}, and {counted(spokes, 'spoke')}{f' of {spoke_length}' if spokes else ''}."


def _line_text(line: Line, amount: float, costs: CostFormat, unit: str) -> LineText:
    cost = costs.figure(amount)
    step = 10.0 ** -len(cost.partition(".")[2])
    what = line.what
    if line.unweighted is not None:
        what += f" of {_length(line.unweighted, unit or 'units')}, times {line.weighted_by}"
        unit = f"weighted {unit}".strip()
    quantity = _factor(line.quantity, line.price, step) if line.is_length else exact(line.quantity)
    price = _factor(line.price, line.quantity, step) if line.is_mean else exact(line.price)
    return LineText(what, quantity, unit if line.is_length else "", price, cost)


def _factor(value: float, other: float, step: float) -> str:
    """With the decimals that keep its product with `other` true to within half a `step`."""
    if value.is_integer():
        return grouped(value, 0)
    needed = math.ceil(math.log10(other / step)) if other else 0
    return grouped(value, max(2, min(needed, _MOST_DIGITS - math.ceil(math.log10(value)))))


def _length(value: float, unit: str) -> str:
    return f"{grouped(value, 0 if value.is_integer() else 2)} {unit}"
