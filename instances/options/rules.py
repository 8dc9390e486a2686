"""The prices, rules and limits that options give, or that an instance's JSON gives for all its sites."""

from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from instances.errors import InputError, listing
from instances.options.kinds import (
    AT_LEAST,
    AT_MOST,
    CAPACITY,
    COST,
    CURRENCY,
    DEMAND,
    IDS_OR_NUMBERS,
    LENGTH,
    LINKS,
    PRICE,
    REQUIRED_LINKS,
    RING_SIZE,
    SWITCH,
    Kind,
    Link,
)
from instances.options.option import Option, OptionGroup, option


def _limit(name: str, kind: Kind, metavar: str, title: str, help: str, column: str | None = None) -> Any:
    return option(kind, metavar, help, title=title, json_key=name, column=column, is_limit=True)


@dataclass(frozen=True)
class RuleOptions(OptionGroup):
    """Stored sweeps label their rows in this order."""

    ring_price: float | None = option(
        PRICE, "P", "The price of a unit of ring.", title="Ring price", json_key="ring_price"
    )
    spoke_price: float | None = option(
        PRICE,
        "Q",
        "The price of a unit of spoke, which a customer's weight multiplies.",
        title="Spoke price",
        json_key="spoke_price",
    )
    currency: str | None = option(
        CURRENCY, "TEXT", "What to call the money, such as EUR.", json_key="currency"
    )
    hub_cost: float | None = option(
        COST,
        "C",
        "The equipment of each customer or candidate on a ring.",
        title="Hub cost",
        json_key="hub_cost",
        column="hubs",
    )
    ring_cost: float | None = option(
        COST,
        "C",
        "The equipment of each ring, at its depot.",
        title="Ring equipment",
        json_key="ring_cost",
        column="depots",
    )
    max_spoke: float | None = option(
        LENGTH,
        "LENGTH",
        "The longest spoke that is allowed, in the unit of the distances.",
        title="Longest spoke",
        json_key="max_spoke",
        column="customers",
    )
    require: tuple[str, ...] = option(
        IDS_OR_NUMBERS,
        "ID,ID",
        "The customers and candidates that must be on a ring.",
        (),
        title="Kept on a ring",
    )
    forbid: tuple[str, ...] = option(
        IDS_OR_NUMBERS,
        "ID,ID",
        "The customers and candidates that must not be on a ring.",
        (),
        title="Kept off the rings",
    )
    forbid_links: tuple[Link | Path, ...] = option(
        LINKS,
        "FILE",
        "A CSV of pairs of sites that may not be linked.",
        (),
        title="Forbidden links",
        json_key="forbidden_links",
    )
    require_links: tuple[Link | Path, ...] = option(
        REQUIRED_LINKS,
        "FILE",
        "A CSV of links that are already built, with columns from, to and kind (ring or spoke).",
        (),
        title="Required links",
        json_key="required_links",
    )
    protected: bool = option(
        SWITCH,
        None,
        "Each ring is a cycle of streets that shares no junction with itself or another ring.",
        title="Protected",
        json_key="protected",
    )
    no_lone_rings: bool = option(
        SWITCH,
        None,
        "A ring needs two or more sites besides its depot.",
        title="Lone rings forbidden",
        json_key="lone_rings",
    )
    ring_capacity: float | None = _limit(
        "ring_capacity", CAPACITY, "Q", "Ring capacity", "The most demand that a ring may serve.", "depots"
    )
    max_ring_sites: float | str | None = _limit(
        "max_ring_sites",
        RING_SIZE,
        "N",
        "Most sites on a ring",
        "The most sites on a ring, besides its depot.",
    )
    max_ring_length: float | None = _limit(
        "max_ring_length", LENGTH, "LENGTH", "Longest ring", "The longest ring, in the unit of the distances."
    )
    max_rings: float | str | None = _limit(
        "max_rings",
        AT_MOST,
        "K|any",
        "Most rings at a depot",
        "The most rings at one depot: 1 by default, or any if a ring's load, sites or length is limited.",
        "depots",
    )
    min_rings: float | None = _limit(
        "min_rings", AT_LEAST, "K", "Fewest rings at a depot", "The fewest rings at each depot.", "depots"
    )
    depot_capacity: float | None = _limit(
        "depot_capacity", CAPACITY, "Q", "Depot capacity", "The most demand that a depot may serve.", "depots"
    )
    hub_ports: float | str | None = _limit(
        "hub_ports", AT_MOST, "N", "Hub ports", "The most spokes that may end on one site of a ring.", "hubs"
    )
    depot_ports: float | str | None = _limit(
        "depot_ports", AT_MOST, "N", "Depot ports", "The most spokes that may end on one depot.", "depots"
    )

    def __post_init__(self) -> None:
        if both := sorted(set(self.require) & set(self.forbid)):
            raise InputError(f"{listing(both)} is in both --require and --forbid")

    @property
    def has_prices(self) -> bool:
        """Whether either is given."""
        return self.ring_price is not None or self.spoke_price is not None

    def prices_or(self, otherwise: tuple[float, float]) -> tuple[float, float]:
        """Of a unit of ring, and of spoke."""
        ring, spoke = self.ring_price, self.spoke_price
        return otherwise[0] if ring is None else ring, otherwise[1] if spoke is None else spoke

    def over(self, defaults: "RuleOptions") -> "RuleOptions":
        """These, and a file's own where they give none. Lists of links add up."""
        given: dict[str, Any] = {
            f.name: getattr(self, f.name) for f in fields(self) if getattr(self, f.name) is not f.default
        }
        given |= {name: getattr(defaults, name) + getattr(self, name) for name in LINK_RULES}
        return replace(defaults, **given)


RULES = RuleOptions.options()
AXES = {name: rule for name, rule in RULES.items() if rule.title}
"""The rules that change an instance, and so may be the axes of a sweep."""
LINK_RULES = {name: rule for name, rule in RULES.items() if rule.kind in (LINKS, REQUIRED_LINKS)}

_ON_RING = Option(SWITCH, None, "`require` and `forbid` replace it.", column="hubs", name="on_ring")
_OF_SITES = [*(rule for rule in RULES.values() if rule.column and not rule.is_limit), _ON_RING]
SITE_RULES = {rule.name: rule for rule in sorted(_OF_SITES, key=lambda rule: rule.kind is LENGTH)}
"""What a site may give for itself, of what `Rules` holds. `on_ring` is only that, and no option."""

LIMITS = {name: rule for name, rule in RULES.items() if rule.is_limit}
_DEMAND = Option(DEMAND, None, "A customer's load.", column="customers", is_limit=True, name="demand")
SITE_LIMITS = {rule.name: rule for rule in (_DEMAND, *LIMITS.values()) if rule.column}
"""The same, of what `RingLimits` holds. `demand` is no option either."""
SITE_VALUES = SITE_RULES | SITE_LIMITS
