"""A solution file, ours or someone else's."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from instances.errors import InputError, naming
from instances.problem.solution import Route, Solution
from instances.readers.raw import json_values as values
from instances.readers.raw.json_shape import JsonShape
from instances.readers.raw.text import read_text


@dataclass(frozen=True)
class SolutionFile:
    """A solution, and what its file claims for it, if anything. None of it has been checked."""

    solution: Solution
    objective: float | None
    bound: float | None


def load_solution(path: str | os.PathLike[str]) -> SolutionFile:
    """Read a solution in JSON. It needs only `rings` or `assignments`."""
    with naming(os.fspath(path)):
        text = read_text(Path(path), watch=JsonShape())
        if not text.lstrip().startswith("{"):
            raise InputError("a solution must be a JSON object, such as --out FILE.json writes")
        document = values.parse_object(text)
        values.check_format(document, newest=1)
        values.refuse_misspellings(document, ("rings", "assignments", "objective"))
        given = {key: value for key, value in document.items() if value is not None}
        if "status" in given and "rings" in document.keys() - given.keys() and "assignments" not in given:
            raise InputError(f"it holds no solution: its status is {values.shown(given['status'])}")
        if "rings" not in given and "assignments" not in given:
            raise InputError("this is not a solution: it has neither 'rings' nor 'assignments'")
        objective, bound = (
            values.as_number(k, given[k]) if k in given else None for k in ("objective", "bound")
        )
        return SolutionFile(solution_of({"rings": [], "assignments": {}} | given), objective, bound)


def solution_of(document: Mapping[str, Any]) -> Solution:
    """From the keys that `Solution.to_dict` gives."""
    rings, assignments = document["rings"], document["assignments"]
    return Solution(
        tuple(
            tuple(
                values.as_id(f"each id of rings[{k}]", site) for site in values.as_list(f"rings[{k}]", ring)
            )
            for k, ring in enumerate(values.as_list("'rings'", rings))
        ),
        {
            customer: values.as_id(f"assignments[{customer!r}]", server)
            for customer, server in values.as_object("'assignments'", assignments).items()
        },
        _routes(document.get("routes")),
    )


def _routes(given: Any) -> tuple[Route, ...]:
    """Anything but lists of points is another program's use of this key, and no route."""
    try:
        return tuple(
            tuple((values.as_number("x", x), values.as_number("y", y)) for x, y in route) for route in given
        )
    except (TypeError, ValueError):
        return ()
