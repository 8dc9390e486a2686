import errno
import os

import pytest

from flows.driver.backlog import Backlog
from flows.planning.plan import make_plan
from reports import Store, StoreError
from tests.flows.harness import record_of


def fill_disk(monkeypatch):
    def refuse(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", refuse)


def test_a_full_disk_holds_new_cells_back_until_there_is_room(tmp_path, monkeypatch):
    notes = []
    backlog = Backlog(make_plan("smoke").jobs, Store(tmp_path), notes.append)
    first, _ = backlog.take("one", 0), backlog.take("two", 0)
    fill_disk(monkeypatch)
    backlog.finish(first, record_of(first))
    assert "the disk is full" in notes[0]
    assert not backlog.wait(0)
    assert backlog.take("one", 0) is None

    monkeypatch.undo()
    assert not backlog.wait(0)
    assert Store(tmp_path).get_record(first.cell.key).status == "optimal"
    assert backlog.take("one", 0) is not None


def test_a_full_disk_ends_the_sweep_once_nothing_runs(tmp_path, monkeypatch):
    backlog = Backlog(make_plan("smoke").jobs, Store(tmp_path), print)
    job = backlog.take("one", 0)
    fill_disk(monkeypatch)
    backlog.finish(job, record_of(job))
    with pytest.raises(StoreError, match="the disk is full"):
        backlog.wait(0)
    assert list((tmp_path / "cells").iterdir()) == []
