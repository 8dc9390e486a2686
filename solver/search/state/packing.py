"""Nodes and proofs as bytes, and back. Unlike a pickle, these bytes can make only the data of `records.py`.

Each object is written once, after its parts, so what many nodes share takes room once and stays shared. The
content is a JSON list with an entry for each object, and then the raw bytes that some entries own: an array's
values, or the numbers of a container's parts.
"""

import json
from array import array
from collections.abc import Sequence
from importlib import import_module
from typing import Any

import numpy as np

from solver.search.state.records import PACKABLE

_SCALARS = frozenset({type(None), bool, int, float, str})
_CONTAINERS = {"tuple": tuple, "list": list}
_LENGTH = 8
"""The bytes of the length that ends the content."""


class Packer:
    """Objects that are added early are not written again. None may change until `finish`."""

    def __init__(self) -> None:
        import pyarrow as pa  # not at the top, where a short solve would wait for it

        self.size = 0
        """The bytes so far, before compression."""
        self._entries: list[Any] = []
        self._numbers: dict[int, int] = {}
        """By `id`, which is why `_alive` holds each object."""
        self._alive: list[Any] = []
        self._same_bytes: dict[bytes, int] = {}
        self._sink = pa.BufferOutputStream()
        self._stream = pa.CompressedOutputStream(self._sink, "zstd")

    def add(self, value: Any) -> None:
        """Write an object and its parts. A proof is too deep for recursion."""
        numbers, waiting = self._numbers, [value]
        while waiting:
            if id(top := waiting.pop()) in numbers:
                continue
            parts = _parts(top)
            if missing := [part for part in parts if id(part) not in numbers]:
                waiting += [top, *missing]
                continue
            self._alive.append(top)
            number = len(self._entries)
            numbers[id(top)] = self._same_bytes.setdefault(top, number) if type(top) is bytes else number
            if numbers[id(top)] == number:
                self._entries.append(self._entry(top, parts))

    def finish(self, value: Any) -> bytes:
        """The bytes from which `unpack` makes this object."""
        self.add([value])
        table = json.dumps(self._entries, separators=(",", ":")).encode()
        self._stream.write(table + len(table).to_bytes(_LENGTH, "little"))
        self._stream.close()
        return bytes(self._sink.getvalue())

    def _entry(self, value: Any, parts: Sequence[Any]) -> Any:
        kind = type(value)
        if kind in _SCALARS or isinstance(value, np.generic):
            return value if kind in _SCALARS else value.item()
        if kind is bytes:
            return ["bytes", self._write(value)]
        if kind is np.ndarray:
            return ["array", self._write(value.tobytes()), value.dtype.str, value.shape]
        size = self._write(array("i", map(self._numbers.__getitem__, map(id, parts))).tobytes())
        if _has_only_floats(value):
            return ["floats", size + self._write(array("d", value.values()).tobytes())]
        if kind in (tuple, list, dict):
            return [kind.__name__, size]
        if _name(kind) not in PACKABLE:
            raise TypeError(f"{_name(kind)} is not packable")
        details = [int(value)] if isinstance(value, int) else () if isinstance(value, tuple) else vars(value)
        return [_name(kind), size, *details]

    def _write(self, content: bytes) -> int:
        self._stream.write(content)
        self.size += len(content) + _LENGTH
        return len(content)


def pack(value: Any) -> bytes:
    """The bytes from which `unpack` makes an equal object."""
    return Packer().finish(value)


def unpack(packed: bytes) -> Any:
    """The object that was packed."""
    import pyarrow as pa

    content = memoryview(pa.CompressedInputStream(pa.BufferReader(packed), "zstd").read())
    length = int.from_bytes(content[-_LENGTH:], "little")
    objects: list[Any] = []
    at = 0
    for entry in json.loads(bytes(content[-_LENGTH - length : -_LENGTH])):
        if type(entry) is list:
            kind, size, *details = entry
            entry, at = _made(kind, content[at : at + size], details, objects), at + size
        objects.append(entry)
    return objects[-1][0]


def _name(record: type) -> str:
    return f"{record.__module__}.{record.__name__}"


def _has_only_floats(value: Any) -> bool:
    """Such a dict holds an LP's duals, which are too many for an entry each."""
    return type(value) is dict and set(map(type, value.values())) == {float}


def _parts(value: Any) -> Sequence[Any]:
    if isinstance(value, tuple | list):
        return value
    if type(value) is dict:
        return [*value] if _has_only_floats(value) else [*value, *value.values()]
    return [*vars(value).values()] if hasattr(value, "__dict__") and not isinstance(value, int) else ()


def _made(kind: str, own: memoryview, details: list[Any], objects: list[Any]) -> Any:
    if kind == "bytes":
        return bytes(own)
    if kind == "array":
        return np.frombuffer(own, details[0]).reshape(details[1]).copy()
    if kind == "floats":
        keys, values = own[: len(own) // 3].cast("i"), own[len(own) // 3 :].cast("d")
        return dict(zip(map(objects.__getitem__, keys), values, strict=True))
    parts = [objects[number] for number in own.cast("i")]
    if kind in _CONTAINERS:
        return _CONTAINERS[kind](parts)
    if kind == "dict":
        return dict(zip(parts[: len(parts) // 2], parts[len(parts) // 2 :], strict=True))
    if kind not in PACKABLE:
        raise TypeError(f"{kind} is not packable")
    module, _, name = kind.rpartition(".")
    record = getattr(import_module(module), name)
    if issubclass(record, tuple | int):
        return record(*parts, *details)
    made: Any = object.__new__(record)
    vars(made).update(zip(details, parts, strict=True))
    return made
