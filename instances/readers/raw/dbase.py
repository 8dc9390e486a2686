"""The encoding of a shapefile's table, which a .cpg file or a byte of its header may name."""

from collections.abc import Callable, Mapping
from contextlib import suppress

from instances.errors import InputError, listing
from instances.options.kinds import ENCODING
from instances.readers.raw.code_pages import decoded, is_utf_8
from instances.readers.raw.read_log import ReadLog

_HEADER_SIZE, _LANGUAGE, _FIELD_SIZE, _NAME_SIZE = slice(8, 10), slice(29, 30), 32, 11
_NO_LANGUAGE = (b"\0", b"\x57")  # the second is "ANSI", which programs write whatever the code page
_LONGEST_LETTER = 4  # bytes


def text_decoding(
    parts: Mapping[str, bytes], chosen: str | None, log: ReadLog
) -> tuple[bytes | None, Callable[[str], str]]:
    """The .cpg file that GDAL should see, if any, and what to apply to each text that it gives."""
    text, stated = _text_bytes(table := parts[".dbf"]), parts.get(".cpg")
    if stated is None and is_utf_8(text):  # GDAL would take it for Latin-1
        return b"UTF-8", str
    if text.isascii():
        return stated, str
    named = _named_by(stated)
    if named == "utf-8" and chosen and not is_utf_8(text):
        named = None
    if chosen and named is None:
        # Latin-1 keeps each byte, so that the name need not be one that GDAL knows.
        return b"ISO-8859-1", lambda cell: _recoded(cell.encode("latin-1"), chosen)
    if chosen and named not in (chosen, "utf-8"):
        log.warn(f"its .cpg file says {named}, so --encoding is not used; if that is wrong, remove it")
    if stated is None and table[_LANGUAGE] in _NO_LANGUAGE:
        log.guess_encoding("Latin-1", text.decode("latin-1"))
    return stated, str


def _text_bytes(table: bytes) -> bytes:
    """The fields' names and the records."""
    end = int.from_bytes(table[_HEADER_SIZE], "little")
    starts = range(_FIELD_SIZE, end - _FIELD_SIZE, _FIELD_SIZE)
    names = (table[at : at + _NAME_SIZE].partition(b"\0")[0] for at in starts)
    records = table[end:]
    return b" ".join(names) if records.isascii() else records


def _named_by(cpg: bytes | None) -> str | None:
    with suppress(InputError):
        return ENCODING.check("encoding", (cpg or b"")[:40].decode("latin-1"))
    return None


def _recoded(cell: bytes, encoding: str) -> str:
    """A field has a fixed width, which may cut its last letter short."""
    for cut in range(min(_LONGEST_LETTER, len(cell) // 2 + 1)):
        with suppress(UnicodeDecodeError):
            return decoded(cell[: len(cell) - cut], encoding)
    shown = listing([cell.decode(encoding, "replace")])
    raise InputError(f"{shown} is not valid {encoding.upper()} text; check --encoding")
