"""All that says which instance is meant."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from instances.errors import InputError, listing, naming
from instances.options.kinds import ALPHA, COUNT, SEED
from instances.options.option import OptionGroup, option
from instances.options.reading import ReadingOptions
from instances.options.rules import RULES, RuleOptions


@dataclass(frozen=True)
class BenchmarkOptions(OptionGroup):
    """How the paper makes an instance of bare customers. A spec has lists for these, under other names."""

    depots: int | None = option(
        COUNT, "N", "Add N random depots. A bundled name without --seed gets the paper's."
    )
    seed: int | None = option(
        SEED, "K", "Draw the depots, and a family's sites, from this seed; a file's default is 0."
    )
    alpha: float | None = option(
        ALPHA, "A", "In place of prices: a unit of distance costs A on a ring and 10 - A as a spoke."
    )


OPTIONS = BenchmarkOptions.options() | ReadingOptions.options() | RULES


@dataclass(frozen=True)
class InstanceOptions:
    """A file or a bundled name, and the checked value of every option."""

    source: str
    benchmark: BenchmarkOptions = field(default_factory=BenchmarkOptions)
    reading: ReadingOptions = field(default_factory=ReadingOptions)
    rules: RuleOptions = field(default_factory=RuleOptions)

    @classmethod
    def checked(cls, source: str | os.PathLike[str], given: Mapping[str, Any]) -> Self:
        """From the values as a user gives them. None is an option that was not given."""
        if unknown := given.keys() - OPTIONS.keys():
            raise TypeError(f"unexpected keyword argument {listing(sorted(unknown))}")
        with naming(name := os.fspath(source)):
            benchmark = BenchmarkOptions.checked(given)
            if benchmark.depots is not None and given.get("depot_ids") is not None:
                raise InputError("give either --depots or --depot-ids, not both")
            if benchmark.seed is not None and benchmark.depots is None:
                raise InputError("--seed places random depots, so it needs --depots")
            return cls(name, benchmark, ReadingOptions.checked(given), RuleOptions.checked(given))
