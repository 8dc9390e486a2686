"""The one place where a file's bytes become text."""

import codecs
import re
from pathlib import Path

from instances.errors import InputError
from instances.limits import MAX_BYTES, MIB
from instances.options.kinds import ENCODING_ADVICE
from instances.readers.raw.code_pages import decoded, is_utf_8
from instances.readers.raw.files import Watcher, read_bytes
from instances.readers.raw.read_log import ReadLog

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_FILES = {
    b"PK\x03\x04": "an Excel workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
}

# UTF-8 in a file that is not UTF-8 throughout; the bytes that Windows-1252 leaves unassigned; and its
# ƒ and ˆ, which are rare there and lead much Japanese text.
_NOT_WINDOWS_1252 = re.compile(rb"[\xc2\xc3][\x80-\xbf]|[\x81\x8d\x8f\x90\x9d\x83\x88]")
# Western European words have an accent here and there. Words without a plain letter are another alphabet's.
_WHOLE_WORD = re.compile(rb"[\xa1-\xff]{4,}")
_NOT_ASCII = re.compile(rb"[\x80-\xff]")


def read_text(
    path: Path,
    most: int = MAX_BYTES,
    watch: Watcher | None = None,
    *,
    encoding: str | None = None,
    log: ReadLog | None = None,
    only_ascii_matters: bool = False,
) -> str:
    """The file's text, unzipped, without a byte-order mark, and with every line ending in \\n.

    `encoding` is for a file that is not plainly Unicode. Without it, the log is told of the guess.
    """
    data = read_bytes(path, most, watch)
    for signature, kind in _OTHER_FILES.items():
        if data.startswith(signature):
            raise InputError(
                f"this is {kind}, not a text file; give it its usual suffix, or export it as CSV"
            )
    text = _decode(data, encoding, log or ReadLog(), only_ascii_matters).lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("this is not a text file")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes, chosen: str | None, log: ReadLog, only_ascii_matters: bool) -> str:
    if encoding := _evident_encoding(data) or (chosen and ("utf-8" if is_utf_8(data) else chosen)):
        try:
            return decoded(data, encoding)
        except UnicodeDecodeError as error:
            advice = "; check --encoding" if encoding == chosen else ""
            raise InputError(f"byte {error.start + 1} is not valid {encoding.upper()} text{advice}") from None
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        if only_ascii_matters:
            return data.decode("latin-1")
    if foreign := _NOT_WINDOWS_1252.search(data) or _other_alphabet(data[: 4 * MIB]):
        line = data.count(b"\n", 0, foreign.start()) + 1
        raise InputError(
            f"line {line}: the file is neither UTF-8 nor Windows-1252 text; "
            f"save it as UTF-8, or {ENCODING_ADVICE}"
        )
    log.guess_encoding("Windows-1252", text := data.decode("cp1252"))
    return text


def _other_alphabet(data: bytes) -> re.Match[bytes] | None:
    in_whole_words = sum(map(len, _WHOLE_WORD.findall(data)))
    return _WHOLE_WORD.search(data) if 2 * in_whole_words > len(_NOT_ASCII.findall(data)) else None


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: digits and punctuation leave a zero in every other byte.
    even, odd = data[0:4096:2], data[1:4096:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 4 + low.count(0):
            return encoding
    return None
