"""The columns that give each site its own rules."""

import re
from collections.abc import Mapping

from instances.account import Account
from instances.errors import InputError, listing
from instances.readers.columns.numerals import Numerals
from instances.readers.columns.table import Cell, Column, as_text
from instances.readers.columns.vocabulary import words
from instances.rules import BARRED, REQUIRED

_ANSWERS = {
    **dict.fromkeys(("yes", "y", "true", "1"), REQUIRED),
    **dict.fromkeys(("no", "n", "false", "0"), BARRED),
}
_LENGTH_UNIT = re.compile(r"k?m|(kilo)?met(re|er)s|mi|miles|ft|feet")


def read_rules(cells: Mapping[str, Cell], numerals: Numerals) -> dict[str, float]:
    """One site's rules, from its cells by the rule's name. An empty cell gives none."""
    return {
        name: _answer(as_text(cell)) if name == "on_ring" else numerals.read(name, cell)
        for name, cell in cells.items()
        if as_text(cell).strip()
    }


def note_the_unit(max_spoke: Column, account: Account) -> None:
    """A unit in the heading converts nothing, so it must be that of the distances."""
    if unit := next(filter(_LENGTH_UNIT.fullmatch, words(max_spoke.heading)), None):
        account.max_spoke_unit = (
            "km" if unit.startswith("k") else "metres" if re.match("m$|met", unit) else unit
        )


def _answer(text: str) -> float:
    if (answer := _ANSWERS.get(text.strip().casefold())) is None:
        raise InputError(f"on_ring is {listing([text])}; write yes or no, or leave it empty")
    return answer
