"""A `.json` or `.geojson` file of sites, and how large it may be."""

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from instances.limits import MIB, check_site_count
from instances.readers.raw.json_shape import JsonShape
from instances.readers.raw.json_values import parse_object
from instances.readers.raw.read_log import ReadLog
from instances.readers.raw.text import read_text

_MAX_INSTANCE_BYTES = 640 * MIB
"""Room for two matrices of the largest instance, with every digit and an indented line for each entry."""

_GROUP_START = re.compile(r'"(depots|customers)"\s*:\s*(?=\[)')


def read_document(
    path: Path, encoding: str | None, log: ReadLog, *, may_have_matrices: bool
) -> dict[str, Any]:
    """Its outermost object."""
    if not may_have_matrices:
        return parse_object(read_text(path, watch=JsonShape(), encoding=encoding, log=log))
    shape = JsonShape(matrices=2)

    def watch(piece: bytes) -> None:
        shape(piece)
        _count_sites(piece)

    return parse_object(read_text(path, _MAX_INSTANCE_BYTES, watch, encoding=encoding, log=log))


def _count_sites(piece: bytes) -> None:
    """Where a piece holds whole lists of sites, too many are refused before their matrices are read."""
    if b'"' not in piece:
        return
    text, counts = piece.decode("latin-1"), {}
    for start in _GROUP_START.finditer(text):
        if start[1] not in counts:
            counts[start[1]] = 0
            with suppress(ValueError, RecursionError):  # parsing the whole file will name the fault
                counts[start[1]] = len(json.JSONDecoder().raw_decode(text, start.end())[0])
    check_site_count(sum(counts.values()))
