"""The prices and rules that options give, or that an instance's JSON gives for all its sites."""

from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from instances.errors import InputError, listing
from instances.options.kinds import COST, CURRENCY, IDS_OR_NUMBERS, LENGTH, LINKS, PRICE, SWITCH, Link
from instances.options.option import Option, OptionGroup, option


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
        "The equipment of each customer on a ring.",
        title="Hub cost",
        json_key="hub_cost",
        column="customers",
    )
    ring_cost: float | None = option(
        COST,
        "C",
        "The equipment of each depot that has a ring.",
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
        IDS_OR_NUMBERS, "ID,ID", "The customers that must be on a ring.", (), title="Kept on a ring"
    )
    forbid: tuple[str, ...] = option(
        IDS_OR_NUMBERS, "ID,ID", "The customers that must not be on a ring.", (), title="Kept off the rings"
    )
    forbid_links: tuple[Link | Path, ...] = option(
        LINKS,
        "FILE",
        "A CSV of pairs of sites that may not be linked.",
        (),
        title="Forbidden links",
        json_key="forbidden_links",
    )
    no_lone_rings: bool = option(
        SWITCH,
        None,
        "A ring needs two or more customers.",
        title="Lone rings forbidden",
        json_key="lone_rings",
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
        """These, and a file's own where they give none. Forbidden links add up."""
        given: dict[str, Any] = {
            f.name: getattr(self, f.name) for f in fields(self) if getattr(self, f.name) is not f.default
        }
        given["forbid_links"] = defaults.forbid_links + self.forbid_links
        return replace(defaults, **given)


RULES = RuleOptions.options()
AXES = {name: rule for name, rule in RULES.items() if rule.title}
"""The rules that change an instance, and so may be the axes of a sweep."""

_ON_RING = Option(SWITCH, None, "`require` and `forbid` replace it.", column="customers", name="on_ring")
_OF_SITES = [*(rule for rule in RULES.values() if rule.column), _ON_RING]
SITE_RULES = {rule.name: rule for rule in sorted(_OF_SITES, key=lambda rule: rule.kind is LENGTH)}
"""What a site may give for itself, with the limits last. `on_ring` is only that, and no option."""
