"""A user's function as data, which can go to a worker that has none of the user's files.

Only `load` runs any of the user's code, so a scheduler may hold a plug-in and a plan may list one.
"""

import hashlib
import linecache
import symtable
import sys
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import partial
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any, Self

from instances import InputError
from solver.plugins.fingerprint import Fingerprint

KINDS = ("separators", "constraints", "heuristics")
"""The fields of a profile that hold plug-ins."""

Function = Callable[..., Any]


@dataclass(frozen=True)
class Plugin:
    """It has the source of its file, or else the function itself, which is pickled when it travels."""

    name: str
    digest: str
    """Of all that it is made of, so that an edit makes new cells."""
    file: str = field(default="", compare=False)
    attribute: str = ""
    source: str = field(default="", repr=False, compare=False)
    pickled: bytes = field(default=b"", repr=False, compare=False)
    function: Function | None = field(default=None, repr=False, compare=False)

    @classmethod
    def of(cls, given: Any, folder: Path = Path()) -> Self:
        """From a function, or from "FILE.py:FUNCTION" with a path that starts from the folder."""
        if isinstance(given, cls):
            return given
        if callable(given):
            inner = given.func if isinstance(given, partial) else given
            return cls(
                getattr(inner, "__name__", type(inner).__name__), Fingerprint(given).digest, function=given
            )
        file, _, name = given.rpartition(":") if isinstance(given, str) else ("", "", "")
        if not file or not name.isidentifier():
            raise InputError(f'a plug-in is a function, or text such as "mine.py:wheels", not {given!r}')
        path = folder.absolute() / Path(file).expanduser()
        source = _checked_source(path, name)
        return cls(
            name, hashlib.sha256(f"{name}\n{source}".encode()).hexdigest()[:16], str(path), name, source
        )

    def load(self, modules: dict[str, ModuleType]) -> Function:
        """The function. Those of one file share its module, which is run anew for each `modules`."""
        if self.function:
            return self.function
        if self.pickled:
            import cloudpickle

            return cloudpickle.loads(self.pickled)
        if self.source not in modules:
            module = modules[self.source] = ModuleType(f"mdrsp_plugin_{self.digest}")
            module.__file__, sys.modules[module.__name__] = self.file, module  # dataclasses look it up
            # A traceback then shows the lines that ran, on a machine without the file too.
            linecache.cache[self.file] = (len(self.source), None, self.source.splitlines(True), self.file)
            exec(compile(self.source, self.file, "exec"), vars(module))
        return getattr(modules[self.source], self.attribute)

    def portable(self) -> Self:
        """With nothing but text and bytes."""
        if self.function is None:
            return self
        import cloudpickle

        with ExitStack() as stack:
            for module in Fingerprint(self.function).modules:
                if module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                    cloudpickle.register_pickle_by_value(module)
                    stack.callback(cloudpickle.unregister_pickle_by_value, module)
            try:
                return replace(self, function=None, pickled=cloudpickle.dumps(self.function))
            except Exception as error:
                raise InputError(f"{self.name} cannot be sent to a worker: {error}") from None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self.portable())


def _checked_source(path: Path, name: str) -> str:
    try:
        source = decode_source(path.read_bytes())
        defined = symtable.symtable(source, str(path), "exec").get_symbols()
    except OSError as error:
        raise InputError(f"cannot read the plug-in {path}: {error.strerror}") from None
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise InputError(f"{path} is not Python: {error}") from None
    functions = [symbol.get_name() for symbol in defined if symbol.is_namespace()]
    if name not in [symbol.get_name() for symbol in defined if symbol.is_assigned() or symbol.is_imported()]:
        raise InputError(f"{path} has no function {name!r}; it has {', '.join(functions) or 'none'}")
    return source
