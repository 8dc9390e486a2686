"""A user's cut as a row with whole coefficients, which is all that pricing can sum exactly.

The row has a term for each of the cut's variables, whether an LP holds that variable, has priced it out or
has eliminated it. No variable is negative, so rounding the coefficients down keeps the row valid. Rounding
the right side down does too, since the left side is then whole.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

from solver.hosting.numbering import Numbering, Term
from solver.model.builder import Cuts
from solver.model.variables import EDGE, LONE
from solver.plugins.cut import Cut
from solver.plugins.point import Point

_LARGEST = 1 << 16
"""Of a coefficient. More would round a cut less, and make the LPs less exact."""
_LEAST_VIOLATION = 1e-5
"""As a share of a row's size. An LP may take a row that is violated by less for satisfied."""
_ROUNDING = 3e-4
"""At least the most by which a tree rounds a variable, when it takes a point for whole."""
_SLACK = 2e-9
"""At least the share by which `Cut` lets a solution pass its limit."""


def add_row(rows: Cuts, numbering: Numbering, cut: Cut, point: Point) -> bool:
    """Write the side that the point violates, unless rounding leaves that too slightly violated.

    Return whether the row also cuts off every point that would be rounded to this one.
    """
    side, terms = cut.violated_side(point), numbering.terms(cut)
    limit = cut.at_most if side > 0 else cut.at_least
    assert side and limit is not None
    amounts, rhs = _whole([side * amount for *_, amount in terms], side * limit)
    ids, total = numbering.ids, 0.0
    for (kind, a, b, _), amount in zip(terms, amounts, strict=True):
        total += amount * (point.edges if kind == EDGE else point.arcs)[ids[a], ids[b]]
    if total - rhs <= _LEAST_VIOLATION * max([abs(rhs), *map(abs, amounts)]):
        return False
    _write(rows, numbering.m, ((*term[:3], amount) for term, amount in zip(terms, amounts, strict=True)), rhs)
    return total - rhs > _ROUNDING * sum(map(abs, amounts))


def add_no_good(rows: Cuts, numbering: Numbering, whole: Point) -> None:
    """Rule out this one point.

    Its edges count once for each end at a customer, and those between two customers once more. No other whole
    point has as much on those edges, unless it differs in its arcs or in the sites on its rings.
    """
    m, ids = numbering.m, numbering.ids
    weights = Cut(
        edges={link: 1 if set(link) & set(ids[:m]) else 3 for link in whole.edges},
        arcs=dict.fromkeys(whole.arcs, 1),
        on_ring={site: 1 if site in whole.on_ring else -1 for site in ids[m:]},
        at_most=0,
    )
    _write(rows, m, numbering.terms(weights), round(weights.value(whole)) - 1)


def _whole(amounts: Sequence[float], limit: float) -> tuple[list[int], int]:
    """Exactly, if the amounts are small multiples of one number."""
    largest = max(map(abs, amounts), default=1.0)
    shares = [Fraction(amount) / Fraction(largest) for amount in amounts]
    near = {share: share.limit_denominator(1000) for share in set(shares)}
    scale = math.lcm(*(fraction.denominator for fraction in near.values()))
    if scale <= _LARGEST and all(abs(share - own) <= abs(own) * 1e-14 for share, own in near.items()):
        whole = [int(near[share] * scale) for share in shares]
    else:
        scale = _LARGEST
        whole = [math.floor(share * scale) for share in shares]
    reach = 2 * sum(map(abs, whole)) + 1  # no point comes near a limit beyond this
    rhs = Fraction(limit) / Fraction(largest) * scale + Fraction(_SLACK * reach)
    return whole, max(-reach, min(math.floor(rhs), reach))


def _write(rows: Cuts, m: int, terms: Iterable[Term], rhs: int) -> None:
    for kind, a, b, amount in terms:
        if amount:
            rows.variable(kind, int(amount), a, b)
        if amount and kind == EDGE and a < m:
            rows.variable(LONE, 2 * int(amount), a, b)
    rows.at_most(rhs)
