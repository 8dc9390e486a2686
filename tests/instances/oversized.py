"""Files past each limit, made piece by piece. The tests and the benchmark of refusals share them."""

import gzip
import zipfile
from dataclasses import dataclass

MIB = 1 << 20
FEATURE = b'{"type":"Feature","properties":{"id":1},"geometry":{"type":"Point","coordinates":[8.5,47.5]}},'
PLACEMARK = b"<Placemark><Point><coordinates>8.5,47.5</coordinates></Point></Placemark>"
ROW = b"0.123456789012345678," * 999


@dataclass(frozen=True)
class Oversized:
    """`body` repeats to fill the file. `least` is a size in MiB that is past the limit."""

    name: str
    head: bytes
    body: bytes
    least: float
    message: str
    tail: bytes = b""
    member: str | None = None
    is_matrix: bool = False

    def write(self, folder, mebibytes):
        path = folder / self.name
        if self.member:
            archive = zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
            with archive, archive.open(self.member, "w") as file:
                self._fill(file, mebibytes)
        else:
            with gzip.open(path, "wb", 1) if path.suffix == ".gz" else path.open("wb") as file:
                self._fill(file, mebibytes)
        return path

    def _fill(self, file, mebibytes):
        file.write(self.head)
        for _ in range(round(4 * mebibytes)):
            file.write(self.body * (MIB // 4 // len(self.body)))
        file.write(self.tail)


LARGER = "larger than the limit of"
CASES = [
    Oversized("one-line.csv", b"id,x,y,", b"1,", 2, "longer than the limit"),
    Oversized("wide.csv", b"id,x,y,", b"a,", 0.25, "columns are more than the limit"),
    Oversized("rows.csv", b"x,y\n", b"1,2\n", 0.25, "more sites than the limit"),
    Oversized("blank.csv", b"x,y\n", b"\n", 2, "more lines than the limit"),
    Oversized("packed.csv.gz", b"x,y\n", b"1,2" + b" " * 999 + b"\n", 33, LARGER),
    Oversized("many.geojson", b'{"type":"FeatureCollection","features":[', FEATURE, 8, "lists and objects"),
    Oversized("layer.json", b'{"type":"FeatureCollection","features":[', FEATURE, 8, "lists and objects"),
    Oversized("customers.json", b'{"customers":[', b'{"id":"a","x":1,"y":2},', 8, "lists and objects"),
    Oversized("nested.json", b'{"customers":', b"[", 0.25, "nested deeper"),
    Oversized("one-row.json", b'{"customers":[],"routing_cost":[[', ROW, 24, "values besides", b"0]]}"),
    Oversized("string.json", b'{"customers":[],"name":"', b'a,\\"[', 33, "MiB besides", b'"}'),
    Oversized("spaces.json.gz", b'{"customers":[', b" ", 33, "MiB besides", b"]}"),
    Oversized("nodes.tsp", b"DIMENSION: 9999999\nNODE_COORD_SECTION\n", b"1 2 3\n", 0.25, "limit of 3,000"),
    Oversized("lines.vrp", b"DIMENSION: 9\nNODE_COORD_SECTION\n", b"1 2 3\n", 1, "more lines than the limit"),
    Oversized("p01", b"2 4 9999999 4\n", b"1 2 3 0 0 0 0 0 0\n", 0.25, "limit of"),
    Oversized("many.kml", b"<kml>", PLACEMARK, 0.5, "limit of 3,000", b"</kml>"),
    Oversized("tags.gpx", b"<gpx>", b"<a/>", 4, "more tags and attributes"),
    Oversized("nested.kml", b"<kml>", b"<Folder>", 0.25, "nested deeper"),
    Oversized("packed.kmz", b"<kml>", b" ", 33, LARGER, member="doc.kml"),
    Oversized("packed.zip", b"", b"\0", 33, LARGER, member="sites.shp"),
    Oversized("packed.xlsx", b"<sst>", b" ", 65, LARGER, member="xl/sharedStrings.xml"),
    Oversized("tags.xlsx", b"<sst>", b"<si/>", 10, "more tags", member="xl/sharedStrings.xml"),
    Oversized("matrix.csv", b"", b"1,", 2, "longer than the limit", is_matrix=True),
    Oversized("pairs.csv", b"from,to,distance\n", b"a,b,1\n", 7, "more lines than the limit", is_matrix=True),
    Oversized("reply.json", b'{"distances":[', b"[1],", 1, "lists and objects", is_matrix=True),
]
