"""An instance as bytes: compact, exact, versioned, and safe to read from a stranger.

The bytes are a line `mdrsp-instance <format>`, then one zlib stream. The stream holds a line of JSON and
the arrays that it lists, as little-endian doubles.
"""

import json
import math
import re
import zlib
from typing import Any

import numpy as np

from instances.errors import InputError
from instances.limits import MAX_BYTES, MAX_SEGMENTS, MAX_SITES, check_site_count, check_size
from instances.problem.costs import Recipe, Tariff
from instances.problem.distances import Array
from instances.problem.model import Instance, from_recipe, stored_rules
from instances.problem.ring_limits import RingLimits
from instances.problem.rules import Rules
from instances.problem.streets import Streets

_FORMAT = 3
"""Format 2 adds rules and forbidden links, and 3 candidates, limits, required links and streets.

The lowest possible is written.
"""
_MAX_UNPACKED = 4 * 8 * MAX_SITES**2 + MAX_BYTES + 8 * 8 * MAX_SEGMENTS
_RULES, _LIMITS, _STREETS = "rules.", "limits.", "streets."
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
    rules, limits = stored_rules(instance)
    if rules:
        header["lone_rings"] = rules.lone_rings
        arrays |= {_RULES + name: array for name, array in rules.arrays.items()}
    if instance.candidate_ids:
        header["candidate_ids"] = instance.candidate_ids
    if limits:
        arrays |= {_LIMITS + name: array for name, array in limits.arrays.items()}
    if instance.streets:
        arrays |= {_STREETS + name: array for name, array in instance.streets.arrays.items()}
    header["arrays"] = {name: array.shape for name, array in arrays.items()}
    parts = [json.dumps(header).encode(), b"\n", *(a.astype("<f8").tobytes() for a in arrays.values())]
    is_third = instance.is_limited or instance.streets or (rules and rules.requires_links)
    version = 3 if is_third else 2 if instance.forbids_links or rules else 1
    return b"mdrsp-instance %d\n" % version + zlib.compress(b"".join(parts), _COMPRESSION_LEVEL)


def from_bytes(data: bytes) -> Instance:
    """The instance that `to_bytes` stored, with the same `content_hash`."""
    first_line = _FIRST_LINE.match(data)
    if first_line is None:
        raise InputError("this is not a stored mdrsp instance")
    if not 1 <= (version := int(first_line[1])) <= _FORMAT:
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
    candidate_ids = header.get("candidate_ids", ())
    check_site_count(len(header["depot_ids"]) + len(header["customer_ids"]) + len(candidate_ids))
    arrays: dict[str, Array] = {}
    offset = 0
    for name, shape in header["arrays"].items():
        arrays[name] = np.frombuffer(body, "<f8", math.prod(shape), offset).reshape(shape)
        offset += arrays[name].nbytes
    of_rules, of_limits, of_streets = (
        {name.removeprefix(prefix): array for name, array in arrays.items() if name.startswith(prefix)}
        for prefix in (_RULES, _LIMITS, _STREETS)
    )
    limits = RingLimits.from_arrays(of_limits) if of_limits else None
    rules = Rules(lone_rings=header["lone_rings"], **of_rules) if of_rules else None
    if "rule" in header:
        routing, assignment = header["factors"]
        tariff = Tariff(routing, assignment, arrays["weights"])
        return from_recipe(
            *labels, Recipe(header["rule"], arrays["points"], tariff), rules, candidate_ids, limits
        )
    costs = (arrays["routing_cost"], arrays["assignment_cost"])
    return Instance(
        *labels,
        *costs,
        arrays.get("coordinates"),
        header["geographic"],
        header.get("forbids_links", False),
        rules,
        candidate_ids,
        limits,
        Streets.from_arrays(of_streets) if of_streets else None,
    )
