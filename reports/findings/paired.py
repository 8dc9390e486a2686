"""Whether one profile differs from another by more than the noise of their runs.

A pair is two runs with the same instance and solver seed. The mean of the pairs' differences in log(value +
shift) decides the ratio of the shifted geometric means, so Student's interval for it bounds that ratio.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

LEVEL = 0.95


@dataclass(frozen=True)
class Difference:
    """Of one profile against another. With a single pair, only the ratio is known."""

    pairs: int
    mean: float
    other_mean: float
    ratio: float | None
    """None, like its interval, if the other's mean is 0."""
    low: float | None = None
    high: float | None = None
    p: float | None = None

    @property
    def is_noise(self) -> bool:
        return self.p is None or self.p > 1 - LEVEL


def difference(own: Sequence[float], other: Sequence[float], shift: float) -> Difference:
    """The values come in the order of their pairs."""
    base = fmean(math.log1p(value / shift) for value in other)
    gaps = [math.log1p(a / shift) - math.log1p(b / shift) for a, b in zip(own, other, strict=True)]

    def ratio(gap: float) -> float | None:
        return max(0.0, math.expm1(min(base + gap, 700)) / math.expm1(base)) if base else None

    gap, degrees = fmean(gaps), len(gaps) - 1
    means = len(gaps), max(0.0, shift * math.expm1(base + gap)), shift * math.expm1(base), ratio(gap)
    if not degrees:
        return Difference(*means)
    error = stdev(gaps) / math.sqrt(len(gaps))
    reach = error * _critical(degrees)
    p = two_sided_p(abs(gap) / error, degrees) if error else float(gap == 0)
    return Difference(*means, ratio(gap - reach), ratio(gap + reach), p)


def two_sided_p(t: float, degrees: int) -> float:
    """Of Student's distribution, by the finite series of Abramowitz and Stegun, 26.7.3 and 26.7.4."""
    angle, is_odd = math.atan(t / math.sqrt(degrees)), degrees % 2
    term, total = math.cos(angle) if is_odd else 1.0, 0.0
    for k in range(1 + is_odd, degrees, 2):
        total, term = total + term, term * math.cos(angle) ** 2 * k / (k + 1)
    inside = math.sin(angle) * total
    return max(0.0, 1 - ((angle + inside) * 2 / math.pi if is_odd else inside))


def _critical(degrees: int) -> float:
    low, high = 0.0, 100.0
    while high - low > 1e-9:
        middle = (low + high) / 2
        low, high = (middle, high) if two_sided_p(middle, degrees) > 1 - LEVEL else (low, middle)
    return high
