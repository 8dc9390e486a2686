"""Reading a sweep's spec: a TOML file, or the name of a bundled one."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, Field, PlainValidator, create_model, model_validator

from flows.planning.source import placed
from flows.planning.toml_file import Table, read_toml, validated
from instances import InputError
from instances.internal import FILE, RULES, ReadingOptions
from solver import Profile
from solver.plugins.plugin import KINDS, Plugin
from solver.profiles import portable

BUNDLED_SPECS = ("paper", "smoke", "ablation")
BUILT_IN_PROFILES = ("fast", "paper")
PAPER_SEED = "paper"

_FOLDER = Path(__file__).parent / "specs"


def valid_time_limit(value: Any) -> float:
    """The limit in seconds, or ValueError."""
    if type(value) not in (int, float) or not 0 < value < 1e18:
        raise ValueError(f"expected a number of seconds above 0, not {value!r}")
    return float(value)


def _alpha(value: Any) -> float:
    if type(value) not in (int, float) or not 0 < value < 10:
        raise ValueError(f"α must be a number above 0 and below 10, not {value!r}")
    return float(value)


def _depot_count(value: Any) -> int:
    if type(value) is not int or value < 1:
        raise ValueError(f"a depot count must be a whole number, 1 or more, not {value!r}")
    return value


def _depot_id(value: Any) -> str:
    if type(value) not in (int, str):
        raise ValueError(f"a depot id must be text or a whole number, not {value!r}")
    return str(value)


def _seed(value: Any) -> int | str:
    if value != PAPER_SEED and (type(value) is not int or value < 0):
        raise ValueError(f'a seed must be "paper" or a whole number, 0 or more, not {value!r}')
    return value


def _solver_seed(value: Any) -> int:
    return replace(Profile.named("fast"), solver_seed=value).solver_seed


def _cost_class(value: Any) -> str:
    if value not in ("I", "II"):
        raise ValueError(f'a class must be "I" or "II", not {value!r}')
    return value


def _axis(values: list[Any]) -> list[Any]:
    if not values:
        raise ValueError("the list is empty, so there would be no cell")
    seen = set()
    for value in values:
        if value in seen:
            raise ValueError(f"{value!r} is listed twice")
        seen.add(value)
    return values


_Axis = AfterValidator(_axis)


class Variant(Table):
    """A `[variants.NAME]` table."""

    base: str
    cuts: dict[str, bool] | None = None
    heuristic: str | None = None
    branching: str | None = None
    node_selection: str | None = None
    scip: dict[str, Any] | None = None
    heuristic_settings: dict[str, Any] | None = None
    root_settings: dict[str, Any] | None = None
    tree_settings: dict[str, Any] | None = None
    limit_settings: dict[str, Any] | None = None
    separators: list[Any] | None = None
    constraints: list[Any] | None = None
    heuristics: list[Any] | None = None

    @classmethod
    def key_fault(cls, key: str) -> str:
        if key in Spec.model_fields:
            return f"{key!r} belongs above the first [variants] table"
        return super().key_fault(key)


_READING = ReadingOptions.options()
_ANY_VALUE: dict[str, Any] = dict.fromkeys([*_READING, *RULES], (Any, None))
_OptionKeys = create_model("_OptionKeys", __base__=Table, **_ANY_VALUE)
"""A key for each instance option. The options check their own values."""


class Spec(_OptionKeys):  # type: ignore[misc, valid-type]
    """A spec as it is written. A list that is None has a default that depends on the rest."""

    instances: Annotated[list[str], _Axis]
    depots: Annotated[list[Annotated[int, PlainValidator(_depot_count)]], _Axis] | None = None
    depot_ids: Annotated[list[Annotated[str, PlainValidator(_depot_id)]], _Axis] | None = None
    classes: Annotated[list[Annotated[str, PlainValidator(_cost_class)]], _Axis] | None = None
    alphas: Annotated[list[Annotated[float, PlainValidator(_alpha)]], _Axis] | None = None
    seeds: Annotated[list[Annotated[int | str, PlainValidator(_seed)]], _Axis] | None = None
    solver_seeds: Annotated[list[Annotated[int, PlainValidator(_solver_seed)]], _Axis] | None = None
    profiles: Annotated[list[str], _Axis] | None = None
    time_limit: Annotated[float, PlainValidator(valid_time_limit)] = 7200.0
    certify: bool = False
    share_cells: bool = False
    variants: dict[str, Variant] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _refuse_two_kinds_of_depots(self) -> Self:
        if self.depots and self.depot_ids:
            raise ValueError("give either depots or depot_ids, not both")
        return self

    def reading_options(self, folder: Path) -> ReadingOptions:
        """How each of the instances is read. Paths start from the folder."""
        given = dict(self)
        files = [name for name, option in _READING.items() if option.kind is FILE and given[name]]
        return ReadingOptions.checked(
            given | {name: placed(FILE.check(name, given[name]), folder) for name in files}
        )

    def known_profiles(self, folder: Path) -> dict[str, Profile]:
        """The built-in profiles and the variants, by name. An unsafe variant raises InputError.

        The files of plug-ins are read, from this folder, and not run.
        """
        profiles = {name: Profile.named(name) for name in BUILT_IN_PROFILES}
        for name, variant in self.variants.items():
            try:
                if name in BUILT_IN_PROFILES or not name.strip():
                    raise InputError("a variant needs a name of its own")
                changes = variant.model_dump(exclude={"base", *KINDS})
                changes |= {
                    kind: [Plugin.of(one, folder) for one in getattr(variant, kind) or ()] for kind in KINDS
                }
                profiles[name] = portable(Profile.named(variant.base).variant(name, **changes))
            except InputError as error:
                raise InputError(f"variants.{name}: {error}") from None
        return profiles


def spec_file(source: str) -> Path:
    """The file that a bundled name or a path stands for."""
    return _FOLDER / f"{source}.toml" if source in BUNDLED_SPECS else Path(source).expanduser()


def spec_of(content: Mapping[str, Any]) -> Spec:
    """From a program's dict, in which a list may be a tuple or a range, and a file a path."""

    def as_in_toml(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: as_in_toml(part) for key, part in value.items()}
        if isinstance(value, list | tuple | range | np.ndarray):
            return list(map(as_in_toml, value))
        if isinstance(value, np.generic):
            return value.item()
        return str(value) if isinstance(value, Path) else value

    return validated(as_in_toml(content), Spec)


def read_spec(path: Path) -> Spec:
    """The spec in a file, or InputError with the place and the cause."""
    return read_toml(path, Spec, "spec", f", and the bundled specs are {', '.join(BUNDLED_SPECS)}")
