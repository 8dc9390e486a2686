"""Reading a TOML file into a model, with messages that give the place and the cause."""

import codecs
import re
import tomllib
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from instances import InputError
from instances.internal import MAX_DEPTH, MIB, check_size

_Model = TypeVar("_Model", bound=BaseModel)

_MAX_BYTES = 2 * MIB
_STRINGS_AND_COMMENTS = re.compile(
    r'''"""(?:\\.|[^\\])*?"""|\'{3}.*?\'{3}|"(?:\\.|[^"\\\n])*+"?|'[^'\n]*+'?|#[^\n]*''', re.S
)

_MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",  # first, because it begins with UTF-16's mark
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_EXPECTED = {
    "list_type": "a list in [brackets]",
    "string_type": 'text in "quotes"',
    "bool_type": "true or false",
    "dict_type": "a table",
    "model_type": "a table",
}


class Table(BaseModel):
    """A TOML table. No value is converted, and an unknown key is refused."""

    model_config = ConfigDict(strict=True, frozen=True)

    @classmethod
    def key_fault(cls, key: str) -> str:
        """What to say of an unknown key."""
        return f"unknown key {key!r}; {suggestion(str(key), cls.model_fields)}"

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, table: Any) -> Any:
        for key in table if isinstance(table, dict) else ():
            if key not in cls.model_fields:
                raise ValueError(cls.key_fault(key))
        return table


def read_toml(path: Path, model: type[_Model], what: str, if_absent: str = "") -> _Model:
    """The file's content, or InputError. `what` names this kind of file."""
    try:
        with path.open("rb") as file:
            content = file.read(_MAX_BYTES + 1)
        check_size(len(content), _MAX_BYTES)
        _check_depth(text := _decode(content, what))
        return validated(tomllib.loads(text), model)
    except FileNotFoundError:
        raise InputError(f"no such file{if_absent}") from None
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"not a TOML {what}: {error}") from None
    except InputError:
        raise
    except (RecursionError, ValueError) as error:  # such as a number of 5,000 digits
        raise InputError(f"not a usable {what}: {error}") from None


def validated(content: dict[str, Any], model: type[_Model]) -> _Model:
    """The content as a model, or InputError with the place and the cause."""
    try:
        return model.model_validate(content)
    except ValidationError as error:
        raise InputError(_explain(error.errors()[0])) from None


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest right one, or else all of them."""
    choices = list(choices)
    nearest = get_close_matches(word.lower(), choices, n=1)
    return f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(choices)}"


def _check_depth(text: str) -> None:
    """tomllib recurses into brackets, and takes quadratic memory for a key with many dots."""
    brackets = dots = 0
    for mark in re.findall(r"[][{}.,=\n]", _STRINGS_AND_COMMENTS.sub("", text)):
        brackets += (mark in "[{") - (mark in "]}")
        dots = dots + 1 if mark == "." else 0
        if brackets + dots > MAX_DEPTH:
            raise InputError(f"it is nested deeper than the limit of {MAX_DEPTH}")


def _decode(content: bytes, what: str) -> str:
    encoding = next((e for mark, e in _MARKED_ENCODINGS.items() if content.startswith(mark)), "utf-8-sig")
    try:
        return content.decode(encoding).replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not UTF-8 text: save the {what} as UTF-8") from None


def _explain(error: ErrorDetails) -> str:
    place = "".join(f", item {p + 1}" if isinstance(p, int) else f".{p}" for p in error["loc"]).lstrip(".")
    if error["type"] == "missing":
        return f"the key {place} is missing"
    if error["type"] in _EXPECTED:
        cause = f"expected {_EXPECTED[error['type']]}, not {error['input']!r}"
    else:
        cause = error["msg"].removeprefix("Value error, ")
    return f"{place}: {cause}" if place else cause
