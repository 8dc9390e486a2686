"""The limits of a JSON file, checked as its bytes go by. Parsed, it would take ten times its size."""

import numpy as np

from instances.errors import InputError
from instances.limits import BYTES_PER_ENTRY, MAX_BYTES, MAX_DEPTH, MAX_SITES, MIB

MAX_CONTAINERS = 200_000
_OTHER_VALUES = 1_000_000
_NOT_MARKS = bytes(set(range(256)) - set(b'"[]{},'))


class JsonCount:
    """A watcher for `read_bytes` that limits the nesting, and counts what is outside of strings."""

    def __init__(self) -> None:
        self.size = self.values = self.lists = self.containers = self._depth = 0
        self._in_string, self._escape = False, b""

    def __call__(self, piece: bytes) -> None:
        self.size += len(piece)
        if self._escape or b"\\" in piece:
            piece = (self._escape + piece).replace(b"\0", b"").replace(b"\\\\", b"").replace(b'\\"', b"")
            self._escape = b"\\" if piece.endswith(b"\\") else b""
        marks = np.frombuffer(piece.translate(None, _NOT_MARKS), np.uint8)
        if not len(marks):
            return
        in_string = np.logical_xor.accumulate(marks == ord('"')) ^ self._in_string
        self._in_string, marks = bool(in_string[-1]), marks[~in_string & (marks != ord('"'))]
        brackets = marks[marks != ord(",")]
        opens = (brackets == ord("[")) | (brackets == ord("{"))
        self.values += len(marks) - len(brackets)
        self.lists += int((brackets == ord("[")).sum())
        self.containers += int(opens.sum())
        depths = self._depth + np.cumsum(2 * opens.astype(np.int8) - 1, dtype=np.int32)
        if depths.max(initial=0) > MAX_DEPTH:
            raise InputError(f"the JSON is nested deeper than the limit of {MAX_DEPTH}")
        self._depth = max(0, int(depths[-1])) if len(depths) else self._depth


class JsonShape(JsonCount):
    """For instances and solutions. Only the entries of square matrices may make a file large."""

    def __init__(self, matrices: int = 0, containers: int = MAX_CONTAINERS, keys: int = 0) -> None:
        """Where each entry is an object, it may have so many keys."""
        super().__init__()
        self._most_entries, self._most_containers = matrices * MAX_SITES**2, containers
        self._keys = keys

    def __call__(self, piece: bytes) -> None:
        super().__call__(piece)
        # A matrix has as many rows as columns, but that shows only at the end.
        entries = self._most_entries if piece else min(self._most_entries, self.lists**2)
        entries += self._keys * (self.containers - self.lists)
        if self.containers > self._most_containers:
            excess = f"{self._most_containers:,} lists and objects"
        elif self.values > _OTHER_VALUES + entries:
            excess = f"{_OTHER_VALUES:,} values besides its matrices"
        elif self.size > MAX_BYTES + BYTES_PER_ENTRY * self.values:
            excess = f"{MAX_BYTES // MIB} MiB besides its matrices"
        else:
            return
        raise InputError(f"the file has more than {excess}, too much for the limit of {MAX_SITES:,} sites")
