"""A table, apart from any file format."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from reports.findings.runs import CellRun

Value = str | float | None


@dataclass(frozen=True)
class Column:
    """`name` heads it in CSV, and `heading`, under `group`, everywhere else."""

    name: str
    heading: str
    meaning: str
    format: Callable[[float], str] | None = None
    """None for a column of text."""
    of: Callable[[CellRun], Value] | None = None
    """Its value in a cell's row."""
    group: str = ""
    page: bool = True
    printed: bool = True
    """Whether Markdown and LaTeX have room for it. CSV has every column."""
    csv_format: Callable[[float], str] | None = None
    """In place of `format`, where that groups digits or rounds money."""

    def text(self, value: Value) -> str:
        if value is None:
            return ""
        return value if isinstance(value, str) else (self.format or str)(value)

    def csv_text(self, value: Value) -> str:
        if self.csv_format and isinstance(value, int | float):
            return self.csv_format(value)
        return self.text(value)

    def shown_if(self, needed: bool) -> "Column":
        return self if needed else replace(self, page=False, printed=False)


@dataclass(frozen=True)
class Row:
    values: Mapping[str, Value]
    """By column name."""
    run: CellRun | None = None
    marked: bool = False
    """Whether this is the paper's own instance, among other draws of its depots."""
    texts: Mapping[str, str] = field(default_factory=dict)
    """By column name, what a reader sees in place of a value that is rounded together with others."""


@dataclass(frozen=True)
class Table:
    name: str
    """The stem of its files."""
    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    averages: Sequence[Row] = ()
    notes: Sequence[str] = field(default_factory=tuple)

    @property
    def printed_columns(self) -> list[Column]:
        return [column for column in self.columns if column.printed]

    @property
    def page_columns(self) -> list[Column]:
        return [column for column in self.columns if column.page]


def row_of(run: CellRun, columns: Iterable[Column], *, marked: bool = False) -> Row:
    return Row({column.name: column.of(run) for column in columns if column.of}, run, marked)


def groups_of(columns: Iterable[Column]) -> list[tuple[str, int]]:
    """The upper line of a two-line header: each group, and how many columns it spans."""
    return [(group, len(list(members))) for group, members in groupby(columns, lambda column: column.group)]
