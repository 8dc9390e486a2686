"""Formulas whose saved values are not their results.

A library that writes a workbook calculates nothing. It saves no value, or 0, and asks the spreadsheet to
calculate on opening. A formula may truly give 0, so only a whole column of zeros counts.
"""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

_FORMULA = re.compile(
    rb'<(?:\w{1,9}:)?c (?:[^<>]{0,200} )?r="(?P<column>[A-Z]{1,3})\d+"[^<>]*+>\s*+'
    rb"<(?:\w{1,9}:)?f\b[^<>]*+(?:(?<=/)>|>[^<]*+</[^<>]*+>)\s*+"
    rb"(?:<(?:\w{1,9}:)?v\b[^<>]*+>(?P<value>[^<]*))?"
)
_SETTINGS = re.compile(rb"<(?:\w{1,9}:)?calcPr\b[^<>]*")
_LEFT_TO_THE_READER = re.compile(rb'(fullCalcOnLoad|forceFullCalc)="(1|true)"')
_NOT_ON_SAVING = re.compile(
    rb'(?=.*calcMode="manual").*calcOnSave="(0|false)"|.*calcCompleted="(0|false)"', re.S
)
_ZERO = re.compile(rb"(0(\.0*)?)?")


@dataclass(frozen=True)
class Formulas:
    """Of one sheet, by the column's position."""

    uncalculated: set[int] = field(default_factory=set)
    """Their saved values mean nothing."""
    warnings: dict[int, str] = field(default_factory=dict)
    """Why their saved values may be wrong."""


def formulas_by_sheet(book: bytes, sheets: Mapping[str, bytes]) -> dict[str, Formulas]:
    """From the XML of the workbook, and of each sheet by its name."""
    settings = b"".join(_SETTINGS.findall(book))
    is_stale = bool(_NOT_ON_SAVING.match(settings[:1000]))
    is_left = is_stale or bool(_LEFT_TO_THE_READER.search(settings))
    saved = {name: _saved_values(sheet) for name, sheet in sheets.items()}
    are_all_zero = all(_are_zero(values) for columns in saved.values() for values in columns.values())
    found = {name: Formulas() for name in sheets}
    for name, columns in saved.items():
        for at, values in columns.items():
            is_zero = _are_zero(values)
            if None in values or (is_left and is_zero and (are_all_zero or len(values) > 1)):
                found[name].uncalculated.add(at)
            elif is_zero and any(values) and (is_left or are_all_zero):
                found[name].warnings[at] = "each of its formulas was saved with the value 0"
            elif is_stale:
                found[name].warnings[at] = "the workbook was saved without calculating its formulas"
    return found


def _are_zero(values: list[bytes | None]) -> bool:
    return all(_ZERO.fullmatch(value or b"") for value in values)


def _saved_values(sheet: bytes) -> dict[int, list[bytes | None]]:
    from openpyxl.utils import column_index_from_string

    columns: dict[int, list[bytes | None]] = defaultdict(list)
    for cell in _FORMULA.finditer(sheet):
        value = cell["value"] and cell["value"].strip()
        columns[column_index_from_string(cell["column"].decode()) - 1].append(value)
    return columns
