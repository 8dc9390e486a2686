"""Costs and lengths as people read them. Files for programs keep the full numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

_WHOLE_FROM = 1e4  # a page leaves the cents out of a plan that costs this much
_SMALL_DIGITS = 3  # significant ones, of an amount below 1
_EXPONENT_DIGITS = 6
_FIXED = (1e-9, 1e15)  # outside this range, a figure has an exponent
_FIXED_WITHOUT_MONEY = (0.1, 1e12)
_DOUBLE = Context(15)  # the digits that a double holds for certain


def grouped(value: float, decimals: int = 2, rounding: str = ROUND_HALF_EVEN) -> str:
    """With commas between thousands. A value below 1 gets more decimals, so that it never reads as 0."""
    if value and not _FIXED[0] <= abs(value) < _FIXED[1]:
        return _significant(value, _EXPONENT_DIGITS, rounding)
    if 0 < abs(value) < 1:
        short = Context(_SMALL_DIGITS, rounding).normalize(_DOUBLE.create_decimal(value))
        decimals = max(decimals, 2, -int(short.as_tuple().exponent))
    return f"{_rounded(value, decimals, rounding):,f}"


def exact(value: float) -> str:
    """A price or a limit as it was given, with commas between thousands."""
    return f"{value:,.15g}"


def percentage(gap: float) -> str:
    """An open gap never reads as zero."""
    return "<0.01%" if 0 < gap < 1e-4 else f"{gap:.2%}"


def counted(number: int, noun: str) -> str:
    """For instance "1 cell" or "1,200 cells"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def apportioned(parts: Sequence[float], decimals: int) -> list[float]:
    """The parts, each rounded up or down so that they add up to their rounded sum.

    A part that would lose its digits stays as it is, and so do all if the sum is such a one.
    """
    total = math.fsum(parts)
    if not 1 <= total < _FIXED[1] / 10**decimals:
        return list(parts)
    units = [_DOUBLE.create_decimal(part).scaleb(decimals) for part in parts]
    whole = [math.floor(unit) for unit in units]
    spare = int(_rounded(total, decimals, ROUND_HALF_EVEN).scaleb(decimals)) - sum(whole)
    for k in sorted(range(len(parts)), key=lambda k: whole[k] - units[k])[: max(0, spare)]:
        whole[k] += 1
    return [count / 10**decimals or part for count, part in zip(whole, parts, strict=True)]


@dataclass(frozen=True)
class CostFormat:
    """Money has commas and cents. Any other cost has the paper's four decimals."""

    currency: str | None = None
    has_prices: bool = False
    decimals: int = 2
    """Of money."""

    @property
    def is_money(self) -> bool:
        return bool(self.currency) or self.has_prices

    def suited_to(self, cost: float) -> "CostFormat":
        """Without cents, if a cost of this size makes them noise."""
        return replace(self, decimals=0) if cost >= _WHOLE_FROM else self

    def figure(self, cost: float, rounding: str = ROUND_HALF_EVEN) -> str:
        """The number alone."""
        if self.is_money:
            return grouped(cost, self.decimals, rounding)
        if cost and not _FIXED_WITHOUT_MONEY[0] <= abs(cost) < _FIXED_WITHOUT_MONEY[1]:
            return _significant(cost, _EXPONENT_DIGITS, rounding)
        return f"{cost:.4f}" if rounding == ROUND_HALF_EVEN else f"{_rounded(cost, 4, rounding):f}"

    def bound(self, bound: float, cost: float | None = None) -> str:
        """Rounded down, so that the figure is proven too. A closed gap shows the cost's own figure."""
        if bound == cost:
            return self.figure(cost)
        return self.figure(bound, ROUND_FLOOR)

    def parts(self, costs: Sequence[float]) -> list[str]:
        """The figures of a sum's parts. Those of money add up to the sum's figure."""
        return list(map(self.figure, apportioned(costs, self.decimals) if self.is_money else costs))

    def with_currency(self, figure: str) -> str:
        return f"{figure} {self.currency}" if self.currency else figure

    def text(self, cost: float) -> str:
        """The number and its currency."""
        return self.with_currency(self.figure(cost))


def _rounded(value: float, decimals: int, rounding: str) -> Decimal:
    # Rounding to a double's digits comes first, or a bound of 0.3, which is 0.2999…, would print as 0.29.
    return _DOUBLE.create_decimal(value).quantize(Decimal(1).scaleb(-decimals), rounding, Context(60))


def _significant(value: float, digits: int, rounding: str) -> str:
    return f"{float(Context(digits, rounding).plus(_DOUBLE.create_decimal(value))):.{digits}g}"
