"""Profiles: the data that says which algorithm runs. Importing this loads neither numba nor SCIP."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from importlib.util import find_spec
from typing import Any

from instances import InputError
from solver.scip_parameters import ScipValue, check_parameters

HEURISTICS = ("local_search", "lkh", "none")
BRANCHING_RULES = ("strong", "reliability", "pseudocost", "most_fractional")
NODE_SELECTIONS = ("best_first", "best_estimate", "depth_first")

# Each base's families in separation order.
_FAMILIES = {
    "fast": ("pair", "sec", "lone_ring", "return", "chain", "parity", "comb", "pec", "odd_hole"),
    "paper": ("pair", "sec", "pec", "two_matching", "odd_hole"),
}
_OFF_BY_DEFAULT = ("odd_hole",)

# Integer points are accepted unless a family cuts them off, so one family of each group must stay on.
_NEEDED = {("sec",): "rings without a depot", ("pec", "return"): "paths between two depots"}


@dataclass(frozen=True)
class Profile:
    """An algorithm and its settings. Get one from `Profile.named`, and derive others with `variant`."""

    name: str
    base: str
    cuts: tuple[str, ...]
    heuristic: str
    branching: str
    node_selection: str
    scip: tuple[tuple[str, ScipValue], ...] = ()

    def __post_init__(self) -> None:
        _choose("base profile", self.base, _FAMILIES)
        for family in self.cuts:
            _choose(f"cut family of {self.base}", family, _FAMILIES[self.base])
        for group, fault in _NEEDED.items():
            if not set(group) & set(self.cuts):
                needed = " or ".join(family for family in group if family in _FAMILIES[self.base])
                raise InputError(f"{needed} must stay on: otherwise {fault} would pass as solutions")
        _choose("heuristic", self.heuristic, HEURISTICS)
        _choose("branching rule", self.branching, BRANCHING_RULES)
        _choose("node selection", self.node_selection, NODE_SELECTIONS)
        if self.heuristic == "lkh" and self.base != "paper":
            raise InputError("heuristic 'lkh' belongs to the paper profile's LP heuristic")
        if self.heuristic == "lkh" and find_spec("elkai") is None:
            raise InputError("heuristic 'lkh' needs elkai: in a clone, run pip install '.[lkh]'")
        check_parameters(dict(self.scip))

    @staticmethod
    def named(name: str) -> "Profile":
        """The built-in profile `fast` or `paper`."""
        _choose("profile", name, _BUILT_IN)
        return _BUILT_IN[name]

    def variant(
        self,
        name: str,
        *,
        cuts: Mapping[str, bool] | None = None,
        heuristic: str | None = None,
        branching: str | None = None,
        node_selection: str | None = None,
        scip: Mapping[str, ScipValue] | None = None,
    ) -> "Profile":
        """This profile with some settings changed. One that could change the optimum raises InputError."""
        switches = dict(cuts or {})
        for family in switches:
            _choose(f"cut family of {self.base}", family, _FAMILIES[self.base])
        return replace(
            self,
            name=name,
            cuts=tuple(f for f in _FAMILIES[self.base] if switches.get(f, f in self.cuts)),
            heuristic=self.heuristic if heuristic is None else heuristic,
            branching=self.branching if branching is None else branching,
            node_selection=self.node_selection if node_selection is None else node_selection,
            scip=tuple(sorted({**dict(self.scip), **(scip or {})}.items())),
        )

    def settings(self) -> dict[str, Any]:
        """The base and what differs from it, as JSON data.

        Stored cells are keyed on this, so it omits the name, and the defaults that a release may retune.
        """
        base = _BUILT_IN[self.base]
        changes = {
            "cuts": {f: f in self.cuts for f in sorted(set(self.cuts) ^ set(base.cuts))},
            "scip": dict(self.scip),
            **{
                field: getattr(self, field)
                for field in ("heuristic", "branching", "node_selection")
                if getattr(self, field) != getattr(base, field)
            },
        }
        return {"base": self.base, **{field: value for field, value in changes.items() if value}}


def revalidated(profile: Profile) -> Profile:
    """An unpickled profile was checked only where it was made, perhaps by a version that knows more."""
    for setting in vars(profile):
        _choose("setting of a profile", setting, [field.name for field in fields(Profile)])
    return replace(profile)


def _choose(what: str, value: str, choices: Iterable[str]) -> None:
    if value not in choices:
        raise InputError(f"unknown {what}: {value!r}; choose from {', '.join(choices)}")


def _built_in(name: str, branching: str, node_selection: str) -> Profile:
    cuts = tuple(family for family in _FAMILIES[name] if family not in _OFF_BY_DEFAULT)
    return Profile(name, name, cuts, "local_search", branching, node_selection)


_BUILT_IN = {
    "fast": _built_in("fast", "reliability", "best_estimate"),
    "paper": _built_in("paper", "strong", "best_first"),
}
