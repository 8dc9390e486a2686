"""How kernels are compiled and cached."""

import hashlib
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Ranking = NDArray[np.int32]
"""A row for each site that lists sites, the cheapest first."""

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile a function that Python may call. It runs without the GIL."""
    return _compile(function)


def subroutine(function: _Function) -> _Function:
    """Compile a function that only kernels call. Leaving out the Python wrapper shortens compilation."""
    return _compile(function, no_cpython_wrapper=True)


def hot(function: _Function) -> _Function:
    """Like `subroutine`, for one that allocates nothing: no reference counts, and vectorised sums."""
    return _compile(function, no_cpython_wrapper=True, _nrt=False, fastmath={"reassoc", "nsz", "nnan"})


def _compile(function: _Function, **options: Any) -> _Function:
    # numba notices a change to a kernel's own file but not to one that it calls into, and would run stale
    # code after an upgrade. The name keys the cache, so it carries a digest of all that the file imports.
    function.__qualname__ += "_" + _digest(function.__module__)
    return numba.njit(cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)


@cache
def _digest(module: str) -> str:
    source = Path(__file__).parent.parent.joinpath(*module.split(".")).with_suffix(".py").read_bytes()
    imported = re.findall(rb"^from (solver\.[\w.]+) import", source, re.MULTILINE)
    parts = [source, *(_digest(name.decode()).encode() for name in imported)]
    return hashlib.sha256(b"".join(parts)).hexdigest()[:8]
