"""The page itself."""

from collections.abc import Mapping, Sequence
from html import escape
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from reports.merge import Merged
from reports.notices import Notice
from reports.page.data import cells_json
from reports.runs import TIME_SHIFT
from reports.tables.columns import nonzero
from reports.tables.model import Column, Row, Table, groups_of
from reports.tables.text import marked_texts
from reports.verdict import Verdict

ROWS_A_PAGE = 100  # a browser lays out this many at once without a pause


def render_page(
    merged: Merged,
    verdict: Verdict,
    notices: Sequence[Notice],
    tables: Mapping[str, Table],
    figures: Mapping[str, str],
    opening: Mapping[str, str],
) -> str:
    """`figures` holds svg elements by name, and `opening` the captions of those that come first."""
    positions = {id(run): position for position, run in enumerate(merged.runs)}

    def rows_html(rows: Sequence[Row], columns: Sequence[Column]) -> Markup:
        # Not in the template, which takes several times as long over thousands of rows.
        return Markup("\n".join(_row_html(row, columns, positions.get(id(row.run))) for row in rows))

    def asset(name: str) -> Markup:
        return Markup(files("reports.page").joinpath(name).read_text(encoding="utf-8"))

    environment = Environment(
        loader=PackageLoader("reports.page", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        asset=asset, rows_html=rows_html, groups_of=groups_of, seconds=nonzero, rows_a_page=ROWS_A_PAGE
    )
    return environment.get_template("index.html.j2").render(
        directories=sorted(merged.directories),
        verdict=verdict,
        shift=TIME_SHIFT,
        notices=notices,
        tables=tables,
        figures={name: Markup(svg) for name, svg in figures.items()},
        opening=opening,
        cells=Markup(cells_json(merged)),
    )


def _row_html(row: Row, columns: Sequence[Column], position: int | None) -> str:
    entries = []
    for column, text in zip(columns, marked_texts(row, columns), strict=True):
        if column.format:
            entries.append(f"<td>{text}</td>")
        elif column.name == "name" and position is not None:
            entries.append(f'<td class="text"><a href="#cell-{position}">{escape(text)}</a></td>')
        else:
            entries.append(f'<td class="text">{escape(text)}</td>')
    kinds = ["marked"] if row.marked else []
    if row.run is not None and not row.run.solved:
        kinds.append(row.run.outcome)
    elif row.run is not None and row.run.agreement == "differs":
        kinds.append("differs")
    opening = f'<tr class="{" ".join(kinds)}">' if kinds else "<tr>"
    return f"{opening}{''.join(entries)}</tr>"
