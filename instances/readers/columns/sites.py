"""Sites from a spreadsheet."""

from instances.errors import InputError, naming
from instances.readers.columns.numerals import Numerals
from instances.readers.columns.vocabulary import depot_flags, find
from instances.readers.raw.delimited import Sheet, read_sheet
from instances.sites import Site, SiteList

_PLANE, _GLOBE = ("x", "y"), ("longitude", "latitude")


def read_csv(text: str, distance: str | None) -> SiteList:
    """The sites of a CSV file. `distance` chooses the columns where it has both kinds of coordinate."""
    sheet = read_sheet(text)
    with naming(f"line {sheet.header.line}"):
        positions = {f: find(f, sheet.header.cells) for f in ("id", "role", "weight", *_PLANE, *_GLOBE)}
        columns = {f: [row.cells[at] for row in sheet.rows] for f, at in positions.items() if at is not None}
        if "id" not in columns:
            raise InputError(f"no column is called id or name; the header has {_headings(sheet)}")
        axes = _choose_axes(columns, distance)
    places = [f"line {row.line}" for row in sheet.rows]
    roles = columns.get("role", [""] * len(places))
    role_heading = "role" if positions["role"] is None else sheet.header.cells[positions["role"]]
    is_depot = depot_flags(role_heading, roles, places)
    numerals = Numerals({f: columns[f] for f in (*axes, "weight") if f in columns}, sheet.delimiter)
    weights = columns.get("weight", [""] * len(places))
    sites = []
    for k, (site_id, place) in enumerate(zip(columns["id"], places, strict=True)):
        with naming(f"{place} ({site_id!r})"):
            point = tuple(numerals.read(axis, columns[axis][k]) for axis in axes)
            weight = numerals.read("weight", weights[k]) if weights[k] and not is_depot[k] else 1.0
        sites.append(Site(site_id, place, point, is_depot[k], weight))
    return SiteList(tuple(sites), geographic=axes == _GLOBE)


def _choose_axes(columns: dict[str, list[str]], distance: str | None) -> tuple[str, str]:
    present = [axes for axes in (_GLOBE, _PLANE) if all(axis in columns for axis in axes)]
    filled = [axes for axes in present if any(any(columns[axis]) for axis in axes)] or present[:1]
    if len(filled) == 1:
        return filled[0]
    if distance is not None:
        return _GLOBE if distance == "haversine" else _PLANE
    if [columns[axis] for axis in _PLANE] == [columns[axis] for axis in _GLOBE]:
        return _GLOBE  # a GIS export that repeats the position
    raise InputError(
        "the columns are ambiguous: there are both x and y, and latitude and longitude; "
        "remove one pair, or choose with --distance euclidean or --distance haversine"
    )


def _headings(sheet: Sheet) -> str:
    return ", ".join(repr(heading) for heading in sheet.header.cells if heading)
