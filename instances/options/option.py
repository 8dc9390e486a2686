"""What is said of an option. A group of options is a dataclass, and each field declares one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, Self

from instances.limits import MAX_COST
from instances.options.kinds import LENGTH, SWITCH, Kind


@dataclass(frozen=True)
class Option:
    """Its name is the keyword of `load` and the key of a spec. The flag has hyphens for underscores."""

    kind: Kind
    metavar: str | None
    help: str
    title: str | None = None
    """What a report calls it. A spec may list values for an option with a title, which makes it an axis."""
    json_key: str | None = None
    """Its key in an instance's JSON. That of a switch named `no_…` says the opposite."""
    column: Literal["customers", "depots"] | None = None
    """The sites that may give their own value, in a sheet's column or a JSON key of this name."""
    name: str = ""

    @property
    def neutral(self) -> float:
        """The value at a site that changes nothing."""
        return math.inf if self.kind is LENGTH else 0.0

    def fault(self, value: float) -> str | None:
        """Why a site cannot have this amount, if it cannot."""
        is_sound = not self.kind.is_amount or 0 <= value <= MAX_COST or value == self.neutral
        return None if is_sound else f"{self.name} {value:.15g} must be from 0 to {MAX_COST:g}"


def option(kind: Kind, metavar: str | None, help: str, default: Any = None, **facts: Any) -> Any:
    """A field of a group."""
    described = Option(kind, metavar, help, **facts)
    if isinstance(default, dict):
        return field(default_factory=default.copy, metadata={"option": described})
    return field(default=False if kind is SWITCH else default, metadata={"option": described})


@dataclass(frozen=True)
class OptionGroup:
    """Values that have passed their checks."""

    @classmethod
    def options(cls) -> dict[str, Option]:
        """By name, in the order of the help."""
        return {f.name: replace(f.metadata["option"], name=f.name) for f in fields(cls) if f.metadata}

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> Self:
        """From this group's values among those that a user gave. None is an option that was not given."""
        named = [option for option in cls.options().values() if given.get(option.name) is not None]
        return cls(**{option.name: option.kind.check(option.name, given[option.name]) for option in named})
