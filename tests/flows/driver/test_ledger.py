import errno
import os
import shlex
import subprocess
import tempfile

from flows.driver.ledger import Ledger
from flows.planning.plan import make_plan
from reports import Store
from tests.flows.harness import record_of


def fill_disk(monkeypatch):
    def refuse(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", refuse)


def test_a_full_disk_holds_new_cells_back_until_there_is_room(tmp_path, monkeypatch):
    ledger = Ledger(make_plan("smoke").jobs, Store(tmp_path), print)
    first = ledger.take()
    fill_disk(monkeypatch)
    ledger.finish(first, record_of(first))
    assert ledger.take() is None
    assert "the disk is full" in str(ledger.fault)
    assert list((tmp_path / "cells").iterdir()) == []

    monkeypatch.undo()
    assert ledger.take() is not None and ledger.fault is None
    assert Store(tmp_path).get_record(first.cell.key).status == "optimal"


def test_a_cell_whose_instance_cannot_be_stored_does_not_start(tmp_path, monkeypatch):
    ledger = Ledger(make_plan("smoke").jobs, Store(tmp_path), print)
    fill_disk(monkeypatch)
    assert (ledger.take(), len(ledger.waiting), ledger.is_complete) == (None, 4, False)
    assert "the disk is full" in str(ledger.fault)


def test_a_checkpoint_that_the_directory_refuses_is_saved_elsewhere(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    notes, out = [], tmp_path / "out"
    ledger = Ledger(make_plan("smoke").jobs, Store(out), notes.append)
    job = ledger.take()
    (out / "checkpoints").touch()
    ledger.keep(job, record_of(job, "interrupted"))
    ledger.rescue()
    (out / "checkpoints").unlink()
    subprocess.run(shlex.split(notes[-1].partition("again: ")[2]), check=True)
    assert Store(out).read_checkpoints({}).keys() == {job.cell.key}
