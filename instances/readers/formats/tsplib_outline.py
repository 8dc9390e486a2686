"""A TSPLIB file cut into its header and sections, with line numbers.

tsplib95 stumbles over unknown keys and accepts truncated files, repeated nodes and HTML without a word.
So the text is outlined and judged here, and only tidy sections reach it.
"""

import re
from dataclasses import dataclass, field

from instances.errors import InputError, naming
from instances.limits import check_site_count

_SECTION = re.compile(r"([A-Z_]+_SECTION)\s*:?\s*(.*)", re.I)
_ENTRY = re.compile(r"([A-Z][A-Z0-9_ ]*?)\s*[:=]\s*(.*)", re.I)
_KEYS_READ = ("TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT")
_ENTRY_WITHOUT_COLON = re.compile(rf"({'|'.join(_KEYS_READ)})\s+(\S+)", re.I)


@dataclass(frozen=True)
class Line:
    """Trimmed text and its line number."""

    number: int
    text: str


@dataclass(frozen=True)
class Outline:
    """The header's values that we read, each as one upper-case word, and every section's lines."""

    header: dict[str, Line] = field(default_factory=dict)
    sections: dict[str, list[Line]] = field(default_factory=dict)


def outline(text: str) -> Outline:
    """The parts of the file. A file above the size limit is refused at its DIMENSION line."""
    parts = Outline()
    section: list[Line] | None = None
    for number, raw in enumerate(text.split("\n"), 1):
        line = raw.strip()
        if line.upper() == "EOF":
            break
        if start := _SECTION.fullmatch(line):
            if start[1].upper() in parts.sections:
                raise InputError(f"line {number}: {start[1]} appears twice")
            section = parts.sections[start[1].upper()] = [Line(number, start[2])] if start[2] else []
        elif entry := _ENTRY.fullmatch(line) or _ENTRY_WITHOUT_COLON.fullmatch(line):
            with naming(f"line {number}"):
                _record(parts.header, entry[1].upper(), Line(number, (entry[2].upper().split() or [""])[0]))
        elif section is not None and line and not line.startswith("#"):
            section.append(Line(number, line))
    if not parts.sections and "DIMENSION" not in parts.header:
        raise InputError("this is not a TSPLIB file: it has no DIMENSION and no data section")
    return parts


def _record(header: dict[str, Line], key: str, value: Line) -> None:
    if key not in _KEYS_READ or not value.text:
        return
    if key in header and header[key].text != value.text:
        raise InputError(f"{key} is {value.text} here, but {header[key].text} on line {header[key].number}")
    if key == "DIMENSION":
        if not re.fullmatch(r"0*[1-9][0-9]{0,17}", value.text):
            raise InputError(f"DIMENSION must be a whole number above 0, not {value.text!r}")
        check_site_count(int(value.text))
    header[key] = value
