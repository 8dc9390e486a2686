"""A layer of lines as it was read, whatever its format."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from instances.errors import InputError, listing, naming
from instances.limits import MAX_COST, MAX_SEGMENTS
from instances.problem.distances import Array
from instances.problem.streets import Numbers
from instances.readers.columns.numerals import amount
from instances.readers.raw.json_values import shown
from instances.readers.raw.read_log import ReadLog

_NO_VALUE = ("", "null", "<null>", "none")


@dataclass(frozen=True, eq=False)
class Lines:
    """A feature may have several lines, or none."""

    points: Array
    """The vertices of all lines, each line's in order."""
    line: Numbers
    """For each point, as is `feature`."""
    feature: Numbers
    properties: Sequence[dict[str, Any]]
    """Of each feature."""
    crs: str | None
    """The reference system, if the file names one."""

    @staticmethod
    def of(
        parts: Sequence[Sequence[Sequence[Any]]], properties: Sequence[dict[str, Any]], crs: str | None
    ) -> "Lines":
        """From each feature's lines, which are lists of x and y."""
        sizes = [len(line) for lines in parts for line in lines]
        owners = [feature for feature, lines in enumerate(parts) for _ in lines]
        points = np.array([point for lines in parts for line in lines for point in line], np.float64)
        line = np.repeat(np.arange(len(sizes)), sizes)
        return Lines(points.reshape(-1, 2), line, np.array(owners, np.int64)[line], properties, crs)

    @property
    def starts(self) -> Numbers:
        """The points at which a segment starts. It ends at the next one."""
        return np.flatnonzero(self.line[:-1] == self.line[1:])

    def check(self, log: ReadLog) -> None:
        """Refuse a layer that is of no use, and warn of the features that are left out."""
        check_segment_count(len(starts := self.starts))
        if not len(starts):
            raise InputError(f"none of its {len(self.properties):,} feature(s) is a line")
        for point in np.flatnonzero(~(np.abs(self.points) <= MAX_COST).all(axis=1))[:1]:
            raise InputError(f"feature {self.feature[point] + 1}: a coordinate is not a finite number")
        if len(others := np.setdiff1d(np.arange(len(self.properties)), self.feature[starts])):
            log.warn(
                f"{len(others):,} feature(s) that are no lines are left out, first feature {others[0] + 1}"
            )

    def factors(self, name: str | None) -> Array:
        """For each feature, from this property. One that has no value is new trench."""
        factors = np.ones(len(self.properties))
        if name is None:
            return factors
        used = np.unique(self.feature).tolist()
        known = dict.fromkeys(key for feature in used for key in self.properties[feature])
        keys = [key for key in known if key.strip().casefold() == name.strip().casefold()]
        if not keys:
            others = f", only {listing(known, 20)}" if known else ""
            raise InputError(f"--price-factor: no line has the property {name!r}{others}")
        for feature in used:
            own = self.properties[feature]
            given = own[name] if name in own else next((own[key] for key in keys if key in own), None)
            if given is not None and str(given).strip().lower() not in _NO_VALUE:
                with naming(f"feature {feature + 1}"):
                    factors[feature] = _factor(name, given)
        return factors


def check_segment_count(count: int) -> None:
    """Refuse so many, if they are too many."""
    if count > MAX_SEGMENTS:
        raise InputError(
            f"{count:,} segments are more than the limit of {MAX_SEGMENTS:,}; clip the layer to the sites"
        )


def _factor(name: str, given: object) -> float:
    """No factor is in the thousands, so a comma marks decimals."""
    if type(given) not in (int, float, str):
        raise InputError(f"{name} must be a number, not {shown(given)}")
    return amount(name, str(given).replace(",", "."))
