"""The columns that give each site its own rules."""

from collections.abc import Mapping

from instances.errors import InputError, listing
from instances.options.kinds import LENGTH, SWITCH
from instances.options.rules import SITE_RULES
from instances.problem.rules import BARRED, REQUIRED
from instances.readers.columns.numerals import Numerals
from instances.readers.columns.table import Cell, Column, as_text
from instances.readers.columns.units import length_unit, names_a_multiple
from instances.readers.raw.read_log import ReadLog

_ANSWERS = {
    **dict.fromkeys(("yes", "y", "true", "1"), REQUIRED),
    **dict.fromkeys(("no", "n", "false", "0"), BARRED),
}


def read_rules(cells: Mapping[str, Cell], numerals: Numerals) -> dict[str, float]:
    """One site's rules, from its cells by the rule's name. An empty cell gives none."""
    return {
        name: _answer(name, as_text(cell)) if SITE_RULES[name].kind is SWITCH else numerals.read(name, cell)
        for name, cell in cells.items()
        if as_text(cell).strip()
    }


def note_the_units(columns: Mapping[str, Column], log: ReadLog) -> None:
    """A length is converted once the unit of the distances is known. Money never is."""
    for name, column in columns.items():
        if SITE_RULES[name].kind is LENGTH:
            log.length_units |= {name: unit} if (unit := length_unit(column.title)) else {}
        elif names_a_multiple(column.title):
            log.warn(
                f"{listing([column.title])} is read as it stands; if it is in thousands, multiply it out"
            )


def _answer(name: str, text: str) -> float:
    if (answer := _ANSWERS.get(text.strip().casefold())) is None:
        raise InputError(f"{name} is {listing([text])}; write yes or no, or leave it empty")
    return answer
