"""The rules and prices that options give, or an instance's JSON gives for all its sites."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from numbers import Real
from pathlib import Path
from typing import Any, Self

from instances.errors import InputError, listing
from instances.limits import MAX_COST
from instances.options import flag, switch
from instances.rules import is_amount
from instances.validation import id_tuple

AMOUNTS = ("ring_price", "spoke_price", "hub_cost", "ring_cost", "max_spoke")
RULES = (*AMOUNTS, "require", "forbid", "forbid_links", "no_lone_rings")
"""The options that change an instance."""


@dataclass(frozen=True)
class Link:
    """Two sites' names, and the place that gives them."""

    place: str
    ends: tuple[str, str]


@dataclass(frozen=True)
class RuleOptions:
    """The costs and the longest spoke are for the sites that give none of their own."""

    ring_price: float | None = None
    spoke_price: float | None = None
    currency: str | None = None
    hub_cost: float | None = None
    ring_cost: float | None = None
    max_spoke: float | None = None
    require: tuple[str, ...] = ()
    forbid: tuple[str, ...] = ()
    links: tuple[Link, ...] = ()
    no_lone_rings: bool = False

    @classmethod
    def checked(cls, **given: Any) -> Self:
        """From the values as a user gives them. None is an option that was not given."""
        options = cls(**{name: _checked(name, value) for name, value in given.items() if value is not None})
        if both := sorted(set(options.require) & set(options.forbid)):
            raise InputError(f"{listing(both)} is in both --require and --forbid")
        return options

    @property
    def has_prices(self) -> bool:
        """Whether either is given."""
        return self.ring_price is not None or self.spoke_price is not None

    def prices_or(self, otherwise: tuple[float, float]) -> tuple[float, float]:
        """Of a unit of ring, and of spoke."""
        ring, spoke = self.ring_price, self.spoke_price
        return otherwise[0] if ring is None else ring, otherwise[1] if spoke is None else spoke

    def over(self, defaults: "RuleOptions") -> "RuleOptions":
        """These, and a file's own where they give none. Forbidden links add up."""
        given: dict[str, Any] = {
            f.name: getattr(self, f.name) for f in fields(self) if getattr(self, f.name) is not f.default
        }
        given["links"] = defaults.links + self.links
        return replace(defaults, **given)


def links_of(
    pairs: Iterable[Any], read_file: Callable[[Path], Iterable[Link]] | None = None
) -> tuple[Link, ...]:
    """From the pairs of ids that a program gives as `forbid_links`. With a reader, any may be a file."""
    if isinstance(pairs, str) or not isinstance(pairs, Iterable):
        raise InputError(f"forbid_links must be a list of pairs of ids, not {pairs!r}")
    links: list[Link] = []
    for position, pair in enumerate(pairs):
        if read_file and isinstance(pair, str | os.PathLike):
            links += read_file(Path(pair))
            continue
        if len(ends := id_tuple(place := f"forbid_links[{position}]", pair)) != 2:
            raise InputError(f"{place} must be the ids of two sites")
        links.append(Link(place, (ends[0], ends[1])))
    return tuple(links)


def _checked(name: str, value: Any) -> Any:
    if name in AMOUNTS:
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        if not is_number or not is_amount(name, value):
            raise InputError(f"{flag(name)} must be a number from 0 to {MAX_COST:g}, not {value!r}")
        return float(value)
    if name in ("require", "forbid"):
        is_list = isinstance(value, Iterable) and not isinstance(value, str)
        return id_tuple(
            name, [str(site) if type(site) is int else site for site in value] if is_list else value
        )
    if name == "currency" and not (isinstance(value, str) and value.strip()):
        raise InputError(f"--currency needs a name, such as EUR, not {value!r}")
    return switch(name, value) if name == "no_lone_rings" else value
