"""Units that a heading names, or a row of its own below the header."""

import re
import unicodedata
from collections.abc import Sequence

from instances.readers.columns.table import Cell, as_text
from instances.readers.columns.vocabulary import words

METRES = {
    "metres": 1.0,
    "km": 1000.0,
    "miles": 1609.344,
    "feet": 0.3048,
    "yards": 0.9144,
    "cm": 0.01,
    "mm": 1e-3,
}

_SPELLINGS = {
    "km": r"kms?|kilomet(re|er|ro|ri)[sn]?|км|公里|千米|キロ(メートル)?",
    "metres": r"m|met(re|er|ro|ri|ry)[sn]?|м|米|公尺|メートル|미터",
    "miles": r"mi|miles?",
    "feet": r"ft|feet|foot",
    "yards": r"yds?|yards",
    "cm": "cm",
    "mm": "mm",
}
_OF_A_UNIT_ROW = re.compile(
    rf"{'|'.join(_SPELLINGS.values())}|"
    r"((decimal|dec)[ ._]*)?(deg(rees?|r[eé]s)?|grad(os|i)?|°|º|град(усы)?|度|도)"
    r"([ ._]*([nsewo]|north|south|east|west|decimal\w*))?|dd|rad(ians)?|wgs ?84|float\d*|double|numeric|real"
    r"|#geo\b.*"
)
_NUMBER = re.compile(r"\d[.,°]\d|^[-+]?\d+$")
_MULTIPLE = re.compile(
    r"\b(thousands?|millions?|tsd|mio|mln|тыс|млн|[kt](eur|usd|gbp|chf))\b"
    r"|\b[kmt] ?[€$£]|[€$£] ?[km]\b|000|[千万萬천만]"
)
_LONGEST = 200


def length_unit(heading: str) -> str | None:
    """One of METRES, if the heading names just one."""
    text = unicodedata.normalize("NFKC", heading[:_LONGEST])
    said = [*words(text), *re.findall(r"[^\x00-\x7f\W]+", text.casefold())]
    found = [unit for unit, spelt in _SPELLINGS.items() if any(re.fullmatch(spelt, word) for word in said)]
    return found[0] if len(found) == 1 else None


def names_a_multiple(heading: str) -> bool:
    """As `hub_cost (k€)` does."""
    return bool(_MULTIPLE.search(heading[:_LONGEST].casefold()))


def is_unit_row(row: Sequence[Cell], following: Sequence[Cell] | None = None) -> bool:
    """Whether it has no number, and either only units and dashes, or several units above numbers."""
    texts = [as_text(cell)[:_LONGEST].casefold().strip("()[] ") for cell in row]
    if any(map(_NUMBER.search, texts)):
        return False
    units = [
        at
        for at, text in enumerate(texts)
        if _OF_A_UNIT_ROW.fullmatch(text.partition("(")[0].strip())
        and (following is None or re.search(r"\d", "".join(map(as_text, following[at : at + 1]))))
    ]
    return len(units) > 1 or all(at in units or not text.strip("-–—") for at, text in enumerate(texts))
