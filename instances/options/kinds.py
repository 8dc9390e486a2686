"""The kinds of value that an option takes, each with its check."""

import codecs
import math
import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from instances.errors import InputError
from instances.limits import MAX_COST

DISTANCES = ("euclidean", "rounded", "ceil", "haversine", "tsplib")
ENCODING_ADVICE = "give its encoding, as in --encoding cp1250, cp1251, shift_jis or gbk"

ANY = "any"
"""In place of an upper limit: there is none."""

LINK_KINDS = ("ring", "spoke")

_NOT_OF_FILES = ("idna", "punycode", "unicode-escape", "raw-unicode-escape")


@dataclass(frozen=True, eq=False)
class Kind:
    """How a value is typed on the command line, and how it is checked wherever it comes from."""

    typed_as: type
    """A list is an option that may be repeated."""
    check: Callable[[str, Any], Any]
    """From the option's name and a value as a user gives it, to the value that is kept."""
    is_amount: bool = False
    is_whole: bool = False
    neutral: float = 0.0
    """The value at a site that changes nothing. For an upper limit it is infinite."""


@dataclass(frozen=True)
class Link:
    """Two sites' names, and the place that gives them."""

    place: str
    ends: tuple[str, str]
    kind: str | None = None
    """One of LINK_KINDS, for a link that is required. A spoke runs from its customer to its server."""

    @staticmethod
    def required(place: str, start: str, end: str, kind: str) -> "Link":
        """With its kind as a person may write it."""
        if (word := kind.strip().lower()) not in LINK_KINDS:
            raise InputError(f"{place}: kind must be ring or spoke, not {kind!r}")
        return Link(place, (start, end), word)


def flag(name: str) -> str:
    """An option as the command line spells it."""
    return "--" + name.replace("_", "-")


def id_tuple(what: str, ids: Iterable[str]) -> tuple[str, ...]:
    """The ids as plain strings."""
    if isinstance(ids, str) or not isinstance(ids, Iterable):
        raise InputError(f"{what} must be a list of ids, not {ids!r}")
    listed = tuple(ids)
    for site in listed:
        if not isinstance(site, str):
            raise InputError(f"{what}: ids are strings, but one is {site!r}")
    return tuple(map(str, listed))


def check_distance(distance: Any) -> str:
    """Refuse a name that is not one of DISTANCES."""
    if distance not in DISTANCES:
        raise InputError(f"unknown distance {distance!r}; choose from {', '.join(DISTANCES)}")
    return str(distance)


def _is_real(given: object) -> bool:
    return isinstance(given, Real) and not isinstance(given, bool)


def _whole(least: int) -> Kind:
    def check(name: str, given: Any) -> int:
        if isinstance(given, bool) or not isinstance(given, Integral) or int(given) < least:
            raise InputError(f"{name} must be a whole number, {least} or more, not {given!r}")
        return int(given)

    return Kind(int, check)


def _amount(may_be_infinite: bool) -> Kind:
    def check(name: str, given: Any) -> float:
        if not _is_real(given) or not (0 <= given <= MAX_COST or (may_be_infinite and given == math.inf)):
            raise InputError(f"{flag(name)} must be a number from 0 to {MAX_COST:g}, not {given!r}")
        return float(given)

    return Kind(float, check, is_amount=True, neutral=math.inf if may_be_infinite else 0.0)


def _or_any(kind: Kind) -> Kind:
    def check(name: str, given: Any) -> float:
        return math.inf if isinstance(given, str) and given == ANY else kind.check(name, given)

    return replace(kind, check=check)


def _count(least: int, *, is_upper_limit: bool) -> Kind:
    def check(name: str, given: Any) -> float | str:
        if is_upper_limit and isinstance(given, str | Real) and given in (ANY, math.inf):
            return ANY
        if not (_is_real(given) and least <= given <= MAX_COST and given == int(given)):
            allowed = f"{least} or more, or {ANY}" if is_upper_limit else f"{least} or more"
            raise InputError(f"{flag(name)} must be a whole number, {allowed}, not {given!r}")
        return float(given)  # like every other number in a sweep's labels

    return Kind(int, check, is_whole=True, neutral=math.inf if is_upper_limit else 0.0)


def as_limit(kept: float | str | None) -> float:
    """The checked value of a limit as a number, which is infinite if there is none."""
    return math.inf if kept is None or kept == ANY else float(kept)


def _alpha(name: str, given: Any) -> float:
    if not _is_real(given) or not 0 < given < 10:
        raise InputError(f"{name} must be a number above 0 and below 10, not {given!r}")
    return float(given)


def _name(name: str, given: object) -> str:
    if type(given) not in (str, int) or not str(given).strip():
        raise InputError(f"{flag(name)} needs a name, not {given!r}")
    return str(given)


def _currency(name: str, given: object) -> str:
    if not (isinstance(given, str) and given.strip()):
        raise InputError(f"{flag(name)} needs a name, such as EUR, not {given!r}")
    return given


def _switch(name: str, given: object) -> bool:
    if not isinstance(given, bool):
        raise InputError(f"{name} must be true or false, not {given!r}")
    return given


def _file(name: str, given: object) -> Path:
    if not isinstance(given, str | os.PathLike) or not os.fspath(given):
        raise InputError(f"{flag(name)} needs the path of a file, not {given!r}")
    return Path(given)


def _symmetry(name: str, given: str) -> str:
    if given not in ("mean", "max", "min"):
        raise InputError(f"{flag(name)} must be mean, max or min, not {given!r}")
    return given


def _encoding(name: str, given: object) -> str:
    """Python's name for it."""
    typed = _name(name, given).strip()
    for spelling in (typed, re.sub(r"(?i)^(windows|ansi)[-_ ]?", "cp", typed.replace("31j", "932"))):
        with suppress(LookupError, ValueError):
            if (codec := codecs.lookup(spelling).name) not in _NOT_OF_FILES:
                b"a".decode(codec, "ignore")  # refuses zlib and the like
                return codec
    raise InputError(f"unknown encoding {given!r}; {ENCODING_ADVICE}")


def _ids_or_numbers(name: str, given: Any) -> tuple[str, ...]:
    is_list = isinstance(given, Iterable) and not isinstance(given, str)
    return id_tuple(name, [str(site) if type(site) is int else site for site in given] if is_list else given)


def _links(name: str, given: Any, size: int = 2) -> tuple[Link | Path, ...]:
    """A file, or a list of files and pairs of ids. The files are read once the sites are known.

    With a size of 3, each pair is followed by its kind.
    """
    if not isinstance(given, str | os.PathLike | Iterable):
        raise InputError(f"{name} must be a list of pairs of ids, not {given!r}")
    links: list[Link | Path] = []
    for position, one in enumerate([given] if isinstance(given, str | os.PathLike) else given):
        if isinstance(one, Link):
            links.append(one)
        elif isinstance(one, str | os.PathLike):
            links.append(Path(one))
        elif len(words := id_tuple(place := f"{name}[{position}]", one)) == size:
            links.append(Link.required(place, *words) if words[2:] else Link(place, (words[0], words[1])))
        else:
            raise InputError(f"{place} must be the ids of two sites{', and ring or spoke' * (size == 3)}")
    return tuple(links)


COUNT, SEED, ALPHA = _whole(1), _whole(0), Kind(float, _alpha)
PRICE, COST, LENGTH = _amount(False), _amount(False), _or_any(_amount(True))
"""Money for each unit of length, money, and a limit in the unit of the distances."""
DEMAND, CAPACITY = _amount(False), _or_any(_amount(True))
AT_LEAST, AT_MOST = _count(0, is_upper_limit=False), _count(0, is_upper_limit=True)
RING_SIZE = _count(1, is_upper_limit=True)
NAME, CURRENCY, FILE, SWITCH = Kind(str, _name), Kind(str, _currency), Kind(str, _file), Kind(bool, _switch)
DISTANCE = Kind(str, lambda _, given: check_distance(given))
SYMMETRY, ENCODING = Kind(str, _symmetry), Kind(str, _encoding)
IDS, IDS_OR_NUMBERS = Kind(list, id_tuple), Kind(list, _ids_or_numbers)
LINKS, REQUIRED_LINKS = Kind(list, _links), Kind(list, partial(_links, size=3))
