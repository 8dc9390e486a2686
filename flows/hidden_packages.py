"""Our packages have common names, so a user's file on Python's path can take the place of one."""

import sys
from importlib.util import find_spec
from pathlib import Path

_PACKAGES = ("instances", "solver", "reports")


def hidden_package_fault() -> str | None:
    """Which file hides one of our packages, if any does. It runs none of them."""
    home = Path(__file__).resolve().parents[1]
    for name in _PACKAGES:
        spec = getattr(sys.modules.get(name), "__spec__", None) or find_spec(name)
        if spec is None:
            return f"mdrsp's package {name} is missing from {home}: install mdrsp again"
        found = Path(spec.origin or next(iter(spec.submodule_search_locations or [name])))
        if found.resolve() != (home / name / "__init__.py").resolve():
            return (
                f"{found.absolute()} hides mdrsp's package {name}: rename it, or take its folder off "
                "Python's path (see PYTHONPATH)"
            )
    return None
