"""GeoJSON before RFC 7946 could name a reference system on any object, and GIS tools still do."""

import re
from pathlib import Path
from typing import Any

from instances.errors import InputError, listing
from instances.limits import MIB
from instances.readers.raw.json_values import as_object
from instances.readers.raw.text import read_text

_CODE_IN_A_LINK = re.compile(r"/(epsg|esri)/(?:0/)?(\d+)\b", re.I)
_FILE_BESIDE = re.compile(r"(\./)?\w[\w .-]*\.(wkt|prj|proj4?|crs)", re.I)


def system_name(crs: Any, folder: Path) -> str:
    """From a `crs` member of a file in this folder."""
    if type(crs) in (str, int):
        return str(crs)
    details = as_object("'crs': 'properties'", as_object("'crs'", crs).get("properties"))
    for key in ("name", "code", "urn"):
        if details.get(key):
            return str(details[key])
    if "href" in details:
        return _linked(str(details["href"]), folder)
    raise InputError("'crs' has no name, code or link; give the system, as in --crs EPSG:32632")


def _linked(link: str, folder: Path) -> str:
    """Nothing is fetched, and no file is opened but a definition in the same folder."""
    if code := _CODE_IN_A_LINK.search(link):
        return f"{code[1].upper()}:{code[2]}"
    fault = "it is no .wkt or .prj file in the same folder"
    if _FILE_BESIDE.fullmatch(link):
        try:
            return read_text(folder / link, MIB).strip()
        except InputError as error:
            fault = str(error)
    raise InputError(
        f"'crs' is a link to {listing([link])}, which is not read: {fault}; "
        "give the system, as in --crs EPSG:32632"
    )
