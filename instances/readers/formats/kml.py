"""Sites from Google Earth's KML and KMZ. They are read as XML, since GDAL cannot be held to one driver."""

import html
import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

from instances.errors import InputError, listing, naming
from instances.limits import MAX_BYTES, check_site_count
from instances.options.reading import ReadingOptions
from instances.problem.sites import SiteList
from instances.readers.columns.numerals import decimal
from instances.readers.columns.sites import table_sites
from instances.readers.columns.table import Feature, layer_table
from instances.readers.formats.choice import named_part
from instances.readers.geography.reference_systems import WGS_84
from instances.readers.raw.archive import Archive
from instances.readers.raw.files import read_bytes
from instances.readers.raw.read_log import ReadLog
from instances.readers.raw.xml_tree import MAX_MARKUP, child_text, read_tree

_TABLE_ROW = re.compile(r"<tr[^<>]*>\s*<t[dh][^<>]*>([^<>]+)</t[dh]>\s*<td[^<>]*>([^<>]*)</td>\s*</tr>", re.I)


def read_kml(path: Path, options: ReadingOptions, log: ReadLog) -> SiteList:
    """The placemarks that are points, in every folder or in the one that `--layer` names."""
    data = main_document(read_bytes(path), log)
    if not options.layer:
        check_site_count(data.count(b"</Point>"))  # long before the tree is built
    placemarks = placemarks_of(data, options.layer, log)
    points = [
        (placemark, folders) for placemark, folders in placemarks if placemark.find(".//Point") is not None
    ]
    check_site_count(len(points))
    if not points:
        raise InputError("no placemark is a point" + ("".join(f"; {warning}" for warning in log.warnings)))
    if others := [child_text(p, "name") for p, _ in placemarks if p.find(".//Point") is None]:
        log.warn(f"placemarks that are not points are left out: {listing(others)}")
    features = [_feature(f"placemark {number}", *point) for number, point in enumerate(points, 1)]
    return table_sites(layer_table(features, WGS_84), options, log)


def placemarks_of(
    data: bytes, layer: str | None, log: ReadLog, most_markup: int = MAX_MARKUP
) -> list[tuple[Element, tuple[str, ...]]]:
    """Each with the names of its folders. `layer` keeps those of one folder."""
    root = read_tree(data, "kml", most_markup)
    if root.find(".//NetworkLink") is not None:
        log.warn("its network links are not followed; in Google Earth, save their contents as a KML file")
    placemarks = list(_placemarks(root, ()))
    if not layer:
        return placemarks
    names = dict.fromkeys(name for _, folders in placemarks for name in folders)
    folder = named_part("layer", layer, list(names))
    log.format += f", folder {folder!r}"
    return [(placemark, folders) for placemark, folders in placemarks if folder in folders]


def main_document(data: bytes, log: ReadLog, most: int = MAX_BYTES) -> bytes:
    """Of a KMZ file. A KML file is its own."""
    if not data.startswith(b"PK"):
        return data
    archive = Archive(data, "a KMZ file")
    documents = sorted((n for n in archive.names if n.lower().endswith(".kml")), key=lambda name: "/" in name)
    if not documents:
        raise InputError("the archive holds no .kml file")
    contents = archive.read(documents, most)
    main, *others = [name for name in documents if b"Placemark" in contents[name]] or documents[:1]
    if others:
        log.warn(f"only {main!r} is read, and not {listing(others)}")
    return contents[main]


def _placemarks(parent: Element, folders: tuple[str, ...]) -> Iterator[tuple[Element, tuple[str, ...]]]:
    for child in parent:
        if child.tag == "Placemark":
            yield child, folders
        elif child.tag in ("Document", "Folder"):
            name = child_text(child, "name")
            yield from _placemarks(child, (*folders, name) if name else folders)


def _feature(place: str, placemark: Element, folders: tuple[str, ...]) -> Feature:
    with naming(f"{place} ({child_text(placemark, 'name')!r})"):
        if len(placemark.findall(".//Point")) > 1:
            raise InputError("it has several points, but each site must be one")
        position = child_text(placemark, ".//Point/coordinates")
        if len(numbers := position.split(",", 3)) not in (2, 3):
            raise InputError(
                f"{listing([position])} is not longitude,latitude or longitude,latitude,altitude"
            )
        point = decimal("longitude", numbers[0]), decimal("latitude", numbers[1])
    return Feature(place, point, properties_of(placemark, folders))


def properties_of(placemark: Element, folders: tuple[str, ...]) -> dict[str, str]:
    """Its data, with its name, its description and its folders."""
    data = {item.get("name", ""): child_text(item, "value") for item in placemark.iter("Data")}
    data |= {item.get("name", ""): (item.text or "").strip() for item in placemark.iter("SimpleData")}
    description = child_text(placemark, "description")
    # ArcGIS exports the attributes as a table in the description.
    if not data and (rows := _TABLE_ROW.findall(description)):
        data = {html.unescape(key).strip(): html.unescape(value).strip() for key, value in rows}
        description = " ".join(
            html.unescape(re.sub(r"<[^<>]*>", " ", _TABLE_ROW.sub("", description))).split()
        )
        data = {key: "" if value == "<Null>" else value for key, value in data.items()}
    own = {"name": child_text(placemark, "name"), "description": description, "folder": "".join(folders[-1:])}
    own["parent folder"] = folders[-2] if folders[2:] else ""
    spelt = {key.lower() for key, value in data.items() if value}
    return {key: value for key, value in own.items() if value and key not in spelt} | data
