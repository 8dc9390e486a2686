"""Headings and angles in other languages and scripts, put into the words that the other modules know."""

import re
import unicodedata
from functools import lru_cache

# Each of these also means a width or a length.
_WIDTHS = (
    "szer(okosc)?|sirka|sirina|szelesseg|leveys|breedte|bredde|platums|ширина|πλατοσ|(خط |دائرة )?(ال)?عرض"
)
_LENGTHS = (
    "dl(ug(osc)?)?|delka|dlzka|d[uo]l?zina|hosszusag|pituus|lengte|la?engde|garums"
    "|дължина|дужина|μηκοσ|(خط )?(ال)?طول"
)

_NONE = "(?!)"

# Patterns are in lower case and without accents. The first of each two is a whole word, and the second is
# of scripts that have no spaces.
_AXES = {
    "latitude north": ("с\\. ?ш", "北[緯纬]|북위"),
    "latitude south": ("ю\\. ?ш", "南[緯纬]|남위"),
    "longitude east": ("в\\. ?д", "[東东][経经經]|동경"),
    "longitude west": ("з\\. ?д", "西[経经經]|서경"),
    "latitude": (
        f"{_WIDTHS}|bre(edte|dde?)graa?d|leveysaste|laius(kraad)?|platuma|enlem|lintang|vi do"
        "|ендік|широта?|רוחב",
        "[緯纬]度|위도|ละติจูด|अक्षांश",
    ),
    "longitude": (
        f"{_LENGTHS}|l(a?e|a)ng[td]e?graa?d|pituusaste|pikkus(kraad)?|ilguma|боилық|boylam|bujur|kinh do"
        "|до[лв]го(та?)?|אורך",
        "[経经經]度|경도|ลองจิจูด|देशा(ं|न्)तर",
    ),
    "easting": ("ost(wert)?|rw|est|este|leste|ita(koordinaatti)?", "[東东][坐座][標标]"),
    "northing": ("nord(wert)?|hw|norte|pohjoi(nen|skoordinaatti)", "北[坐座][標标]"),
    "x": ("х", _NONE),
    "y": ("у", _NONE),
}
_OTHERS = {
    "deg": ("град(усы)?", "[度도](?![^\\W\\d_])"),
    "min": ("мин(уты)?", "(?<![^\\W\\d_])[分분](?![^\\W\\d_])"),
    "sec": ("сек(унды)?", "(?<![^\\W\\d_])[秒초](?![^\\W\\d_])"),
    "north": ("nordl(iche)?", _NONE),
    "south": ("sudl(iche)?", _NONE),
    "east": ("ostl(iche)?", _NONE),
    "west": ("westl(iche)?", _NONE),
    "weight": ("вес|вага|waga|vaha", "重み|[权權]重|가중치"),
}
_SIZE = re.compile(f"\\b({_WIDTHS}|{_LENGTHS}|breite|lange|laius|pikkus|רוחב|אורך)\\b")
_GEOGRAPHIC = re.compile("geo|gps|wgs|grad|zemepis|foldrajz|гео|γεω|خط|جغراف|קו|°")
_NAME = re.compile(
    r"(^| )(название|наименование|назва|име|nazwa|naz[eio]v|nimi|navn|namn|nev|adi?|isim|nama|ten|bezeichnung"
    r"|ονομα(σια)?|(ال)?اسم|نام|שם)( |$)|名[称稱前字]|名$|명칭|이름|명$|^ชื่อ|^नाम"
)
_PLAIN_LETTERS = str.maketrans({"ł": "l", "đ": "d", "ø": "o", "æ": "ae", "ı": "i", "_": " "})

_ASCII = str.maketrans(
    {chr(0xFF00 + k): chr(0x20 + k) for k in range(1, 95)}  # full-width forms
    | {chr(zero + k): str(k) for zero in (0x660, 0x6F0) for k in range(10)}  # Arabic and Persian digits
    | dict.fromkeys("−–‐‑", "-")
    | {"٫": ".", "、": ",", "\u3000": " ", "\u200e": "", "\u200f": ""}
)
_IN_ANGLES = {
    re.compile(pattern, re.I): usual
    for pattern, usual in {
        r"北[緯纬]|북위|с\. ?ш\.?": "N",
        r"南[緯纬]|남위|ю\. ?ш\.?": "S",
        r"[東东][経经經]|동경|в\. ?д\.?": "E",
        r"西[経经經]|서경|з\. ?д\.?": "W",
        "[度도]": "°",
        "[分분]": "'",
        "[秒초]": '"',
    }.items()
}


def in_ascii(text: str) -> str:
    """With digits, points and signs as Western keyboards type them."""
    return text if text.isascii() else text.translate(_ASCII)


def angle_in_english(text: str) -> str:
    """北緯34度39分 as N34°39'."""
    text = in_ascii(text)
    for pattern, usual in () if text.isascii() else _IN_ANGLES.items():
        text = pattern.sub(usual, text)
    return text


@lru_cache(maxsize=4096)
def in_english(heading: str) -> str:
    """A heading with its words for an axis, a part of an angle or a weight translated, if it has any."""
    text = folded = _folded(heading)
    for pattern, english in _TRANSLATIONS if _ANY_TRANSLATED.search(text) else ():
        text = pattern.sub(f" {english} ", text)
    return heading if text == folded else text


def may_be_a_size(heading: str) -> bool:
    """As Breite is both a latitude and a width."""
    text = _folded(heading)
    return bool(_SIZE.search(text)) and not _GEOGRAPHIC.search(text)


def is_foreign_name(heading: str) -> bool:
    """Whether it heads the sites' names."""
    return bool(_NAME.search(_folded(heading)))


def _folded(text: str) -> str:
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).casefold()
    return unicodedata.normalize("NFC", letters).translate(_PLAIN_LETTERS)


_TRANSLATIONS = [
    (re.compile(rf"(?<![^\W\d])({word})(?![^\W\d])|{unspaced}"), english)
    for english, (word, unspaced) in (_AXES | _OTHERS).items()
]
_ANY_TRANSLATED = re.compile("|".join(f"{word}|{unspaced}" for word, unspaced in (_AXES | _OTHERS).values()))
