"""A JSON object whose long lists stay text until an item is needed. Parsed, they are ten times as large."""

import re
from codecs import BOM_UTF8
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.errors import InputError
from instances.limits import MAX_BYTES, MIB, check_size
from instances.readers.raw import json_values as values

_MOST_KEYS, _MOST_ITEMS, _MOST_VALUES_AT_ONCE = 1000, 4_000_000, 1_000_000
_PIECE = MIB
_BLANK = re.compile(rb"[ \t\r\n]*")
_IS_MARK = bytes(code in b'"[]{},' for code in range(256))


class JsonList:
    """The text of each item of a list."""

    def __init__(self, content: bytes, marks: NDArray[np.int64]) -> None:
        """`marks` are the places of the list's brackets and commas."""
        self._content, self._marks = memoryview(content), marks.data
        is_empty = len(marks) == 2 and _BLANK.fullmatch(content, marks[0] + 1, marks[1])
        self._length = 0 if is_empty else len(marks) - 1

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, number: int) -> bytes:
        start, end = self._marks[number] + 1, self._marks[number + 1]
        check_size(end - start, MAX_BYTES, "an item of a list")
        return bytes(self._content[start:end])

    def __iter__(self) -> Iterator[bytes]:
        return map(self.__getitem__, range(self._length))


def parse_item(text: bytes) -> Any:
    """The value of an item, or of all that is outside the long lists."""
    if len(text) > _MOST_VALUES_AT_ONCE and sum(map(text.count, b",[{")) > _MOST_VALUES_AT_ONCE:
        raise InputError(f"it has more values in one piece than the limit of {_MOST_VALUES_AT_ONCE:,}")
    try:
        return values.parse(text.decode())
    except UnicodeDecodeError:
        raise InputError("not valid JSON: it is not in UTF-8") from None


def parse_around_lists(content: bytes, keys: Collection[str]) -> dict[str, Any]:
    """The outermost object, with a `JsonList` for a list under one of these keys."""
    places, levels = _outer_marks(content)
    signs = np.frombuffer(content, np.uint8)[places]
    if np.count_nonzero(levels == 1) > _MOST_KEYS:
        raise InputError(f"the file has more keys than the limit of {_MOST_KEYS:,}")
    opens, closes = (np.flatnonzero((levels == 2) & (signs == sign))[:_MOST_KEYS] for sign in b"[]")
    lists, outside, start = {}, [], 0
    for first, last in zip(opens.tolist(), closes.tolist(), strict=False):
        if first < last and (key := _key(content, places[first - 1] + 1, places[first])) in keys:
            lists[key] = JsonList(content, places[first : last + 1])
            outside.append(memoryview(content)[start : places[first] + 1])
            start = places[last]
    outside.append(memoryview(content)[start:])
    check_size(sum(map(len, outside)), MAX_BYTES, f"what is outside of {' and '.join(keys)}")
    return values.as_object("the file", parse_item(b"".join(outside).removeprefix(BOM_UTF8))) | lists


def _key(content: bytes, start: int, end: int) -> Any:
    """The key that stands there before a colon. A fault shows later, with its place in the file."""
    try:
        key = parse_item(content[start : min(end, start + MIB)].rpartition(b":")[0])
    except InputError:
        return None
    return key if isinstance(key, str) else None


def _outer_marks(content: bytes) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The places of the brackets and commas of the two outermost levels, and the level of each."""
    found = [np.empty((2, 0), np.int64)]
    start = depth = count = 0
    in_string = False
    while start < len(content):
        piece = content[start : start + _PIECE].replace(b"\\\\", b"__").replace(b'\\"', b"__")
        piece = piece.removesuffix(b"\\") or piece  # an escape stays in one piece
        codes = np.frombuffer(piece, np.uint8)
        places = np.flatnonzero(np.frombuffer(piece.translate(_IS_MARK), np.bool_))
        is_quote = codes[places] == ord('"')
        places = places[~is_quote & (np.logical_xor.accumulate(is_quote) == in_string)]
        opens, closes = (np.isin(codes[places], list(signs)) for signs in (b"[{", b"]}"))
        levels = depth + np.cumsum(opens.astype(np.int64) - closes) + closes
        found.append(np.stack([start + places, levels])[:, levels <= 2])
        if (count := count + found[-1].shape[1]) > _MOST_ITEMS:
            raise InputError(f"the file's lists have more items than the limit of {_MOST_ITEMS:,}")
        in_string ^= bool(np.count_nonzero(is_quote) % 2)
        depth += int(opens.sum() - closes.sum())
        start += len(piece)
    if depth > 0:
        raise InputError("not valid JSON: the file ends too soon, so it may have been cut short")
    places, levels = np.concatenate(found, axis=1)
    return np.ascontiguousarray(places), levels
