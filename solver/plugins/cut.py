"""A user's inequality."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from instances import InputError
from solver.plugins.point import Pair, Point, site_id, site_pair

_TOLERANCE = 1e-9
"""The share of a cut's amounts by which a point may pass it, so that 0.1 + 0.2 fits into 0.3."""
_TERMS_SHOWN = 30


@dataclass(frozen=True, kw_only=True)
class Cut:
    """A sum of the paper's variables, each with a coefficient, and one limit or two.

    An edge that is given in both orders gets both coefficients. The arc (i, i) is `on_ring` of i.
    """

    edges: Mapping[Pair, float] = field(default_factory=dict)
    arcs: Mapping[Pair, float] = field(default_factory=dict)
    on_ring: Mapping[str, float] = field(default_factory=dict)
    at_most: float | None = None
    at_least: float | None = None

    def __post_init__(self) -> None:
        if self.at_most is None and self.at_least is None:
            raise InputError("a cut needs at_most or at_least")
        own: dict[str, Any] = {
            "edges": _summed("edges", self.edges, lambda link: tuple(sorted(site_pair(link)))),
            "arcs": _summed("arcs", self.arcs, site_pair),
            "on_ring": _summed("on_ring", self.on_ring, site_id),
        }
        for i, j in [link for link in own["arcs"] if link[0] == link[1]]:
            own["on_ring"][i] = own["on_ring"].get(i, 0.0) + own["arcs"].pop((i, j))
        for name in ("at_most", "at_least"):
            own[name] = None if getattr(self, name) is None else _number(name, getattr(self, name))
        for name, value in own.items():
            object.__setattr__(self, name, value)

    def value(self, point: Point) -> float:
        """The sum at this point."""
        return math.fsum(self._products(point))

    def violated_side(self, point: Point) -> int:
        """1 if the point is above `at_most`, −1 if it is below `at_least`, and otherwise 0."""
        products = list(self._products(point))
        value, slack = math.fsum(products), _TOLERANCE * math.fsum(map(abs, products))
        if self.at_most is not None and value > self.at_most + slack:
            return 1
        return -1 if self.at_least is not None and value < self.at_least - slack else 0

    def _products(self, point: Point) -> Iterator[float]:
        yield from (amount * point.edges[link] for link, amount in self.edges.items())
        yield from (amount * point.arcs[link] for link, amount in self.arcs.items())
        yield from (amount * point.on_ring[site] for site, amount in self.on_ring.items())

    def __str__(self) -> str:
        terms = [(amount, f"x({a}, {b})") for (a, b), amount in self.edges.items()]
        terms += [(amount, f"y({i}, {j})") for (i, j), amount in self.arcs.items()]
        terms += [(amount, f"y({site}, {site})") for site, amount in self.on_ring.items()]
        parts = [
            f"{'-' if amount < 0 else '+'} {'' if abs(amount) == 1 else f'{abs(amount):.12g} '}{name}"
            for amount, name in terms[:_TERMS_SHOWN]
        ]
        more = [f"and {len(terms) - _TERMS_SHOWN} more terms"] if terms[_TERMS_SHOWN:] else []
        text = " ".join(parts + more).removeprefix("+ ") or "0"
        if self.at_most is None:
            return f"{text} ≥ {self.at_least:.12g}"
        return f"{'' if self.at_least is None else f'{self.at_least:.12g} ≤ '}{text} ≤ {self.at_most:.12g}"


def _summed(name: str, given: Any, as_key: Callable[[Any], Any]) -> dict[Any, float]:
    if not isinstance(given, Mapping):
        raise InputError(f"a cut's {name} must map each variable to its coefficient, and is {given!r}")
    sums: dict[Any, float] = defaultdict(float)
    for key, amount in given.items():
        sums[as_key(key)] += _number("coefficient", amount)
    return {key: amount for key, amount in sums.items() if amount}


def _number(name: str, value: Any) -> float:
    if not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"a cut's {name} must be a finite number, not {value!r}")
    return float(value)
