"""Libraries that only some files need."""

from importlib import import_module
from types import ModuleType

from instances.errors import InputError


def gis_library(name: str, purpose: str) -> ModuleType:
    """A module of the extra `gis`, or InputError with the command that installs it."""
    try:
        return import_module(name)
    except ImportError:
        raise InputError(
            f"{purpose} needs {name.partition('.')[0]}, from the extra 'gis': "
            "run `.venv/bin/pip install -e '.[gis]'` in your clone of mdrsp"
        ) from None
