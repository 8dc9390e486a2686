"""One reader for each kind of file."""

from pathlib import Path

from instances.errors import InputError
from instances.sites import SiteList


def instance_name(path: Path) -> str:
    """The file's name without its suffix."""
    return path.stem


def read_sites(path: Path, distance: str | None) -> SiteList:
    """The sites of a file."""
    raise InputError("unknown kind of file")
