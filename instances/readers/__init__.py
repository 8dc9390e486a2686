"""One reader for each kind of file, chosen by the file's suffix."""

import os
from pathlib import Path

from instances.bundled import BUNDLED
from instances.errors import InputError
from instances.readers.columns.sites import read_csv
from instances.readers.formats.geojson import read_geojson
from instances.readers.formats.instance_json import check_size_unparsed, read_instance_json
from instances.readers.formats.tsplib import read_tsplib
from instances.readers.raw.json_values import parse_object
from instances.readers.raw.text import read_text
from instances.sites import SiteList


def instance_name(path: Path) -> str:
    """The file's name without its suffix, as text that any format can hold."""
    return _unzipped(path).stem.encode("utf-8", "replace").decode()


def read_sites(path: Path, distance: str | None) -> SiteList:
    """The sites of a file. `distance` settles which coordinates are meant, where there is a choice."""
    suffix = _unzipped(path).suffix.lower()
    if suffix in (".csv", ".tsv", ".txt"):
        return read_csv(read_text(path), distance)
    if suffix in (".tsp", ".atsp"):
        return read_tsplib(read_text(path, only_ascii_matters=True), distance)
    if suffix in (".json", ".geojson"):
        text = read_text(path)
        check_size_unparsed(text)
        document = parse_object(text)
        is_layer = suffix == ".geojson" or ("features" in document and "customers" not in document)
        return read_geojson(document) if is_layer else read_instance_json(document)
    if os.path.isdir(path):
        raise InputError("this is a folder, not a file")
    if not os.path.exists(path):
        raise InputError(f"no such file, and not one of the bundled instances {', '.join(BUNDLED)}")
    advice = "; export the sheet as CSV" if suffix in (".xlsx", ".xls", ".ods") else ""
    raise InputError(f"unknown kind of file: its name must end in .csv, .geojson, .json or .tsp{advice}")


def _unzipped(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path
