"""Profiles: the data that says which algorithm runs. Importing this loads neither numba nor SCIP."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from importlib.util import find_spec
from typing import Any

from instances import InputError, Instance
from solver.cuts import FAMILIES
from solver.plugins.plugin import KINDS, Function, Plugin
from solver.scip_parameters import ScipValue, check_parameters
from solver.settings import HeuristicSettings, LimitSettings, RootSettings, TreeSettings

HEURISTICS = ("local_search", "lkh", "none")
BRANCHING_RULES = ("strong", "reliability", "pseudocost", "most_fractional")
NODE_SELECTIONS = ("best_first", "best_estimate", "depth_first")

LARGEST_SEED = 2**31 - 1

_BUILT_IN_CUTS = (*FAMILIES, "capacity", "subset_row", "no_good", "required")
_BASES = ("fast", "paper")
_SETTINGS = ("heuristic_settings", "root_settings", "tree_settings", "limit_settings")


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
    heuristic_settings: HeuristicSettings = field(default_factory=HeuristicSettings)
    root_settings: RootSettings = field(default_factory=RootSettings)
    tree_settings: TreeSettings = field(default_factory=TreeSettings)
    limit_settings: LimitSettings = field(default_factory=LimitSettings)
    separators: tuple[Plugin, ...] = ()
    constraints: tuple[Plugin, ...] = ()
    heuristics: tuple[Plugin, ...] = ()
    solver_seed: int = 0
    """It makes another run of the same algorithm, and so is not among the `settings`."""

    def __post_init__(self) -> None:
        _choose("base profile", self.base, _BASES)
        _check_families(self.base, self.cuts)
        _choose("heuristic", self.heuristic, HEURISTICS)
        _choose("branching rule", self.branching, BRANCHING_RULES)
        _choose("node selection", self.node_selection, NODE_SELECTIONS)
        if self.heuristic == "lkh" and self.base != "paper":
            raise InputError("heuristic 'lkh' belongs to the paper profile's LP heuristic")
        if self.heuristic == "lkh" and find_spec("elkai") is None:
            raise InputError("heuristic 'lkh' needs elkai: in a clone, run pip install '.[lkh]'")
        check_parameters(dict(self.scip))
        if type(self.solver_seed) is not int or not 0 <= self.solver_seed <= LARGEST_SEED:
            raise InputError(
                f"a solver seed is a whole number from 0 to {LARGEST_SEED:,}, not {self.solver_seed!r}"
            )

    @staticmethod
    def named(name: str) -> "Profile":
        """The built-in profile `fast` or `paper`."""
        _choose("profile", name, _BUILT_IN)
        return _BUILT_IN[name]

    @property
    def steers_scip(self) -> bool:
        """Whether it asks for something that only SCIP's tree does."""
        return self.base == "paper" or bool(self.settings().keys() & {"scip", "branching", "node_selection"})

    @property
    def plugins(self) -> tuple[Plugin, ...]:
        """Of all three kinds."""
        return self.separators + self.constraints + self.heuristics

    @property
    def heuristic_seed(self) -> int:
        """The setting, or another for each solver seed."""
        return (self.heuristic_settings.seed + self.solver_seed * 2_654_435_761) % 2**32

    def variant(
        self,
        name: str,
        *,
        cuts: Mapping[str, bool] | None = None,
        heuristic: str | None = None,
        branching: str | None = None,
        node_selection: str | None = None,
        scip: Mapping[str, ScipValue] | None = None,
        heuristic_settings: Mapping[str, float] | None = None,
        root_settings: Mapping[str, float] | None = None,
        tree_settings: Mapping[str, float] | None = None,
        limit_settings: Mapping[str, float] | None = None,
        separators: Sequence[Function | str | Plugin] | None = None,
        constraints: Sequence[Function | str | Plugin] | None = None,
        heuristics: Sequence[Function | str | Plugin] | None = None,
    ) -> "Profile":
        """This profile with some settings changed. One that could change the optimum raises InputError.

        The last three add plug-ins, each a function or "FILE.py:FUNCTION". Constraints do change the problem.
        """
        switches = dict(cuts or {})
        for family in switches:
            _choose(f"cut family of {self.base}", family, _families(self.base))
        return replace(
            self,
            name=name,
            cuts=tuple(f for f in _families(self.base) if switches.get(f, f in self.cuts)),
            heuristic=self.heuristic if heuristic is None else heuristic,
            branching=self.branching if branching is None else branching,
            node_selection=self.node_selection if node_selection is None else node_selection,
            scip=tuple(sorted({**dict(self.scip), **(scip or {})}.items())),
            heuristic_settings=self.heuristic_settings.changed(heuristic_settings),
            root_settings=self.root_settings.changed(root_settings),
            tree_settings=self.tree_settings.changed(tree_settings),
            limit_settings=self.limit_settings.changed(limit_settings),
            **_with_plugins(self, (separators, constraints, heuristics)),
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
                name: getattr(self, name)
                for name in ("heuristic", "branching", "node_selection")
                if getattr(self, name) != getattr(base, name)
            },
            **{name: getattr(self, name).changes() for name in _SETTINGS},
            **{kind: {plugin.name: plugin.digest for plugin in getattr(self, kind)} for kind in KINDS},
        }
        return {"base": self.base, **{name: value for name, value in changes.items() if value}}


def revalidated(profile: Profile) -> Profile:
    """An unpickled profile was checked only where it was made, perhaps by a version that knows more."""
    for setting in vars(profile):
        _choose("setting of a profile", setting, [known.name for known in fields(Profile)])
    groups = {name: getattr(profile, name) for name in _SETTINGS}
    return replace(profile, **{name: group.changed(group.changes()) for name, group in groups.items()})


def portable(profile: Profile) -> Profile:
    """With its plug-ins as text and bytes. One that cannot go to a worker raises InputError."""
    plugins: dict[str, Any] = {kind: tuple(map(Plugin.portable, getattr(profile, kind))) for kind in KINDS}
    return replace(profile, **plugins)


def check_certifiable(profile: Profile) -> None:
    """Refuse a profile whose cuts no verifier knows."""
    if adding := [plugin.name for plugin in profile.separators + profile.constraints]:
        raise InputError(
            f"there is no certificate with a plug-in that adds cuts, as the verifier cannot check those: "
            f"{', '.join(adding)}"
        )


def check_solves(profile: Profile, instance: Instance, relaxation: bool = False) -> None:
    """Refuse a profile that cannot solve this instance, or cannot give its root's point if that is wanted."""
    if profile.base == "paper" and (instance.is_limited or instance.is_protected):
        lack = (
            "cannot protect rings"
            if instance.is_protected
            else "knows neither ring limits nor candidate sites"
        )
        raise InputError(
            f"profile {profile.name!r} runs the paper's algorithm, which {lack}; use the profile 'fast'"
        )
    if instance.is_protected and (profile.plugins or relaxation):
        what = "plug-ins need" if profile.plugins else "the root's point needs"
        raise InputError(
            f"{what} the paper's variables, and protected rings have one for each street instead"
        )


def _with_plugins(profile: Profile, added: Sequence[Any]) -> dict[str, Any]:
    """By kind. Counts and times go by name, so one that is taken gets a number."""
    taken, plugins = {*_BUILT_IN_CUTS, *(plugin.name for plugin in profile.plugins)}, {}
    for kind, given in zip(KINDS, added, strict=True):
        if not isinstance(given, list | tuple | None):
            raise InputError(f"{kind} must be a list, not {given!r}")
        plugins[kind] = getattr(profile, kind)
        for plugin in map(Plugin.of, given or ()):
            names = (plugin.name, *(f"{plugin.name}_{number}" for number in range(2, len(taken) + 3)))
            taken.add(name := next(name for name in names if name not in taken))
            plugins[kind] += (replace(plugin, name=name),)
    return plugins


def _families(base: str) -> list[str]:
    return [name for name, family in FAMILIES.items() if base in family.on_in + family.off_in]


def _check_families(base: str, cuts: tuple[str, ...]) -> None:
    """A whole point is taken for a solution unless a family cuts it off."""
    for name in cuts:
        _choose(f"cut family of {base}", name, _families(base))
    for fault in dict.fromkeys(filter(None, (family.rules_out for family in FAMILIES.values()))):
        needed = sorted(name for name in _families(base) if FAMILIES[name].rules_out == fault)
        if not set(needed) & set(cuts):
            raise InputError(f"{' or '.join(needed)} must stay on: otherwise {fault} would pass as solutions")


def _choose(what: str, value: str, choices: Iterable[str]) -> None:
    if value not in choices:
        raise InputError(f"unknown {what}: {value!r}; choose from {', '.join(choices)}")


def _built_in(name: str, branching: str, node_selection: str) -> Profile:
    cuts = tuple(family.name for family in FAMILIES.values() if name in family.on_in)
    return Profile(name, name, cuts, "local_search", branching, node_selection)


_BUILT_IN = {
    "fast": _built_in("fast", "reliability", "best_estimate"),
    "paper": _built_in("paper", "strong", "best_first"),
}
