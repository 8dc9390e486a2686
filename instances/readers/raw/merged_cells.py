"""A workbook's merged cells, which openpyxl lists only if it loads every cell of every sheet."""

import posixpath
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from xml.etree import ElementTree

_MERGE = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')


@dataclass(frozen=True)
class Span:
    """Rows that show one value, which only the first holds."""

    column: int
    last_row: int


def spans_by_sheet(parts: Mapping[str, bytes]) -> dict[str, dict[int, list[Span]]]:
    """For each sheet, by first row. The parts must have passed `check_xml`."""
    from openpyxl.utils import column_index_from_string

    found: dict[str, dict[int, list[Span]]] = {}
    with suppress(KeyError, ElementTree.ParseError):  # openpyxl will name the fault
        relations = ElementTree.fromstring(parts["xl/_rels/workbook.xml.rels"])
        paths = {r.get("Id"): posixpath.join("/xl", r.get("Target", ""))[1:] for r in relations}
        for sheet in ElementTree.fromstring(parts["xl/workbook.xml"]).iterfind(".//{*}sheet"):
            key = next((value for name, value in sheet.items() if name.endswith("}id")), None)
            spans = found[sheet.get("name", "")] = {}
            for letters, first, last in _MERGE.findall(parts.get(paths.get(key, ""), b"")):
                if int(last) > int(first):
                    spans.setdefault(int(first), []).append(
                        Span(column_index_from_string(letters.decode()) - 1, int(last))
                    )
    return found
