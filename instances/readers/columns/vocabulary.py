"""What people call the columns of a sheet, the properties of a map layer, and the two roles."""

import re
import unicodedata
from collections.abc import Sequence

from instances.errors import InputError

# For each field, its headings from the surest to the least sure. A surer one wins: `id` over `name`.
_HEADINGS = {
    "id": (
        {"id"},
        {"siteid", "nodeid", "locationid", "pointid", "customerid", "identifier"},
        {"name"},
        {"sitename", "nodename", "locationname", "pointname", "customername"},
        {"site", "node", "label"},
        {"location", "place", "title", "code"},
    ),
    "role": ({"role"}, {"type", "sitetype", "nodetype", "locationtype", "kind"}, {"category"}),
    "x": ({"x", "xcoord", "xcoordinate", "coordx", "easting"},),
    "y": ({"y", "ycoord", "ycoordinate", "coordy", "northing"},),
    "latitude": ({"lat", "latitude", "latdeg", "latitudedeg"},),
    "longitude": ({"lon", "lng", "long", "longitude", "londeg", "longitudedeg"},),
    "weight": ({"weight"},),
}
_IS_DEPOT = {
    **dict.fromkeys(("depot", "depots", "hub", "warehouse", "d"), True),
    **dict.fromkeys(("customer", "customers", "client", "terminal", "c"), False),
}
_UNIT = re.compile(r"\(.*?\)|\[.*?\]")


def plain(text: str) -> str:
    """The letters and digits of a heading or a role, in lower case and without accents or a (unit)."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", _UNIT.sub("", text)).casefold()))


def candidates(field: str, headings: Sequence[str]) -> list[int]:
    """The positions of the surest headings for this field."""
    names = [plain(heading) for heading in headings]
    for synonyms in _HEADINGS[field]:
        if found := [position for position, name in enumerate(names) if name in synonyms]:
            return found
    return []


def find(field: str, headings: Sequence[str]) -> int | None:
    """The position of the one heading that stands for this field, if there is any."""
    found = candidates(field, headings)
    if len(found) > 1:
        rivals = " and ".join(repr(headings[position]) for position in found)
        raise InputError(f"{rivals} could each be the {field}; rename or remove one")
    return found[0] if found else None


def depot_flags(heading: str, roles: Sequence[str], places: Sequence[str]) -> list[bool]:
    """Which sites are depots, from each one's role."""
    flags = [_IS_DEPOT.get(plain(role)) for role in roles]
    if plain(heading) != "role" and all(flag is None for flag in flags):
        return [False] * len(roles)  # a `type` column about something else: schools, pumps, masts
    # Where only the depots are marked, a blank is a customer. Beside marked customers it is an omission.
    blank_is_customer = False not in flags
    for role, flag, place in zip(roles, flags, places, strict=True):
        if flag is None and (role or not blank_is_customer):
            raise InputError(
                f"{place}: {heading} is {repr(role) if role else 'empty'}; write depot or customer"
            )
    return [bool(flag) for flag in flags]
