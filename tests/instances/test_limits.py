import json
import zlib

import pytest

from instances import InputError, from_bytes, load, load_solution
from instances.readers.raw import files
from instances.readers.raw.json_shape import JsonShape
from tests.instances.oversized import CASES, MIB
from tests.instances.valley import zipped


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_a_file_past_a_limit_is_refused_by_it(tmp_path, case):
    path = case.write(tmp_path, case.least)
    with pytest.raises(InputError, match=case.message):
        load("bays29", depots=3, matrix=path) if case.is_matrix else load(path, depots=1)
    path.unlink()


@pytest.mark.parametrize(
    "name", ["s.csv", "s.xlsx", "s.geojson", "s.kml", "s.gpx", "s.gpkg", "s.shp", "s.zip"]
)
def test_a_large_file_is_refused_unread(tmp_path, name):
    with (tmp_path / name).open("wb") as file:
        file.truncate(200 * MIB)
    with pytest.raises(InputError, match=r"larger than the limit of (32|128) MiB"):
        load(tmp_path / name)


def test_an_archive_of_very_many_members_is_refused(refusal):
    assert "more members" in refusal("s.kmz", zipped({str(k): "" for k in range(10_001)}))


def test_two_full_matrices_at_the_site_limit_pass():
    row = json.dumps([1234.5678901234567] * 3000, indent=8).encode() + b","
    shape = JsonShape(matrices=2)
    shape(b'{"customers": [' + b'{"id": "a", "x": 1, "y": 2},' * 3000 + b'], "both": [')
    for _ in range(60):
        shape(100 * row)
    shape(b"]}")
    shape(b"")
    with pytest.raises(InputError, match="values besides its matrices"):
        shape(400 * row)


def test_brackets_in_text_are_no_nesting_wherever_a_piece_ends():
    content = json.dumps({"a": ['\\"' + "[" * 70, "\\"], "b": "{" * 70}).encode()
    for cut in range(1, len(content)):
        shape = JsonShape()
        shape(content[:cut])
        shape(content[cut:])
        shape(b"[" * 64)
        with pytest.raises(InputError, match="nested deeper"):
            shape(b"[")


def test_a_file_that_is_too_large_to_keep_is_read_again_whole(write, monkeypatch):
    monkeypatch.setattr(files, "MAX_BYTES", 3)
    assert files.read_bytes(write("a", b"abcdef"), 10) == b"abcdef"


def test_solutions_and_stored_instances_have_limits_too(refusal):
    assert "nested deeper" in refusal("s.json", '{"rings":' + "[" * 99, load_solution)
    packer = zlib.compressobj(1)
    packed = b"".join([*(packer.compress(bytes(10 * MIB)) for _ in range(36)), packer.flush()])
    with pytest.raises(InputError, match="larger than the limit"):
        from_bytes(b"mdrsp-instance 1\n" + packed)
