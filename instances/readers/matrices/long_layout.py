"""Whether a table has a row for each pair, and which columns give from, to and the distance."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

from instances.errors import InputError, listing
from instances.readers.columns.vocabulary import plain, words
from instances.readers.matrices.entries import is_entry
from instances.readers.matrices.square import Rows
from instances.readers.raw.read_log import ReadLog

_END = r"(site|node|stop|point|place|location)?(id|name|oid|fid|code|key|no|index)?"
# QGIS writes InputID and TargetID, and ArcGIS IN_FID and NEAR_FID.
_ENDS = (
    f"(from|origin|orig|source|src|start|input|in|von){_END}|(id|site|node)[1ai]|[iu]",
    f"(to|destination|dest|dst|target|end|near|nach){_END}|(id|site|node)[2bj]|[jv]",
)
# The words of the value's heading, from the surest down. The first two need no warning.
_VALUES = (
    r"distances?|dist|length|len|k?m|(kilo)?met(re|er)s|miles",
    r"total cost",
    r"cost|value",
    r"duration|time|minutes|seconds",
    r".*",
)
_STRAIGHT = re.compile(r"shape|straight|crow|euclid|haversine|geodesic|linear")
_OF_ARCGIS = re.compile(r"(Origin|Destination)O?ID", re.I)
_DASH = re.compile(r"\s-\s")
_ROWS_SEEN, _MOST_DASHES = 30, 8


@dataclass(frozen=True)
class Layout:
    """The positions of the three columns, and the header if there is one."""

    origin: int
    target: int
    value: int
    header: Sequence[str]
    split: Callable[[str], tuple[str, str] | None] | None = None
    """Gives both ends, where one column holds them."""


def long_layout(rows: Rows, names: Collection[str], log: ReadLog) -> Layout | None:
    """The columns, if this is a long table."""
    first, *body = (cells for _, cells in islice(rows(), _ROWS_SEEN))
    if not body:
        return None
    known = [sum(at < len(cells) and cells[at] in names for cells in body) for at in range(len(first))]
    ends = [[at for at, heading in enumerate(first) if re.fullmatch(end, plain(heading))] for end in _ENDS]
    if not all(cell in names for cell in first[1:] if cell):
        # ArcGIS numbers the sites anew, so its numbers yield to names even where they are sites' ids too.
        ranks = [
            (count, not _OF_ARCGIS.fullmatch(heading)) for count, heading in zip(known, first, strict=True)
        ]
        origin, target = (max(end, key=ranks.__getitem__, default=None) for end in ends)
        is_sure = origin is not None and target is not None and known[origin] and ranks[origin][1]
        if not is_sure and (joint := _joint_column(first, body, names)) is not None:
            value = _value_column(first, {*ends[0], *ends[1], joint}, log)
            return Layout(joint, joint, value, first, partial(_two_names, names))
        if origin is not None and target is not None:
            return Layout(origin, target, _value_column(first, {*ends[0], *ends[1]}, log), first)
    # With other headings or none, two columns hold ids. In a square table, small distances may look like ids.
    with_ids = [at for at, heading in enumerate(first) if heading and known[at] == len(body)][:2]
    if len(with_ids) < 2 or (len(body) < len(first) and is_entry(body[0][with_ids[1]])):
        return None
    origin, target = with_ids
    if first[origin] in names and is_entry(first[-1]):
        return Layout(0, 1, 2, ()) if len(first) == 3 and with_ids == [0, 1] else None
    if first[target] in names:
        return None
    return Layout(origin, target, _value_column(first, with_ids, log), first)


def _joint_column(header: Sequence[str], body: Sequence[Sequence[str]], names: Collection[str]) -> int | None:
    """ArcGIS calls a line `Mill - Farm`."""
    folded = set(map(_folded, names))
    for at, heading in enumerate(header):
        if plain(heading) == "name":
            pairs = filter(None, (_two_names(names, cells[at]) for cells in body if cells[at:]))
            if sum(_folded(end) in folded for pair in pairs for end in pair) > len(body):
                return at
    return None


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


def _two_names(names: Collection[str], text: str) -> tuple[str, str] | None:
    """A name may hold a dash itself. None unless one way to cut the text gives the most sites."""
    parts = _DASH.split(text, _MOST_DASHES)
    ways = [(" - ".join(parts[:k]), " - ".join(parts[k:])) for k in range(1, len(parts))]
    if ways[1:]:
        counts = [sum(end in names for end in way) for way in ways]
        ways = [way for way, count in zip(ways, counts, strict=True) if count == max(counts)]
    return ways[0] if len(ways) == 1 else None


def _value_column(header: Sequence[str], ends: Collection[int], log: ReadLog) -> int:
    others = [at for at, heading in enumerate(header) if heading and at not in ends]
    along_roads = [at for at in others if not _STRAIGHT.search(plain(header[at]))] or others
    for pattern in _VALUES:
        if found := [
            at for at in along_roads if re.search(rf"\b({pattern})\b", " ".join(words(header[at])) + " _")
        ]:
            if len(found) > 1:
                rivals = listing(header[at] for at in found)
                raise InputError(f"{rivals} could each be the distance; remove or rename all but one")
            if len(others) > 1 and pattern not in _VALUES[:2]:
                log.warn(f"no column is called distance, so {header[found[0]]!r} is used")
            return found[0]
    raise InputError("it has columns for from and to, but none for the distance")
