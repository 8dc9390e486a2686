"""Latitudes and longitudes as people write them: 48.8567, 48,8567° N, 48°51'24"N or 48 51.4 N."""

import re

from instances.readers.columns.languages import angle_in_english

HEMISPHERES = {"latitude": "NS", "longitude": "EW"}

_LONGEST = 400  # characters; it bounds the patterns' work
_DECIMAL = re.compile(r"(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?( ?[°º˚])?")
_BEARING = re.compile(r"(?P<before>[NSEW]?) ?(?P<sign>[+-]?)(?P<number>.*?) ?(?P<after>[NSEW]?)", re.I)
_PART = r"\d{1,2}(?:[.,]\d+)?"
_SEXAGESIMAL = re.compile(
    rf"(?P<degrees>\d{{1,3}})(?P<mark> ?(?:[°º˚:-]|deg) ?| )(?P<minutes>{_PART})"
    rf"(?: ?['′’´]|(?: ?['′’´:-] ?| )(?P<seconds>{_PART}) ?(?:[\"″”]|['′’´]{{2}})?)?"
)
# Other spellings, each with its usual one: 73d54m50s, 73.54.50W, 0735450W, and a GPS receiver's 07354.83W.
_SPELLINGS = (
    (re.compile(r"(\d+) ?d ?(\d+) ?m ?([\d.]+) ?s"), r"\1:\2:\3"),
    (re.compile(r"^(\d{1,3})\.(\d\d)\.(\d\d(?:\.\d+)? ?[NSEW])$"), r"\1:\2:\3"),
    (re.compile(r"^(\d{2,3})(\d\d)(\d\d(?:\.\d+)? ?[NSEW])$"), r"\1:\2:\3"),
    (re.compile(r"^(\d{2,3})(\d\d(?:\.\d+)? ?[NSEW])$"), r"\1:\2"),
)
# The hemisphere in place of the degree sign: 20E58'57", 52N0636. A number's exponent has a sign or one digit.
_LETTER_INSIDE = re.compile(r"(\d{1,3}) ?([NSEW]) ?((?:\d\d|\d(?=[ '′’:.,])).*)", re.I)


def read_angle(axis: str, text: str) -> float | None:
    """Signed degrees, or None if the text is no such angle."""
    text = " ".join(angle_in_english(text).split()) if len(text) <= _LONGEST else ""
    if (inside := _LETTER_INSIDE.fullmatch(text)) and inside[2].upper() in HEMISPHERES[axis]:
        degrees, letter, rest = inside.groups()
        text = degrees + "°" + re.sub(r"^(\d\d)(\d\d)", r"\1:\2", rest) + letter
    for pattern, usual in _SPELLINGS if text[-1:].isalpha() else ():
        text = pattern.sub(usual, text)
    parts = _BEARING.fullmatch(text)
    if parts is None:
        return None
    letter, is_negative = (parts["before"] + parts["after"]).upper(), parts["sign"] == "-"
    if letter and (letter not in tuple(HEMISPHERES[axis]) or is_negative):
        return None
    sign = -1 if is_negative or letter in ("S", "W") else 1
    if _DECIMAL.fullmatch(parts["number"]):
        return sign * _number(parts["number"].rstrip(" °º˚"))
    split = _SEXAGESIMAL.fullmatch(parts["number"])
    # "47 30" alone could as well be one number, or two.
    if split is None or not (letter or split["seconds"] or split["mark"].strip(" -")):
        return None
    size = joined(*(_number(split[part] or "0") for part in ("degrees", "minutes", "seconds")))
    return None if size is None else sign * size


def joined(degrees: float, minutes: float, seconds: float) -> float | None:
    """The size of an angle, or None if these cannot be its parts. Rounding may have made the last one 60."""
    if not (0 <= minutes <= 60 and 0 <= seconds <= 60) or (seconds and (minutes % 1 or minutes == 60)):
        return None
    return (abs(degrees) * 3600 + minutes * 60 + seconds) / 3600


def _number(text: str) -> float:
    return float(text.replace(",", "."))
