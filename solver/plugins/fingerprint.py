"""A digest of a function and of all that it takes from the user's code, which is the same in every run.

A pickle would not do: it holds file names and line numbers, which a notebook changes, and sets in any order.
"""

import hashlib
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

_OURS = ("mdrsp", "instances", "solver", "reports", "flows")
_DEEPEST = 200
"""What lies deeper counts by its class alone, so that Python's stack does not run out."""
_OF_PYTHON_ITSELF = ("__dict__", "__weakref__", "__module__", "__firstlineno__", "__slotnames__", "_abc_impl")


def is_installed(module: ModuleType) -> bool:
    """Whether it is a library, which a worker has too, and not the user's own code."""
    if module.__name__.partition(".")[0] in (*_OURS, *sys.stdlib_module_names):
        return True
    file = Path(getattr(module, "__file__", None) or "")
    in_library = {"site-packages", "dist-packages"} & set(file.parts)
    return module.__name__ != "__main__" and bool(
        in_library or file.is_relative_to(sysconfig.get_path("purelib"))
    )


class Fingerprint:
    """`modules` are the user's own that the function draws on."""

    def __init__(self, function: Any) -> None:
        self.modules: set[ModuleType] = set()
        self._seen: dict[int, tuple[Any, str]] = {}
        """By `id`, with the object, so that no other gets that."""
        self.digest = self._of(function)[:16]

    def _of(self, value: Any, depth: int = 0) -> str:
        if value is None or isinstance(value, int | float | complex | str | bytes):
            return repr(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = value, "cycle"
            self._seen[id(value)] = value, self._of_parts(value, depth)
        return self._seen[id(value)][1]

    def _of_parts(self, value: Any, depth: int) -> str:
        parts = [self._of(part, depth + 1) for part in self._parts(value)] if depth < _DEEPEST else []
        text = repr((type(value).__name__, sorted(parts) if isinstance(value, set | frozenset) else parts))
        return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()

    def _parts(self, value: Any) -> list[Any]:
        if isinstance(value, tuple | list | set | frozenset):
            return list(value)
        if isinstance(value, Mapping):
            return list(value.items())
        if isinstance(value, CodeType):
            return [
                value.co_code,
                value.co_consts,
                value.co_names,
                value.co_varnames,
                value.co_exceptiontable,
            ]
        if isinstance(value, partial):
            return [value.func, value.args, value.keywords]
        if isinstance(value, MethodType):
            return [value.__func__, value.__self__]
        if isinstance(value, ModuleType):
            own = vars(value).items() if self._is_users(value.__name__) else ()
            return [value.__name__, *(item for item in own if not item[0].startswith("__"))]
        if isinstance(value, FunctionType | type):
            return self._defined(value)
        return self._state(value)

    def _defined(self, value: FunctionType | type) -> list[Any]:
        if not self._is_users(value.__module__):
            return [value.__module__, value.__qualname__, getattr(value, "__wrapped__", None)]
        if isinstance(value, type):
            return [
                value.__bases__,
                *(item for item in vars(value).items() if item[0] not in _OF_PYTHON_ITSELF),
            ]
        used = {name: value.__globals__[name] for name in _names(value.__code__) if name in value.__globals__}
        enclosed = []
        for cell in value.__closure__ or ():
            with suppress(ValueError):  # it is not assigned yet
                enclosed.append(cell.cell_contents)
        return [value.__code__, value.__defaults__, value.__kwdefaults__, enclosed, used]

    def _state(self, value: Any) -> list[Any]:
        """What a pickle would hold of an object. One that has no pickle counts by its class alone."""
        if isinstance(value, property):
            return [value.fget]
        if (wrapped := getattr(value, "__wrapped__", None)) is not None:
            return [wrapped]
        try:
            reduced = value.__reduce_ex__(4)
        except Exception:
            return [type(value)]
        return (
            [reduced]
            if isinstance(reduced, str)
            else [list(p) if isinstance(p, Iterator) else p for p in reduced]
        )

    def _is_users(self, name: str | None) -> bool:
        module = sys.modules.get(name or "")
        if module is not None and is_installed(module):
            return False
        if module is not None and name != "__main__":
            self.modules.add(module)
        return True


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
