"""A workbook's cell as a person sees it."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any

Value = str | int | float

_MOST_DAYS = 16  # 360 hours; a later time is a date
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_LITERALS = re.compile(r'"[^"]*"|\\.|\[[^\]hms][^\]]*\]')


def shown(cell: Any, epoch: datetime) -> Value:
    """A format such as 00000 makes a postcode of a number, and a spreadsheet takes 52:06:36 for a time."""
    value = cell.value
    with suppress(LookupError):  # a style that the workbook lacks
        if type(value) is int and value >= 0:
            if re.fullmatch("00+", cell.number_format) and len(str(value)) < len(cell.number_format):
                return str(value).zfill(len(cell.number_format))
        elif isinstance(value, datetime | time | timedelta):
            return _time(value, _LITERALS.sub("", cell.number_format[:100]).lower(), epoch)
    return plain(value)


def plain(value: object) -> Value:
    """Whatever its format."""
    if type(value) is float or (type(value) is int and abs(value) < 1e300):
        return value
    if isinstance(value, date | time):
        return value.isoformat().removesuffix("T00:00:00")
    return "" if value is None else _unescaped(str(value)).strip()


def _time(value: datetime | time | timedelta, layout: str, epoch: datetime) -> Value:
    from openpyxl.utils.datetime import to_excel

    has_hours = "h" in layout
    if (
        re.search("[yd]", layout)
        or not (has_hours or "s" in layout)
        or (isinstance(value, time) and has_hours)
    ):
        return plain(value)
    if isinstance(value, datetime) and value - epoch > timedelta(days=_MOST_DAYS):
        return plain(value)
    days = to_excel(value, epoch)
    minutes, milliseconds = divmod(round(abs(days) * 86_400_000), 60_000)
    seconds = f"{milliseconds / 1000:06.3f}".removesuffix(".000")
    start = f"{minutes // 60}:{minutes % 60:02}" if has_hours else str(minutes)
    return f"{'-' if days < 0 else ''}{start}:{seconds}"


def _unescaped(text: str) -> str:
    """Excel writes a character that XML would lose as its code: _x000D_."""
    if "_x" not in text:
        return text
    halves = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)
    return halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
