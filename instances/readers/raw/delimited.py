"""The rows of a CSV file, one at a time."""

import csv
import re
from collections.abc import Iterator

from instances.errors import InputError
from instances.limits import MAX_LINE

DELIMITERS = ",;\t|"


class QuoteError(InputError):
    """Under a wrong delimiter, anything may look like this."""


def delimited_rows(
    text: str, delimiter: str, first_line: int = 1, *, strict: bool
) -> Iterator[tuple[int, list[str]]]:
    """The line and the trimmed cells of each row that is not empty."""
    if csv.field_size_limit() < MAX_LINE:  # a cell may hold a parcel's outline
        csv.field_size_limit(MAX_LINE)
    reader = csv.reader(_lines(text, first_line), delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = first_line
    try:
        for cells in reader:
            if any(cells) and any(trimmed := [cell.strip() for cell in cells]):
                yield line, trimmed
            line = first_line + reader.line_num
    except csv.Error as error:
        raise QuoteError(f"line {line}: a quoted cell is not closed properly ({error})") from None


def _lines(text: str, first_line: int) -> Iterator[str]:
    for number, line in enumerate(re.finditer(r".+\n?|\n", text), first_line):
        if line.end() - line.start() > MAX_LINE:
            raise InputError(f"line {number} is longer than the limit of {MAX_LINE:,} characters")
        yield line[0]
