"""The page itself."""

import base64
import zlib
from collections.abc import Mapping, Sequence
from html import escape

from markupsafe import Markup

from reports.findings.headline import Headline
from reports.findings.merge import Merged
from reports.findings.notices import Notice
from reports.findings.runs import MEAN_TIME, OUTCOMES
from reports.findings.study import Study
from reports.page.data import cell_anchors, cells_data
from reports.plots.figures import Drawn
from reports.presentation.templates import render, script_json
from reports.tables.columns import nonzero
from reports.tables.model import Column, Row, Table, groups_of
from reports.tables.text import marked_texts

ROWS_A_PAGE = 100  # a browser lays out this many at once without a pause


def render_page(
    merged: Merged,
    study: Study,
    headline: Headline,
    notices: Sequence[Notice],
    tables: Mapping[str, Table],
    figures: Mapping[str, Drawn],
    files: Mapping[str, bytes],
) -> str:
    """The page holds a copy of the LaTeX, CSV and PDF among `files`, since it may be sent on without them."""
    anchors = cell_anchors(merged.runs)

    def rows_html(rows: Sequence[Row], columns: Sequence[Column]) -> Markup:
        # Not in the template, which takes several times as long over thousands of rows.
        return Markup("\n".join(_row_html(row, columns, anchors.get(id(row.run))) for row in rows))

    packed = {
        name: base64.b64encode(zlib.compress(content)).decode()
        for name, content in files.items()
        if not name.endswith(".md") and name != "tables.tex"
    }
    return render(
        "page/index.html.j2",
        rows_html=rows_html,
        groups_of=groups_of,
        seconds=nonzero,
        rows_a_page=ROWS_A_PAGE,
        directories=sorted(merged.directories),
        headline=headline,
        outcomes=OUTCOMES,
        mean_time=MEAN_TIME,
        is_study=study.covers(merged.runs),
        instances=list(dict.fromkeys(run.cell.name for run in study.runs)),
        can_compare=sum(run.quantities is not None for run in study.runs) > 1,
        notices=notices,
        tables=tables,
        figures=figures,
        cells=script_json(cells_data(merged, study, tables.get("plans"), anchors)),
        files=script_json(packed),
    )


def _row_html(row: Row, columns: Sequence[Column], anchor: str | None) -> str:
    entries = []
    for column, text in zip(columns, marked_texts(row, columns), strict=True):
        if column.format:
            entries.append(f"<td>{text}</td>")
        elif column.name == "name" and anchor is not None:
            entries.append(f'<td class="text"><a href="#cell-{anchor}">{escape(text)}</a></td>')
        else:
            entries.append(f'<td class="text">{escape(text)}</td>')
    kinds = ["marked"] if row.marked else []
    if row.run is not None and not row.run.solved:
        kinds.append(row.run.outcome)
    elif row.run is not None and row.run.agreement == "differs":
        kinds.append("differs")
    opening = f'<tr class="{" ".join(kinds)}">' if kinds else "<tr>"
    return f"{opening}{''.join(entries)}</tr>"
