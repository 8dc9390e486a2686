"""An instance as bytes: compact, exact, versioned, and safe to read from a stranger.

The bytes are a line `mdrsp-instance <format>`, then one zlib stream. The stream holds a line of JSON and
the arrays that it lists, as little-endian doubles.
"""

import json
import math
import re
import zlib
from dataclasses import replace
from typing import Any

import numpy as np

from instances.errors import InputError
from instances.limits import MAX_BYTES, MAX_SITES, check_site_count, check_size
from instances.problem.costs import Recipe, Tariff
from instances.problem.distances import Array
from instances.problem.model import Instance, from_recipe
from instances.problem.rules import Rules

_PLAIN_FORMAT, _FORMAT = 1, 2
"""Format 2 adds rules and forbidden links. An instance without them is stored as format 1."""
_MAX_UNPACKED = 3 * 8 * MAX_SITES**2 + MAX_BYTES
_RULES = "rules."
_FIRST_LINE = re.compile(rb"mdrsp-instance (\d{1,9})\n")
_COMPRESSION_LEVEL = 1  # doubles barely shrink further, and higher levels take several times as long


def to_bytes(instance: Instance) -> bytes:
    """The instance, for `from_bytes`. Costs that follow from coordinates are stored as their rule."""
    header: dict[str, Any] = {
        "name": instance.name,
        "depot_ids": instance.depot_ids,
        "customer_ids": instance.customer_ids,
        "geographic": instance.geographic,
    }
    if recipe := instance._recipe:
        header |= {"rule": recipe.rule, "factors": [recipe.tariff.routing, recipe.tariff.assignment]}
        arrays = {"points": recipe.points, "weights": recipe.tariff.weights}
    else:
        arrays = {"routing_cost": instance.routing_cost, "assignment_cost": instance.assignment_cost}
        if instance.coordinates is not None:
            arrays["coordinates"] = instance.coordinates
    if instance.forbids_links:
        header["forbids_links"] = True
    if rules := instance.rules:
        header["lone_rings"] = rules.lone_rings
        kept = replace(rules, spoke_lengths=None) if recipe else rules
        arrays |= {_RULES + name: array for name, array in kept.arrays.items()}
    header["arrays"] = {name: array.shape for name, array in arrays.items()}
    parts = [json.dumps(header).encode(), b"\n", *(a.astype("<f8").tobytes() for a in arrays.values())]
    version = _FORMAT if instance.forbids_links or instance.rules else _PLAIN_FORMAT
    return b"mdrsp-instance %d\n" % version + zlib.compress(b"".join(parts), _COMPRESSION_LEVEL)


def from_bytes(data: bytes) -> Instance:
    """The instance that `to_bytes` stored, with the same `content_hash`."""
    first_line = _FIRST_LINE.match(data)
    if first_line is None:
        raise InputError("this is not a stored mdrsp instance")
    if (version := int(first_line[1])) not in (_PLAIN_FORMAT, _FORMAT):
        raise InputError(
            f"the stored instance has format {version}, and this mdrsp reads up to format {_FORMAT}"
        )
    try:
        header, _, body = _unpacked(data[first_line.end() :]).partition(b"\n")
        return _rebuild(json.loads(header), body)
    except (zlib.error, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"the stored instance is damaged: {error}") from None


def _unpacked(packed: bytes) -> bytes:
    stream = zlib.decompressobj()
    pieces = [stream.decompress(packed, MAX_BYTES)]
    while pieces[-1] and not stream.eof:
        pieces.append(stream.decompress(stream.unconsumed_tail, MAX_BYTES))
        check_size(sum(map(len, pieces)), _MAX_UNPACKED, "unpacked, it")
    if not stream.eof:
        raise ValueError("it is truncated")
    return b"".join(pieces)


def _rebuild(header: dict[str, Any], body: bytes) -> Instance:
    labels = (header["name"], header["depot_ids"], header["customer_ids"])
    check_site_count(len(header["depot_ids"]) + len(header["customer_ids"]))
    arrays: dict[str, Array] = {}
    offset = 0
    for name, shape in header["arrays"].items():
        arrays[name] = np.frombuffer(body, "<f8", math.prod(shape), offset).reshape(shape)
        offset += arrays[name].nbytes
    of_rules = {name.removeprefix(_RULES): array for name, array in arrays.items() if name.startswith(_RULES)}
    rules = Rules(lone_rings=header["lone_rings"], **of_rules) if of_rules else None
    if "rule" in header:
        routing, assignment = header["factors"]
        tariff = Tariff(routing, assignment, arrays["weights"])
        return from_recipe(*labels, Recipe(header["rule"], arrays["points"], tariff), rules)
    costs = (arrays["routing_cost"], arrays["assignment_cost"])
    return Instance(
        *labels,
        *costs,
        arrays.get("coordinates"),
        header["geographic"],
        header.get("forbids_links", False),
        rules,
    )
