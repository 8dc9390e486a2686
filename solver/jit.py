"""How kernels are compiled and cached."""

import hashlib
import inspect
import logging
import os
import re
import stat
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numba import types
from numba.extending import overload_method, register_jitable
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Ranking = NDArray[np.int32]
"""A row for each site that lists sites, the cheapest first."""

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Record = TypeVar("_Record")

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
"""numba compiles NumPy's functions and our methods again for each caller whose options differ."""

cache_warnings: list[str] = []
"""What this process has said about the place of the cache."""


def kernel(function: _Function) -> _Function:
    """Compile a function that Python may call. It runs without the GIL."""
    return _compile(function)


def subroutine(function: _Function) -> _Function:
    """Compile a function that only kernels call. Leaving out the Python wrapper shortens compilation."""
    return _compile(function, no_cpython_wrapper=True)


def hot(function: _Function) -> _Function:
    """Like `subroutine`, for one that allocates nothing: no reference counts, and vectorised sums."""
    return _compile(function, no_cpython_wrapper=True, _nrt=False, fastmath={"reassoc", "nsz", "nnan"})


def inlined(function: _Function) -> _Function:
    """For one that has a single caller, and becomes a part of it, under the caller's options.

    A compiled function is optimised together with all that it calls, so each level of calls costs that again.
    """
    return _compile(function, no_cpython_wrapper=True, inline="always")


def anywhere(function: _Function) -> _Function:
    """A function that kernels call compiled, and Python calls as it stands."""
    return register_jitable(**_OPTIONS)(function)


def kernel_methods(record: type[_Record]) -> type[_Record]:
    """Let kernels call the methods of a NamedTuple. Python calls them as they stand."""

    def offer(method: Callable[..., Any]) -> None:
        @overload_method(types.BaseNamedTuple, method.__name__, jit_options=_OPTIONS)
        @wraps(method)
        def implementation(self: Any, *arguments: Any) -> Callable[..., Any] | None:
            return method if self.instance_class is record else None

    for name, member in vars(record).items():
        if inspect.isfunction(member) and not name.startswith("_"):
            offer(member)
    return record


def _compile(function: _Function, **options: Any) -> _Function:
    # numba notices a change to a kernel's own file but not to one that it calls into, and would run stale
    # code after an upgrade. The name keys the cache, so it carries a digest of all that the file imports.
    function.__qualname__ += "_" + _digest(function.__module__)
    jit = numba.njit(cache=True, **_OPTIONS, **options)
    try:
        return jit(function)
    except RuntimeError:  # numba can write to none of its usual folders
        numba.config.CACHE_DIR = os.environ["NUMBA_CACHE_DIR"] = folder = _private_folder()
        cache_warnings.append(
            f"Warning: the installation and your home are read-only, so the compiled solver is kept in "
            f"{folder}. Set NUMBA_CACHE_DIR to choose a lasting folder."
        )
        logging.getLogger("mdrsp").warning("%s", cache_warnings[-1])
        return jit(function)


def _private_folder() -> str:
    """The same one each time, unless someone else could write to it: the cache holds code that is run."""
    folder = Path(tempfile.gettempdir(), f"mdrsp-cache-{os.getuid()}")
    with suppress(OSError):
        folder.mkdir(0o700, exist_ok=True)
        found = folder.lstat()
        if (found.st_uid, found.st_mode & ~stat.S_ISGID) == (os.getuid(), stat.S_IFDIR | 0o700):
            return str(folder)
    return tempfile.mkdtemp(prefix="mdrsp-cache-")


@cache
def _digest(module: str) -> str:
    """Of a module of ours and all that it imports. Any other name, such as a function's, has none."""
    path = Path(__file__).parent.parent.joinpath(*module.split(".")).with_suffix(".py")
    if not path.is_file():
        return ""
    source = path.read_text(encoding="utf-8")
    parts = [source]
    for package, names in re.findall(r"^from (solver[\w.]*) import (\([^)]*|.*)", source, re.MULTILINE):
        parts += [
            _digest(package) or "".join(_digest(f"{package}.{name}") for name in re.findall(r"\w+", names))
        ]
    return hashlib.sha256("".join(parts).encode()).hexdigest()[:8]
