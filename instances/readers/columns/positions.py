"""Which columns of a table say where its sites are."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from instances.account import Account
from instances.errors import InputError, listing
from instances.options import Options
from instances.readers.columns import joint_position as joint
from instances.readers.columns.header import NO_HEADER
from instances.readers.columns.numerals import Numerals
from instances.readers.columns.split_angles import split_angles
from instances.readers.columns.table import Column, Table
from instances.readers.columns.vocabulary import GLOBE, PLANE, Pair, prefixed_pairs, usual_pairs

_KEYS = {PLANE: ("x", "y"), GLOBE: ("lon", "lat")}
_SAME_DEGREES = 1e-4


@dataclass(frozen=True)
class Positions:
    """How to read each row's point."""

    read: Callable[[int, Numerals], tuple[float, ...] | None]
    columns: Sequence[Column] = ()
    geographic: bool = False
    crs: str | None = None
    numbers: dict[str, Column] = field(default_factory=dict)
    """The columns that hold one coordinate each, by axis."""


def find_positions(table: Table, options: Options, account: Account) -> Positions:
    """From the columns that the user names, or else the geometry, or else the likeliest columns."""
    named = {key: table.named(heading, "--columns") for key, heading in options.columns.items() if heading}
    for axes, keys in _KEYS.items():
        if keys[0] in named:
            return _two_columns(table, axes, [named[key] for key in keys], options, account)
    if "position" in named:
        return _one_column(named["position"], options, account)
    if (points := table.points) is not None:
        account.position = "the geometry"
        return Positions(lambda row, _: points[row], crs=table.crs)
    if pair := _choose_pair(table, options):
        return _two_columns(table, pair.axes, [table.columns[at] for at in pair.positions], options, account)
    filled = [column for column in table.columns if column.values]
    for found in (
        [column for column in filled if joint.holds_two_angles(column.heading, column.values[0])],
        [column for column in filled if joint.wkt_point(column.values[0])],
    ):
        if len(found) > 1:
            rivals = listing(column.name for column in found)
            raise InputError(f"{rivals} could each be the position; choose with --columns position=NAME")
        if found:
            return _one_column(found[0], options, account)
    if not options.matrix:
        raise InputError(f"{NO_HEADER}; there are {listing(table.headings, 30)}")
    account.position = "none"
    return Positions(lambda *_: None)


def _choose_pair(table: Table, options: Options) -> Pair | None:
    def filled(pairs: list[Pair]) -> list[Pair]:
        return [pair for pair in pairs if any(table.columns[at].values for at in pair.positions)]

    usual = usual_pairs(table.headings)
    pairs = filled(usual) or filled(prefixed_pairs(table.headings)) or usual[:1]
    if len({pair.axes for pair in pairs}) > 1:
        if options.crs or options.distance:
            wanted = GLOBE if options.distance == "haversine" and not options.crs else PLANE
        elif pairs[0] not in usual or _say_the_same(table, *pairs):
            wanted = GLOBE
        else:
            raise InputError(
                "the columns are ambiguous: there are both x and y, and latitude and longitude; remove one "
                "pair, or choose with --distance euclidean or --distance haversine"
            )
        pairs = [pair for pair in pairs if pair.axes == wanted]
    if not all(_say_the_same(table, pairs[0], pair) for pair in pairs[1:]):
        first, second = (listing(table.headings[at] for at in pair.positions) for pair in pairs[:2])
        keys = _KEYS[pairs[0].axes]
        raise InputError(
            f"the position could be {first} or {second}; choose with --columns {keys[0]}=A,{keys[1]}=B"
        )
    return pairs[0] if pairs else None


def _say_the_same(table: Table, one: Pair, other: Pair) -> bool:
    """As in a GIS export that repeats the position, perhaps with other digits."""

    def same(a: str, b: str) -> bool:
        try:
            return a == b or abs(float(a) - float(b)) <= _SAME_DEGREES
        except ValueError:
            return False

    both = zip(one.positions, other.positions, strict=True)
    return all(all(map(same, table.columns[a].texts, table.columns[b].texts)) for a, b in both)


def _two_columns(
    table: Table, axes: tuple[str, str], columns: Sequence[Column], options: Options, account: Account
) -> Positions:
    numbers = dict(zip(axes, columns, strict=True))
    account.columns |= {key: column.name for key, column in zip(_KEYS[axes], columns, strict=True)}
    if axes == PLANE:
        account.position = f"x from {columns[0]}, y from {columns[1]}"
        return Positions(
            lambda row, numerals: tuple(numerals.read(axis, numbers[axis].cells[row]) for axis in axes),
            columns,
            numbers=numbers,
        )
    angles = split_angles(table, columns, account)
    account.position = ", ".join(f"{a.axis} from {' + '.join(map(str, a.columns))}" for a in reversed(angles))
    return Positions(
        lambda row, numerals: tuple(angle.read(row, numerals) for angle in angles),
        [column for angle in angles for column in angle.columns],
        geographic=not options.crs,
        numbers=numbers,
    )


def _one_column(column: Column, options: Options, account: Account) -> Positions:
    account.columns["position"] = column.name
    wkt = [joint.wkt_point(text) for text in column.texts]
    points: Sequence[tuple[float, float] | None]
    if any(wkt):
        systems = {found[1] for found in wkt if found}
        if len(systems) > 1:
            raise InputError(f"{column} mixes the reference systems {listing(sorted(map(str, systems)))}")
        account.position = f"x and y from the points in {column}"
        points, geographic, crs = [found and found[0] for found in wkt], False, systems.pop()
    else:
        points, geographic, crs = _longitudes_and_latitudes(column, account), not options.crs, None

    def read(row: int, _: Numerals) -> tuple[float, float]:
        if (point := points[row]) is None:
            raise InputError(f"{listing([column.texts[row]])} in {column} is not the position of one point")
        return point

    return Positions(read, [column], geographic, crs)


def _longitudes_and_latitudes(column: Column, account: Account) -> list[tuple[float, float] | None]:
    usual = [joint.two_angles(text) for text in column.texts]
    turned = [joint.two_angles(text, GLOBE) for text in column.texts]
    says_turned = joint.says_longitude_first(column.heading) or (any(turned) and not any(usual))
    must_be_turned = any(abs(pair[0]) > 90 for pair in usual if pair) and all(
        abs(pair[1]) <= 90 for pair in usual if pair
    )
    order = "longitude, latitude" if says_turned or must_be_turned else "latitude, longitude"
    account.position = f"{order} from {column}"
    # Square brackets come from GeoJSON or from a web map, whose orders differ.
    is_unusual = not joint.is_about_position(column.heading) or any(v.startswith("[") for v in column.values)
    if not says_turned and (must_be_turned or is_unusual) and "lat" not in column.heading.lower():
        account.warn(f"{column} is read as {order}; to settle the order, call it lat_lon or lon_lat")
    return turned if says_turned or must_be_turned else [pair and (pair[1], pair[0]) for pair in usual]
