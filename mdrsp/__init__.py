"""An exact solver for the Multiple Depot Ring Star Problem.

    result = mdrsp.solve(mdrsp.load("sites.csv", alpha=7))

Each name is loaded when it is first used. All but `sweep` are the same objects as in `instances`,
`solver` or `reports`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from instances import InputError, InputWarning, Instance, Solution, check, load, load_solution, verify
    from mdrsp.scripted import sweep
    from reports import load_results, plot_solution
    from solver import Cut, PluginError, Point, Profile, Result, check_separator, solve

    __version__: str

__all__ = [
    "Cut",
    "InputError",
    "InputWarning",
    "Instance",
    "PluginError",
    "Point",
    "Profile",
    "Result",
    "Solution",
    "__version__",
    "check",
    "check_separator",
    "load",
    "load_results",
    "load_solution",
    "plot_solution",
    "solve",
    "sweep",
    "verify",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'mdrsp' has no attribute {name!r}")
    globals()[name] = value = _installed_version() if name == "__version__" else _public(name)
    return value


def __dir__() -> list[str]:
    return __all__


def _installed_version() -> str:
    from importlib.metadata import version

    return version("mdrsp")


def _public(name: str) -> Any:
    from flows.hidden_packages import hidden_package_fault

    if fault := hidden_package_fault():
        raise ImportError(fault)
    if name == "sweep":
        return import_module("mdrsp.scripted").sweep
    packages = map(import_module, ("instances", "solver", "reports"))
    return next(getattr(package, name) for package in packages if name in package.__all__)
