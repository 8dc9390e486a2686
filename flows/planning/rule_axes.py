"""A spec's rules. Each may be a list of values, which is then an axis of the sweep."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from flows.planning.source import Source, placed
from instances import InputError
from instances.internal import AXES, IDS_OR_NUMBERS, LINK_RULES, Draft, RuleOptions, naming


@dataclass(frozen=True)
class RuleAxes:
    """The values of each rule that the spec gives."""

    values: Mapping[str, list[Any]]
    folder: Path
    currency: str | None

    @classmethod
    def of(cls, given: Mapping[str, Any], folder: Path, currency: str | None) -> "RuleAxes":
        """From the spec's keys. Raises InputError."""
        return cls({key: _axis(key, given[key]) for key in AXES if given[key] is not None}, folder, currency)

    def __len__(self) -> int:
        return math.prod(map(len, self.values.values()))

    def combinations(self, source: Source) -> list[tuple[str | None, RuleOptions]]:
        """Each with its label for the tables."""
        draft = Draft(source.reading, source.options)
        links = {
            key: {
                value: draft.links(key, (placed(name, self.folder) for name in _file_names(value)))
                for value in values
            }
            for key, values in self.values.items()
            if key in LINK_RULES
        }
        found = []
        for values in product(*self.values.values()):
            chosen = dict(zip(self.values, values, strict=True))
            chosen |= {} if self.currency is None else {"currency": self.currency}
            label = json.dumps(chosen) if chosen else None
            read = {key: of_value[chosen[key]] for key, of_value in links.items()}
            found.append((label, RuleOptions.checked(chosen | read)))
        return found


def _file_names(value: str | tuple[str, ...]) -> list[str]:
    return [name for name in ([value] if isinstance(value, str) else value) if name]


def _axis(key: str, given: Any) -> list[Any]:
    """One value of `require` or `forbid` is a list itself, and one of a rule on links may be."""
    is_axis = isinstance(given, list)
    if (kind := AXES[key].kind) is IDS_OR_NUMBERS:
        is_axis = is_axis and bool(given) and all(isinstance(value, list) for value in given)
    values = []
    with naming(key):
        for value in given if is_axis else [given]:
            if key not in LINK_RULES:
                value = kind.check(key, value)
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
