"""Which SCIP parameters a variant may set."""

from collections.abc import Mapping
from difflib import get_close_matches
from fnmatch import fnmatchcase

from instances import InputError

ScipValue = bool | int | float | str

# An allow-list, because SCIP does not see the cuts that are still to come: symmetry handling, dual
# reductions, limits, tolerances and the constraint handlers' settings can each give a wrong "optimal".
_SAFE = (
    "branching/*",
    "conflict/enable",
    "cutselection/*",
    "heuristics/*",
    "lp/*agelimit",
    "lp/cleanuprows*",
    "lp/initalgorithm",
    "lp/pricing",
    "lp/resolvealgorithm",
    "lp/scaling",
    "nodeselection/*",
    "randomization/*seed*",
    "separating/*",
)


def check_parameters(parameters: Mapping[str, ScipValue]) -> None:
    """Raise InputError for a parameter that is unknown, out of range, or could change the optimum."""
    if not parameters:
        return
    from pyscipopt import Model

    model = Model()
    model.hideOutput()
    try:
        defaults = model.getParams()
        for name, value in parameters.items():
            if name not in defaults:
                hint = "".join(f"; did you mean {n!r}?" for n in get_close_matches(name, defaults, 1))
                raise InputError(f"unknown SCIP parameter {name!r}{hint}")
            if not any(fnmatchcase(name, pattern) for pattern in _SAFE):
                raise InputError(
                    f"SCIP parameter {name!r} could change the optimum or its proof; "
                    f"a variant may set {', '.join(_SAFE)}"
                )
            kind = type(defaults[name])
            if type(value) is not kind and (kind, type(value)) != (float, int):
                raise InputError(
                    f"SCIP parameter {name!r} takes a value of type {kind.__name__}, not {value!r}"
                )
            try:
                model.setParam(name, value)
            except (ValueError, TypeError, OverflowError) as error:
                raise InputError(f"SCIP parameter {name!r} does not accept {value!r}") from error
    finally:
        model.free()
