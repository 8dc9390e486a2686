"""Writing and editing small workbooks."""

import io
import zipfile

import openpyxl

from tests.instances.valley import PLACES, zipped

ROWS = [("Name", "Role", "Lat", "Lon"), *((p.name, p.role, p.lat, p.lon) for p in PLACES)]
SHEET = "xl/worksheets/sheet1.xml"


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def edited(content, old, new, part=SHEET):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[part]
    return zipped(parts | {part: parts[part].replace(old, new, 1)})
