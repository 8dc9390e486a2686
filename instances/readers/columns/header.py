"""Which row of a sheet is its header, and the table below it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest

from instances.errors import InputError, naming
from instances.limits import MAX_COLUMNS, MAX_SITES
from instances.options.reading import ReadingOptions
from instances.readers.columns.joint_position import holds_two_angles, wkt_point
from instances.readers.columns.table import Cell, Column, Table, as_text, check_column_count, without_type
from instances.readers.columns.units import is_unit_row
from instances.readers.columns.vocabulary import has_usual_pair, prefixed_pairs, rare_pairs, tiers

Rows = Iterable[tuple[int, Sequence[Cell]]]

NO_HEADER = (
    "no header row has columns x and y, or latitude and longitude; "
    "name the position's columns, as in --columns lat=A,lon=B"
)
_HEADER_WITHIN = 50  # rows, not counting empty ones
_UNIT_ROWS = 2  # one of types and one of units


@dataclass(frozen=True, order=True)
class Header:
    """Of two, the lesser is the likelier."""

    warning: int
    lacks_id: bool
    number: int
    narrowness: int
    cells: tuple[str, ...]
    above: tuple[str, ...] = field(default=(), compare=False)
    """The row right above, if it could be the upper half of a header in two rows."""


def find_header(rows: Rows, options: ReadingOptions) -> Header | None:
    """The likeliest of the first rows."""
    found: list[Header] = []
    above: tuple[int, list[str]] | None = None
    named = {heading.casefold() for heading in options.columns.values() if heading}

    def offer(warning: int, number: int, cells: list[str]) -> None:
        if all(header.warning != warning for header in found):
            upper = above[1] if above and above[0] == number - 1 and sum(map(bool, above[1])) > 1 else []
            found.append(
                Header(warning, not tiers("id", cells), number, -len(cells), tuple(cells), tuple(upper))
            )

    for number, row in islice(rows, _HEADER_WITHIN):
        whole = [as_text(cell) for cell in row]
        cells = _headings(whole[:MAX_COLUMNS])
        present = named & {cell.casefold() for cell in (*cells, *whole[:MAX_COLUMNS])}
        if len(named) > 1 and present == named:
            offer(0, number, whole)
            break
        if has_usual_pair(cells):
            offer(1, number, whole)
            if present == named:
                break
        elif prefixed_pairs(cells):
            offer(2, number, whole)
        elif above and _holds_a_position(above[1], cells) and not _holds_a_position(above[1], above[1]):
            offer(3, *above)
        elif present:
            offer(4, number, whole)
        elif options.matrix and (tiers("id", cells) or tiers("role", cells)):
            offer(5, number, whole)
        elif not found and rare_pairs(cells):
            offer(6, number, whole)
        if not (above and is_unit_row(cells)):
            above = number, whole
    return min(found, default=None)


def table_below(header: Header, rows: Rows, unit: str, delimiter: str | None = None) -> Table:
    """The rows after the header. With a delimiter, a row that is wider was split wrongly."""
    body: list[Sequence[Cell]] = []
    places, width = [], len(header.cells)
    for number, cells in rows:
        is_comment = len(cells) == 1 and str(cells[0]).startswith("#")
        if number <= header.number or is_comment or tuple(cells) == header.cells:
            continue
        if delimiter and any(cells[width:]):
            raise InputError(
                f"{unit} {number} has {len(cells)} cells and the header {width}; "
                f"put quotes around a cell that holds {delimiter!r}"
            )
        if len(body) > MAX_SITES + _UNIT_ROWS:
            break
        places.append(f"{unit} {number}")
        with naming(places[-1]):
            body.append(_trimmed(cells))
    units = _unit_rows(body)
    body, places = body[len(units) :], places[len(units) :]
    if len(body) > MAX_SITES:
        raise InputError(f"{places[MAX_SITES]}: the file has more sites than the limit of {MAX_SITES:,}")
    headings = _trimmed(
        [own or upper for own, upper in zip_longest(_headings(header.cells), header.above, fillvalue="")]
    )
    columns = [
        Column(
            at,
            str(_cell(headings, at)),
            [_cell(row, at) for row in body],
            " ".join(as_text(_cell(row, at)).strip("()[]-–—") for row in units).strip(),
        )
        for at in range(max(map(len, [headings, *body])))
    ]
    return Table(columns, places, delimiter or ",")


def _headings(cells: Sequence[str]) -> list[str]:
    bare = list(map(without_type, cells))
    return bare if sum(a != b for a, b in zip(bare, cells, strict=True)) > 1 else list(cells)


def _unit_rows(body: Sequence[Sequence[Cell]]) -> Sequence[Sequence[Cell]]:
    for count in range(min(_UNIT_ROWS, len(body) - 1), 0, -1):
        if all(is_unit_row(row, body[count]) for row in body[:count]):
            return body[:count]
    return []


def _cell(row: Sequence[Cell], at: int) -> Cell:
    return row[at] if at < len(row) else ""


def _trimmed(cells: Sequence[Cell]) -> Sequence[Cell]:
    width = len(cells)
    while width and cells[width - 1] == "":
        width -= 1
    check_column_count(width)
    return cells[:width]


def _holds_a_position(headings: Sequence[str], cells: Sequence[str]) -> bool:
    pairs = zip(headings[:MAX_COLUMNS], cells, strict=False)
    return any(wkt_point(cell) or holds_two_angles(heading, cell) for heading, cell in pairs)
