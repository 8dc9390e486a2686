"""Another code's results: a row for each run, with the labels of its instance, its value and its time."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any

from instances.errors import InputError, listing, naming
from instances.readers.raw.delimited import DELIMITERS, QuoteError, delimited_rows
from instances.readers.raw.files import LineLimits
from instances.readers.raw.read_log import ReadLog
from instances.readers.raw.text import read_text

_NUMBER = re.compile(r"\+?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_REQUIRED, _MOST_TITLE_ROWS = ("name", "objective", "seconds"), 20
_EMPTY = ("", "-", "na", "n/a", "nan", "null", "none")
_STATUSES = {
    **dict.fromkeys(("optimal", "solved"), "optimal"),
    **dict.fromkeys(("time_limit", "timelimit", "feasible", "limited"), "time_limit"),
    **{status: status for status in ("gap_limit", "infeasible", "failed")},
}
_SYNONYMS = {
    "instance": "name",
    **dict.fromkeys(("opt", "value", "cost"), "objective"),
    **dict.fromkeys(("time", "runtime", "time_s"), "seconds"),
    "lower_bound": "bound",
    "α": "alpha",
}


@dataclass(frozen=True)
class OutsideResult:
    """One row."""

    line: int
    labels: Mapping[str, Any]
    """Those that the file has columns for, under the names of results.parquet. An empty cell is None."""
    status: str
    seconds: float
    objective: float | None
    bound: float | None
    rounding: float
    """How far the objective or the bound may be from the true one, for its few digits."""
    nodes: int | None
    solver_seed: int


def _amount(text: str) -> float:
    if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
        raise ValueError("a number that is not negative, with a decimal point and no grouping")
    return float(text)


def _count(text: str) -> int:
    if not _NUMBER.fullmatch(text) or float(text) % 1 or float(text) > 2**62:
        raise ValueError("a whole number")
    return int(float(text))


def _status(text: str) -> str:
    if (status := _key(text.partition(",")[0])) not in _STATUSES:
        raise ValueError(f"one of {', '.join(dict.fromkeys(_STATUSES.values()))}")
    return _STATUSES[status]


def _seed(text: str) -> str:
    return text if text == "paper" else str(_count(text))


_LABELS: dict[str, Callable[[str], Any]] = {
    "name": str,
    "class": str,
    "depots": _count,
    "alpha": _amount,
    "seed": _seed,
    "distance": str,
    "instance_hash": str,
}
_COLUMNS = _LABELS | {
    "status": _status,
    **dict.fromkeys(("seconds", "objective", "bound"), _amount),
    **dict.fromkeys(("nodes", "solver_seed"), _count),
}


def read_results(path: Path) -> list[OutsideResult]:
    """Other columns are ignored, and so are the rows of averages in our own tables. Raises InputError."""
    with naming(str(path)):
        text = read_text(path, watch=LineLimits(), encoding=None, log=ReadLog())
        names, rows = _table(text)
        for name in _COLUMNS:
            if names.count(name) > 1:
                raise InputError(f"{names.count(name)} columns give the {name}: keep one")
        results = []
        for line, cells in rows:
            if any(cells[len(names) :]):
                raise InputError(f"line {line} has more cells than there are headings")
            texts = {
                name: cell
                for name, cell in zip(names, cells + [""] * len(names), strict=False)
                if name in _COLUMNS
            }
            if texts["name"] != "Averages" and (texts["seconds"] or not cells[0].startswith("#")):
                results.append(_result(line, texts))
        if not results:
            raise InputError("it has no row of results")
        return results


def _table(text: str) -> tuple[list[str], Iterator[tuple[int, list[str]]]]:
    """What the headings stand for, and the rows below them. A title may come first."""
    lacking: Sequence[str] = _REQUIRED
    for delimiter in DELIMITERS:
        rows = delimited_rows(text, delimiter, strict=True)
        with suppress(QuoteError):
            for _, cells in islice(rows, _MOST_TITLE_ROWS):
                names = [_SYNONYMS.get(_key(heading), _key(heading)) for heading in cells]
                if not (missing := [name for name in _REQUIRED if name not in names]):
                    return names, rows
                lacking = min(lacking, missing, key=len)
    raise InputError(f"it needs the columns name, objective and seconds, and lacks {listing(lacking)}")


def _result(line: int, texts: Mapping[str, str]) -> OutsideResult:
    values: dict[str, Any] = {}
    for name, text in texts.items():
        try:
            values[name] = None if name != "name" and text.lower() in _EMPTY else _COLUMNS[name](text)
        except ValueError as expected:
            raise InputError(f"line {line}: {name} must be {expected}, not {text!r}") from None
    objective, bound = values["objective"], values.get("bound")
    is_open = objective is None or (bound is not None and bound < objective)
    status = values.get("status") or ("time_limit" if is_open else "optimal")
    if values["seconds"] is None:
        raise InputError(f"line {line} has no seconds")
    if status == ("optimal" if objective is None else "infeasible"):
        raise InputError(f"line {line} is {status}, but has {'no' if objective is None else 'an'} objective")
    rounding = max(
        (_rounding(texts[name]) for name in ("objective", "bound") if values.get(name)), default=0.0
    )
    labels = {name: values[name] for name in _LABELS if name in values}
    outcome = status, values["seconds"], objective, bound, rounding
    return OutsideResult(line, labels, *outcome, values.get("nodes"), values.get("solver_seed") or 0)


def _rounding(text: str) -> float:
    """Half a unit of its last digit."""
    return float(Decimal(5).scaleb(int(Decimal(text).as_tuple().exponent) - 1))


def _key(text: str) -> str:
    return "_".join(re.findall(r"\w+", text.lower()))
