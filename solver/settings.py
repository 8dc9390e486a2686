"""The numbers that an experimenter may vary. None of them can change an optimum, only the way to it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

from instances import InputError


def _number(default: float, least: float = 0, most: float = 10**9) -> Any:
    """A setting takes whole numbers if its default is one."""
    return field(default=default, metadata={"range": (least, most)})


@dataclass(frozen=True)
class Settings:
    """A group of them, each within its range."""

    def __post_init__(self) -> None:
        for setting in fields(self):
            value, (least, most) = getattr(self, setting.name), setting.metadata["range"]
            is_whole = type(setting.default) is int
            if type(value) not in ((int,) if is_whole else (int, float)) or not least <= value <= most:
                kind = "a whole number" if is_whole else "a number"
                raise InputError(f"{setting.name} must be {kind} from {least:,} to {most:,}, not {value!r}")
            object.__setattr__(self, setting.name, value if is_whole else float(value))

    def changed(self, changes: Mapping[str, float] | None) -> Self:
        """A copy with these values."""
        names = [setting.name for setting in fields(self)]
        for name in changes or ():
            if name not in names:
                raise InputError(f"unknown setting: {name!r}; choose from {', '.join(names)}")
        return replace(self, **changes or {})

    def changes(self) -> dict[str, float]:
        """What differs from the defaults."""
        defaults = vars(type(self)())
        return {name: value for name, value in vars(self).items() if value != defaults.get(name, math.nan)}


@dataclass(frozen=True)
class HeuristicSettings(Settings):
    """Kicks are counted for each site. More find a good incumbent sooner, and delay the bound."""

    seed: int = _number(0, most=2**32 - 1)
    first_kicks: float = _number(20.0)
    """Before any LP."""
    lp_kicks: float = _number(2.0)
    """From an LP's rounded point."""
    last_kicks: float = _number(10.0)
    """At the end of the root."""
    first_heat: float = _number(0.5)
    """The temperature of annealing, in mean costs of a customer. A search from nothing must wander."""
    lp_heat: float = _number(0.1)
    """One from an LP's point should stay near it."""
    rounds_between: int = _number(5, least=1)
    nodes_between: int = _number(5, least=1)


@dataclass(frozen=True)
class RootSettings(Settings):
    """The root of `fast`. A small LP is quick, but what it lacks or drops too soon costs rounds."""

    first_neighbours: int = _number(6)
    """The edges at each site in the first LP."""
    new_columns: int = _number(2, least=1, most=1000)
    """The edges, and the arcs, that may enter at each site in a round."""
    early_iterations: int = _number(60, least=1)
    """Of the first-order method in a round that only has to show where the next cuts are."""
    iterations: int = _number(150, least=1)
    """In a later round, which has to bring the duals close. It is doubled while they are far."""
    idle_rounds: int = _number(3, least=1)
    """A cut goes after so many rough rounds without a dual value."""
    stall_rounds: int = _number(4, least=1)
    stall_gain: float = _number(0.04, least=1e-6, most=1)
    """The rough stage ends when so many rounds close less than this share of the gap."""
    simplex_stall_rounds: int = _number(2, least=1)
    simplex_stall_gain: float = _number(0.1, least=1e-6, most=1)
    """The same for the exact stage."""
    label_gap: float = _number(0.02, most=1)
    """Above this relative gap, labels and chain cuts join without waiting for the other cuts to slow down."""


@dataclass(frozen=True)
class TreeSettings(Settings):
    """What follows the root. `paper` uses only `enough_cuts`."""

    enough_cuts: int = _number(20, least=1)
    """With so many cuts, a round in a tree skips the later families."""
    split_above: float = _number(12.0)
    """With more variables left for each site, a depot is decided before the simplex method starts."""
    split_from: float = _number(0.85, most=1)
    """With a bound below this share of the incumbent, the tree has to find a better solution first."""
    split_spokes: float = _number(0.2, most=1)
    """With a smaller share of the customers on spokes, the gap that chain cuts leave is that of a tour."""
    scip_work: float = _number(0.5)
    """In roughly seconds. A tree that needs more starts again as our own, which can be stored and shared."""
    first_variables: int = _number(15_000, least=1)
    """For SCIP. More prove more in one tree, and take more memory and time at each node."""
    crossings: int = _number(40)
    """The sets whose crossings are branched on. Each is a row in every LP of SCIP's tree."""
    cut_rounds: int = _number(4)
    """At a node of our own tree. More give a smaller tree and certificate, and slower nodes."""
    cut_gain: float = _number(0.08, most=1)
    """A round that closes less than this share of the node's gap is its last."""
    late_stall_rounds: int = _number(6, least=1)
    late_stall_gain: float = _number(0.03, least=1e-6, most=1)
    """Its first node has rounds of local cuts until so many close less than this share of the gap."""
    probes: int = _number(6, least=2)
    """The branches that our own tree tries before it chooses one."""
    probe_pivots: int = _number(50, least=1)


@dataclass(frozen=True)
class LimitSettings(Settings):
    """The search under ring limits."""

    first_steps: float = _number(400.0)
    """Of the local search before any LP, for each customer."""
    link_nodes: int = _number(0)
    """The fewest nodes of the tree over single links before ring columns are tried."""
    most_labels: int = _number(2_000_000)
    """In one pricing of rings, at about 200 bytes each. With 0 there are no ring columns."""
    most_listed: int = _number(1_000_000)
    """The partial rings that listing all rings within the gap may take. With 0 they are never listed."""
    remembered: int = _number(5, most=40)
    """The nearest customers that a partial ring at first remembers having served."""
    subset_rows: int = _number(30)
    """In a round. They close much of the gap, and each makes pricing slower."""
