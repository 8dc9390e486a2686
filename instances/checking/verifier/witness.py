"""The values of a certificate, each taken only if it is of the kind that is needed."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from instances.errors import naming
from instances.readers.raw.json_values import shown

Sites = int
"""A set of sites, with bit k for site k. One site is a set of one."""

_RUN = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9}))?")


class Refusal(Exception):
    """The certificate does not prove its claim."""


def require(condition: object, fault: str) -> None:
    """Refuse the certificate unless this holds."""
    if not condition:
        raise Refusal(fault)


checking = partial(naming, kind=Refusal)


@contextmanager
def reading(place: str) -> Iterator[None]:
    """Like `checking`, for a cut or a step whose text may also turn out to be no JSON."""
    with naming(place), checking(place):
        yield


def whole(value: Any, lowest: int, highest: int, what: str) -> int:
    """An integer in this range."""
    if type(value) is not int or not lowest <= value <= highest:
        raise Refusal(f"{shown(value)} is not {what}")
    return value


def listed(value: Any, what: str, length: int | None = None) -> list[Any]:
    """A list, of this length if one is given."""
    if not isinstance(value, list) or length not in (None, len(value)):
        raise Refusal(f"{what} must be a list" + ("" if length is None else f" of {length}"))
    return value


def runs(value: Any, end: int) -> Iterator[range]:
    """The runs of a text such as "0 4-9". They must rise, and stay below `end`."""
    require(isinstance(value, str), 'a set must be a text such as "0 4-9"')
    unused = 0
    for word in value.split(None, end):  # no more runs than that can fit
        run = _RUN.fullmatch(word)
        if not run or not unused <= int(run[1]) <= int(run[2] or run[1]) < end:
            raise Refusal(f"a set must rise from 0 to at most {end - 1}, and {shown(word)} does not fit")
        unused = int(run[2] or run[1]) + 1
        yield range(int(run[1]), unused)


class Numbering:
    """Sites 0 to m − 1 are the depots, and the rest, up to n − 1, the customers."""

    def __init__(self, m: int, n: int) -> None:
        self.m, self.n = m, n
        self.depots, self.all = (1 << m) - 1, (1 << n) - 1
        self.customers = self.all ^ self.depots

    def depot(self, value: Any) -> Sites:
        """One depot."""
        return 1 << whole(value, 0, self.m - 1, "a depot")

    def customer(self, value: Any) -> Sites:
        """One customer."""
        return 1 << whole(value, self.m, self.n - 1, "a customer")

    def site(self, value: Any) -> Sites:
        """One site of either role."""
        return 1 << whole(value, 0, self.n - 1, "a site")

    def set(self, value: Any) -> Sites:
        """Any sites."""
        return sum((1 << run.stop) - (1 << run.start) for run in runs(value, self.n))

    def customer_set(self, value: Any) -> Sites:
        """Any customers."""
        sites = self.set(value)
        require(not sites & self.depots, "a depot is inside a set that must hold only customers")
        return sites
