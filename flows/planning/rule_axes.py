"""A spec's rules. Each may be a list of values, which is then an axis of the sweep."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

from flows.planning.source import Source, placed
from instances import InputError
from instances.draft import Draft
from instances.errors import naming
from instances.rule_options import RULES, RuleOptions, links_of


@dataclass(frozen=True)
class RuleAxes:
    """The values of each rule that the spec gives."""

    values: Mapping[str, list[Any]]
    folder: Path
    currency: str | None

    @classmethod
    def of(cls, given: Mapping[str, Any], folder: Path, currency: str | None) -> "RuleAxes":
        """From the spec's keys. Raises InputError."""
        return cls({key: _axis(key, given[key]) for key in RULES if given[key] is not None}, folder, currency)

    def __len__(self) -> int:
        return math.prod(map(len, self.values.values()))

    def combinations(self, source: Source) -> list[tuple[str | None, RuleOptions]]:
        """Each with its label for the tables."""
        read_file = Draft(source.reading, source.options).links_in
        links = {
            value: links_of([placed(name, self.folder) for name in _file_names(value)], read_file)
            for value in self.values.get("forbid_links", [])
        }
        found = []
        for values in product(*self.values.values()):
            chosen = dict(zip(self.values, values, strict=True))
            chosen |= {} if self.currency is None else {"currency": self.currency}
            label = json.dumps(chosen) if chosen else None
            own_links = links.get(chosen.pop("forbid_links", None), ())
            found.append((label, replace(RuleOptions.checked(**chosen), links=own_links)))
        return found


def _file_names(value: str | tuple[str, ...]) -> list[str]:
    return [name for name in ([value] if isinstance(value, str) else value) if name]


def _axis(key: str, given: Any) -> list[Any]:
    """One value of `require` or `forbid` is a list itself, and one of `forbid_links` may be."""
    is_axis = isinstance(given, list)
    if key in ("require", "forbid"):
        is_axis = is_axis and bool(given) and all(isinstance(value, list) for value in given)
    values = []
    with naming(key):
        for value in given if is_axis else [given]:
            if key != "forbid_links":
                value = getattr(RuleOptions.checked(**{key: value}), key)
            elif isinstance(value, list) and all(isinstance(name, str) for name in value):
                value = tuple(value)
            elif not isinstance(value, str):
                raise InputError(f'expected a file, a list of files, or "" for none, not {value!r}')
            values.append(value)
        if not values:
            raise InputError("the list is empty, so there would be no cell")
        if len(set(values)) < len(values):
            raise InputError("a value is listed twice")
    return values
