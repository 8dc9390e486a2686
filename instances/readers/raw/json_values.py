"""JSON, read so that each fault has a place and nothing is dropped unseen."""

import json
import math
from collections.abc import Callable, Collection, Mapping
from difflib import get_close_matches
from typing import Any

from instances.errors import InputError

_NEAR_MISS = 0.8  # likeness from which an unknown key is taken for a misspelling, and not for an extra


def parse_object(text: str) -> dict[str, Any]:
    """The file's outermost object."""
    return as_object("the file", parse(text))


def parse(text: str) -> Any:
    """The file's outermost value."""
    return _parse(text, _without_repeats)


def parse_shrinking(text: str, shrink: Callable[[dict[str, Any]], Any]) -> Any:
    """The same, with what `shrink` keeps of each object in its place."""
    return _parse(text, lambda pairs: shrink(_without_repeats(pairs)))


def _parse(text: str, as_record: Callable[[list[tuple[str, Any]]], Any]) -> Any:
    try:
        return json.loads(text, object_pairs_hook=as_record)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except (RecursionError, ValueError) as error:
        raise InputError(f"not usable JSON: {error}") from None


def check_format(document: Mapping[str, Any], newest: int) -> None:
    """Refuse a file of a version that this one does not know."""
    version = document.get("format", 1)
    if version not in range(1, newest + 1) or isinstance(version, bool):
        raise InputError(f"the file has format {shown(version)}, and this mdrsp reads up to format {newest}")


def refuse_misspellings(record: Mapping[str, Any], known: Collection[str]) -> None:
    """Extra keys are welcome, but ignoring `routing_wieght` would change the answer."""
    absent = [key for key in known if key not in record]
    for key in record:
        if key not in known and (meant := get_close_matches(key.strip().lower(), absent, 1, _NEAR_MISS)):
            raise InputError(f"unknown key {key!r}; did you mean {meant[0]!r}?")


def as_object(what: str, value: Any) -> dict[str, Any]:
    """The value, if it is an object."""
    if not isinstance(value, dict):
        raise InputError(f"{what} must be a JSON object, not {shown(value)}")
    return value


def as_list(what: str, value: Any) -> list[Any]:
    """The value, if it is a list."""
    if not isinstance(value, list):
        raise InputError(f"{what} must be a list, not {shown(value)}")
    return value


def as_id(what: str, value: Any) -> str:
    """A string as it is, and a whole number as its digits."""
    if type(value) not in (str, int):
        raise InputError(f"{what} must be a string, not {shown(value)}")
    return str(value)


def as_number(what: str, value: Any) -> float:
    """The value, if it is a finite number."""
    try:
        if type(value) in (int, float) and math.isfinite(value):
            return float(value)
    except OverflowError:
        pass
    raise InputError(f"{what} must be a finite number, not {shown(value)}")


def shown(value: Any) -> str:
    """The value as JSON, short enough for a message."""
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 40 else text[:39] + "…"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        if key in record:
            raise InputError(
                f"key {key!r} appears twice in one object, as {shown(record[key])} and {shown(value)}"
            )
        record[key] = value
    return record
