"""Whether a Dask scheduler or worker runs the same software as this process."""

import platform
from collections.abc import Callable
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from flows.hidden_packages import hidden_package_fault

# Tasks travel as pickles of these packages' objects.
_PACKAGES = ("mdrsp", "prefect", "distributed")


def version_fault(call: Callable[..., Any]) -> str | None:
    """How the other side differs, or None. `call(function, *arguments)` runs a function over there.

    Until the versions agree only the standard library's functions are sent, as nothing else need load there.
    """
    theirs, ours = call(platform.python_version), platform.python_version()
    if theirs.split(".")[:2] != ours.split(".")[:2]:
        return f"it runs Python {theirs}, and this machine has {ours}"
    for package in _PACKAGES:
        try:
            theirs = call(version, package)
        except PackageNotFoundError:
            return f"it lacks the package {package}: install version {version(package)} there"
        if theirs != version(package):
            return f"it has version {theirs} of {package}, and this machine has {version(package)}"
    fault: str | None = call(hidden_package_fault)
    return fault
