import errno
import os
import shutil
import subprocess
import sys
from collections import Counter
from dataclasses import replace

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from reports import Record, Store, StoreError, load_results
from tests.folders import snapshot
from tests.reports.sweeps import bundled, cell_of, failed, record_of, solved, write_sweep


def cell_file(directory, record):
    return directory / "cells" / f"{record.cell.key}.parquet"


def names(records):
    return sorted((record.cell.name, record.cell.alpha or 0, record.cell.profile) for record in records)


@pytest.mark.parametrize("make", [solved, failed])
def test_a_record_and_its_instance_come_back_unchanged(tmp_path, make):
    instance, record = make(alpha=7, label="Zürich <1>")
    store = Store(write_sweep(tmp_path, [(instance, record)]))
    assert store.read().records == (record,)
    assert store.get_record(record.cell.key) == record
    assert store.get_instance(record.cell.instance_hash).content_hash == instance.content_hash


def test_results_have_the_promised_columns_and_one_for_each_cut_family(tmp_path):
    write_sweep(tmp_path, [solved(), solved(alpha=3, cuts={"pair": 1, "comb": 4}), failed(alpha=5)])
    Store(tmp_path).consolidate()
    table = load_results(tmp_path)
    assert pq.read_table(tmp_path / "results.parquet").to_pylist() == table.to_pylist()
    promised = (
        "name class depots alpha seed profile time_limit status objective bound root_bound nodes seconds"
    )
    promised += (
        " cuts_pair cuts_sec cuts_two_matching cuts_pec solution error instance_hash heuristic host cpu"
    )
    assert set(promised.split()) <= set(table.column_names)
    assert table["cuts_parity"].to_pylist() == [7, None, None]
    assert table["cuts_comb"].to_pylist() == [None, 4, None]


def test_the_cells_files_decide_whatever_results_parquet_holds(tmp_path):
    kept, changed, damaged = (solved(alpha=alpha) for alpha in (3, 5, 7))
    store = Store(write_sweep(tmp_path, [kept, changed, damaged]))
    assert store.consolidate() == store.read()
    store.put_record(replace(changed[1], seconds=123.0))
    cell_file(tmp_path, damaged[1]).write_bytes(b"")
    expected = (kept[1], replace(changed[1], seconds=123.0))
    assert (store.read().records, list(store.read().damaged)) == (expected, [cell_file(tmp_path, damaged[1])])

    table = pq.read_table(tmp_path / "results.parquet")
    edited = table.set_column(table.column_names.index("seconds"), "seconds", pa.array([0.0] * 3))
    pq.write_table(edited, tmp_path / "results.parquet")
    assert store.read().records == expected


def test_a_record_without_its_figures_is_refused():
    with pytest.raises(ValueError, match="needs its solution"):
        Record(cell=solved()[1].cell, status="optimal")


def test_a_key_cannot_leave_the_directory(tmp_path):
    record = solved()[1]
    with pytest.raises(StoreError, match="cannot name a file"):
        Store(tmp_path).put_record(replace(record, cell=replace(record.cell, key="../x")))


def test_a_later_spec_keeps_finished_cells_and_forgets_unfinished_ones(tmp_path):
    write_sweep(tmp_path, [solved(alpha=3)], missing=[solved(alpha=5)])
    assert [cell.alpha for cell in Store(tmp_path).read().missing] == [5]
    store = Store(write_sweep(tmp_path, [solved("eil51")], missing=[solved(alpha=9)]))
    assert names(store.read().records) == [("bays29", 3, "fast"), ("eil51", 0, "fast")]
    assert [cell.alpha for cell in store.read().missing] == [9]
    assert [cell.alpha for cell in store.read_plan()] == [9, None]


def test_rows_that_share_a_key_or_were_renamed_all_stay(tmp_path):
    write_sweep(tmp_path, [solved(label="a"), solved(label="b")])
    store = Store(tmp_path)
    store.write_plan([replace(solved(label="c")[1].cell, time_limit=5.0)])
    records = store.read().records
    assert len(list((tmp_path / "cells").iterdir())) == 1
    assert [name for name, *_ in names(records)] == ["a", "b", "c"]
    assert {record.cell.time_limit for record in records} == {100}


def version_of_a_file(version, alpha):
    instance = bundled(seed=str(version), alpha=alpha)
    return instance, record_of(
        instance, cell_of(instance, name="mine", alpha=alpha, source_hash=f"v{version}")
    )


def test_an_edited_file_supersedes_all_its_old_cells_until_the_edit_is_undone(tmp_path):
    old = [version_of_a_file(1, 3), version_of_a_file(1, 5)]
    write_sweep(tmp_path, old)
    store = Store(write_sweep(tmp_path, [version_of_a_file(2, 3)]))
    write_sweep(tmp_path, [solved("eil51")])
    assert {record.cell.source_hash for record in store.read().records} == {"v2", None}
    assert [record.cell.source_hash for record in store.read().superseded] == ["v1", "v1"]
    flags = [(row["source_hash"], row["superseded"]) for row in load_results(tmp_path).to_pylist()]
    assert Counter(flags) == {("v1", True): 2, ("v2", False): 1, (None, False): 1}

    store.write_plan([old[0][1].cell])
    assert [record.cell.source_hash for record in store.read().superseded] == ["v2"]


def test_a_redefined_variant_supersedes_all_its_old_cells(tmp_path):
    def run(name, settings):
        return bundled(name), record_of(
            bundled(name), cell_of(bundled(name), profile="mine", settings=settings)
        )

    write_sweep(tmp_path, [run("bays29", "old"), run("eil51", "old")])
    contents = Store(write_sweep(tmp_path, [run("bays29", "new")])).read()
    assert (len(contents.records), len(contents.superseded)) == (1, 2)


def foreign_parquet(_content):
    sink = pa.BufferOutputStream()
    pq.write_table(pa.table({"a": [1]}), sink)
    return bytes(sink.getvalue())


@pytest.mark.parametrize(
    "damage",
    [lambda c: b"", lambda c: c[: len(c) // 2], lambda c: c.replace(b"bays29", b"bays28"), foreign_parquet],
)
def test_a_damaged_cell_is_listed_and_counts_as_missing(tmp_path, damage):
    good, bad = solved(alpha=3), solved(alpha=5)
    file = cell_file(write_sweep(tmp_path, [good, bad]), bad[1])
    file.write_bytes(damage(file.read_bytes()))
    (tmp_path / "cells" / ".leftover.tmp").write_bytes(b"half a file")
    contents = Store(tmp_path).read()
    assert (contents.records, contents.missing, list(contents.damaged)) == (
        (good[1],),
        (bad[1].cell,),
        [file],
    )
    with pytest.warns(UserWarning, match=file.name):
        assert load_results(tmp_path).num_rows == 1


def test_a_damaged_plan_loses_no_result(tmp_path):
    write_sweep(tmp_path, [solved(alpha=3)])
    (tmp_path / "plan.parquet").write_bytes(b"junk")
    assert len(Store(tmp_path).read().records) == 1
    contents = Store(write_sweep(tmp_path, [solved(alpha=5)])).read()
    assert (len(contents.records), contents.damaged) == (2, {})


def test_a_damaged_instance_is_named_and_repaired(tmp_path):
    store = Store(write_sweep(tmp_path, [solved()]))
    (file,) = (tmp_path / "inputs").iterdir()
    file.write_bytes(file.read_bytes()[:-9])
    with pytest.raises(StoreError, match=f"{file.name}.*damaged"):
        store.get_instance(bundled().content_hash)
    assert store.get_instance(store.put_instance(bundled())).ids == bundled().ids


def test_results_parquet_alone_is_enough(tmp_path):
    before = Store(write_sweep(tmp_path / "a", [solved(), failed(alpha=3)])).consolidate()
    (tmp_path / "b").mkdir()
    shutil.copy(tmp_path / "a" / "results.parquet", tmp_path / "b")
    assert Store(tmp_path / "b").read() == before


@pytest.mark.parametrize("pattern", ["plan.parquet", "cells/*.parquet"])
def test_a_newer_format_is_refused_by_name(tmp_path, pattern):
    (file,) = write_sweep(tmp_path, [solved()]).glob(pattern)
    pq.write_table(pq.read_table(file).replace_schema_metadata({"mdrsp_format": "2"}), file)
    with pytest.raises(StoreError, match=f"{file.name} has format 2.*up to format 1"):
        load_results(tmp_path)


@pytest.mark.parametrize(("code", "cause"), [(errno.ENOSPC, "disk is full"), (errno.EROFS, "read-only")])
def test_a_refused_write_names_its_cause_and_changes_nothing(tmp_path, monkeypatch, code, cause):
    store = Store(write_sweep(tmp_path, [solved()]))
    store.consolidate()
    before = snapshot(tmp_path)

    def refuse(_descriptor):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", refuse)
    for write in (
        lambda: store.put_record(failed()[1]),
        lambda: store.put_instance(bundled("eil51")),
        lambda: store.write_plan([]),
        store.consolidate,
    ):
        with pytest.raises(StoreError, match=cause):
            write()
    assert snapshot(tmp_path) == before


def test_importing_the_package_loads_no_heavy_library():
    code = "import sys, reports; print(sorted({'pyarrow', 'matplotlib', 'jinja2'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
