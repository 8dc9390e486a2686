"""A row for each site, as CSV or as a workbook. No cell of either is a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, fields
from typing import Any

from reports.exports.bill import bill_of
from reports.exports.plan import Plan, xml_text
from reports.exports.site_records import USUAL_COLUMNS
from reports.findings.links import Link, total_length
from reports.findings.loads import RingLoad

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "＝", "＋", "－", "＠")
_SIGNED_NUMBER = re.compile(r"-\d+([.,]\d+)?([eE][+-]?\d+)?", re.ASCII)
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}[_\r])")
_WIDTHS = range(8, 41)  # of a column, in characters
_RING_COLUMNS = [field.name for field in fields(RingLoad)]
_BILL_COLUMNS = ("depot", "ring", "item", "length", "unit", "quantity", "price", "cost")
_LINK_COLUMNS = {"from": "start", "to": "end"} | {name: name for name in ("kind", "ring", "length", "cost")}
_LONGEST_CELL = 32_767  # in a spreadsheet. A longer route is left out, and `check` finds another.


def as_csv(plan: Plan) -> bytes:
    """The byte-order mark tells a spreadsheet that the text is UTF-8."""
    rows, given = _rows(plan)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_inert, rows[0]))
    for row in rows:
        writer.writerow(
            c if name in given and _SIGNED_NUMBER.fullmatch(c) else _inert(c) for name, c in row.items()
        )
    return text.getvalue().encode("utf-8-sig", "backslashreplace")


def as_xlsx(plan: Plan) -> bytes:
    """The sheet `sites` has the CSV's rows. Then come the outcome, any loads, the bill and the links."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    rows = _rows(plan)[0]
    _add_table(book, "sites", list(rows[0]), rows)
    _add_sheet(book, "summary", [("instance", plan.instance.name), *plan.outcome.items()])
    if plan.loads:
        _add_table(book, "rings", _RING_COLUMNS, map(asdict, plan.loads.rings))
        depots = [asdict(depot) for depot in plan.loads.depots]
        _add_table(book, "depots", list(depots[0]), depots)
    _add_table(book, "bill", _BILL_COLUMNS, (dict.fromkeys(_BILL_COLUMNS) | row for row in _bill_rows(plan)))
    _add_table(book, "links", list(_LINK_COLUMNS), map(_link_row, plan.links))
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _link_row(link: Link) -> dict[str, object]:
    return {column: getattr(link, name) for column, name in _LINK_COLUMNS.items()}


def _bill_rows(plan: Plan) -> Iterator[dict[str, object]]:
    """Trench has no price of its own, since each link pays in full."""
    unit = plan.draft.reading.unit
    for item in bill_of(plan):
        for line in item.lines:
            row = {"depot": item.depot, "ring": item.number, "item": line.what, "quantity": line.quantity}
            if line.is_length:
                row |= {"length": line.quantity if line.unweighted is None else line.unweighted, "unit": unit}
            yield row | {"price": line.price, "cost": line.cost}
    yield {"item": "Total", "cost": plan.outcome["objective"]}
    if trenches := plan.trenches:
        yield {"item": "Cable, for all links", "length": total_length(plan.links), "unit": unit}
        yield {"item": "Trench, counted once", "length": trenches.total, "unit": unit}
        yield {"item": "Of that, at the full price", "length": trenches.new, "unit": unit}
        for number, (ring, shared) in enumerate(zip(plan.solution.rings, trenches.shared, strict=True), 1):
            place = {"depot": ring[0], "ring": number}
            yield place | {"item": "Trench that the ring shares with itself", "length": shared, "unit": unit}


def _add_table(book: Any, title: str, headings: Sequence[str], rows: Iterable[Mapping[str, object]]) -> None:
    from openpyxl.styles import Font

    sheet = _add_sheet(book, title, [headings, *(row.values() for row in rows)])
    sheet.freeze_panes, sheet.auto_filter.ref = "B2", sheet.dimensions
    for cell in sheet[1]:
        cell.font = Font(bold=True)


def _add_sheet(book: Any, title: str, rows: Iterable[Iterable[object]]) -> Any:
    sheet = book.create_sheet(title)
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            cell = sheet.cell(number, column, _escaped(value) or None if isinstance(value, str) else value)
            if value and isinstance(value, str):
                # The second keeps it text when someone edits the cell.
                cell.data_type, cell.quotePrefix = "s", value.startswith(_FORMULA_STARTS)
    for cells in sheet.columns:
        longest = max(len(cell.value) if isinstance(cell.value, str) else 0 for cell in cells)
        sheet.column_dimensions[cells[0].column_letter].width = min(max(longest, _WIDTHS[0]), _WIDTHS[-1]) + 3
    return sheet


def _escaped(text: str) -> str:
    """A reader takes _x000D_ for a carriage return, which XML itself would turn into a line feed."""
    return _LIKE_AN_ESCAPE.sub("_x005F_", xml_text(text)).replace("\r", "_x000D_")


def _rows(plan: Plan) -> tuple[list[dict[str, Any]], set[str]]:
    """With the headings of the user's columns. The links' columns come last, so that no other one moves."""
    axes = (
        {"latitude": 1, "longitude": 0}
        if plan.instance.geographic
        else {"x": 0, "y": 1}
        if plan.position
        else {}
    )
    ours = [
        {column: site[column] for column in USUAL_COLUMNS}
        | {axis: plan.position[site["id"]][at] for axis, at in axes.items()}
        | site
        for site in plan.sites
    ]
    if plan.loads:
        rings: dict[Any, dict[str, Any]] = {ring.ring: asdict(ring) for ring in plan.loads.rings}
        for site in ours:
            site |= {column: rings.get(site["ring"], {}).get(column) for column in _RING_COLUMNS[2:]}
    others, rows = plan.other_columns(beside=list(ours[0])), []
    for site, other, route in zip(ours, others, plan.routes(), strict=True):
        last = {column: site.pop(column) for column in ("serving_ring", "link_length")[bool(plan.loads) :]}
        rows.append(
            site | other | last | {k: text if len(text) <= _LONGEST_CELL else "" for k, text in route.items()}
        )
    return rows, set(others[0])


def _inert(cell: object) -> object:
    """Text that a spreadsheet would run as a formula, behind an apostrophe."""
    if isinstance(cell, str) and (
        cell.startswith(_FORMULA_STARTS) or cell.lstrip().startswith(_FORMULA_STARTS)
    ):
        return "'" + cell
    return cell
