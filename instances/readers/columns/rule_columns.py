"""The columns that give each site its own rules."""

from collections.abc import Mapping

from instances.account import Account
from instances.errors import InputError, listing
from instances.readers.columns.numerals import Numerals
from instances.readers.columns.table import Cell, Column, as_text
from instances.readers.columns.units import length_unit, names_a_multiple
from instances.rules import BARRED, REQUIRED

_ANSWERS = {
    **dict.fromkeys(("yes", "y", "true", "1"), REQUIRED),
    **dict.fromkeys(("no", "n", "false", "0"), BARRED),
}


def read_rules(cells: Mapping[str, Cell], numerals: Numerals) -> dict[str, float]:
    """One site's rules, from its cells by the rule's name. An empty cell gives none."""
    return {
        name: _answer(as_text(cell)) if name == "on_ring" else numerals.read(name, cell)
        for name, cell in cells.items()
        if as_text(cell).strip()
    }


def note_the_units(columns: Mapping[str, Column], account: Account) -> None:
    """A length is converted once the unit of the distances is known. Money never is."""
    for name, column in columns.items():
        if name == "max_spoke":
            account.max_spoke_unit = length_unit(column.title)
        elif names_a_multiple(column.title):
            account.warn(
                f"{listing([column.title])} is read as it stands; if it is in thousands, multiply it out"
            )


def _answer(text: str) -> float:
    if (answer := _ANSWERS.get(text.strip().casefold())) is None:
        raise InputError(f"on_ring is {listing([text])}; write yes or no, or leave it empty")
    return answer
