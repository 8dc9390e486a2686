"""Tables as Markdown and CSV, and the marks that every readable format shares."""

import csv
import io
import re
from collections.abc import Sequence

from reports.tables.model import Column, Row, Table

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
# An underscore inside a word starts no emphasis.
_MARKDOWN = re.compile(r"[\\`\[\]|~$*]|(?<![^\W_])_|_(?![^\W_])")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
_FORMULA = re.compile(r"\s*[=+\-@]")


def one_line(text: str) -> str:
    """Without line breaks or terminal escapes."""
    return _CONTROL.sub(" ", text)


def marked_texts(row: Row, columns: Sequence[Column]) -> list[str]:
    """A row's entries, with * on a cost that is not proven and † on the paper's own instance."""
    texts = []
    for column in columns:
        text = row.texts.get(column.name) or column.text(row.values.get(column.name))
        if column.name in ("opt", "cost") and text and row.run and not row.run.solved:
            text += "*"
        elif column.name == "name" and row.marked:
            text += " †"
        texts.append(text)
    return texts


def to_markdown(table: Table) -> str:
    """Padded, so that it also reads well in a terminal."""
    columns = table.printed_columns
    lines = [[_markdown(f"{column.group} {column.heading}".strip()) for column in columns]]
    for row in (*table.rows, *table.averages):
        texts = zip(columns, marked_texts(row, columns), strict=True)
        lines.append([text if column.format else _markdown(text) for column, text in texts])
    widths = [max(3, *map(len, texts)) for texts in zip(*lines, strict=True)]
    sized = list(zip(columns, widths, strict=True))
    lines.insert(1, ["-" * (width - 1) + (":" if column.format else "-") for column, width in sized])
    body = "\n".join(
        "| "
        + " | ".join(t.rjust(w) if c.format else t.ljust(w) for t, (c, w) in zip(line, sized, strict=True))
        + " |"
        for line in lines
    )
    return "\n\n".join([f"## {table.title}", body, *map(_markdown, table.notes)]) + "\n"


def to_csv(table: Table) -> str:
    """Every column, unmarked. Text that a spreadsheet would run as a formula gets an apostrophe first."""
    sink = io.StringIO()
    writer = csv.writer(sink, lineterminator="\n")
    writer.writerow(_inert(column.name) for column in table.columns)
    for row in (*table.rows, *table.averages):
        texts = ((column, column.csv_text(row.values.get(column.name))) for column in table.columns)
        writer.writerow(text if column.format else _inert(text) for column, text in texts)
    return sink.getvalue()


def _markdown(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", one_line(text)).translate(_ENTITIES)


def _inert(text: str) -> str:
    text = one_line(text)
    return f"'{text}" if _FORMULA.match(text) else text
