"""Cells that go on from their trees, and that idle workers join."""

import json
import os
import signal

import pytest

from flows.driver.allotment import allot
from tests.command_line import mdrsp
from tests.flows.harness import BRANCHING, checkpoints, rows, write_branching, write_spec

LIMITS = "".join(f"{key} = {json.dumps(value)}\n" for key, value in BRANCHING.items())


@pytest.fixture
def optimum(tmp_path, compiled):
    return write_branching(tmp_path / "long.csv")


def test_a_cell_goes_on_from_its_tree_after_a_kill_and_under_a_higher_limit(
    shared_sweep, optimum, tmp_path, faults
):
    spec, out = write_spec(tmp_path, "long", extra=LIMITS), tmp_path / "out"
    with faults.held("stall"):
        sweep = shared_sweep(spec, "--time-limit", 10)
        [tree] = sweep.wait_for(lambda: list(out.glob("trees/*.tree")))
        sweep.wait_for(lambda: (cell := checkpoints(out).get("long")) and cell.nodes > 10)
        os.kill(faults.solves()[0]["pid"], signal.SIGKILL)
        sweep.finish()
        first = rows(out)["long"]
        assert (first["status"], first["attempts"]) == ("time_limit", 2) and "stored tree" not in sweep.err
        shared_sweep(spec, "--time-limit", 10.5).finish()
        # A stalled search branches only until six nodes are open, and its tree has those already.
        assert rows(out)["long"]["attempts"] == 3 and rows(out)["long"]["nodes"] == first["nodes"]
    tree.write_bytes(tree.read_bytes()[:-1])
    assert "the stored tree is damaged" in shared_sweep(spec, "--time-limit", 60).finish().err
    assert rows(out)["long"]["objective"] == optimum and not tree.exists()


def test_an_idle_worker_joins_the_last_cell_and_the_row_is_marked(shared_sweep, optimum, tmp_path, faults):
    spec = write_spec(tmp_path, "long", "short", extra=f"{LIMITS}share_cells = true\ncertify = true")
    with faults.held("stall"):
        sweep = shared_sweep(spec)
        os.kill(sweep.wait_for(faults.helpers)[0]["pid"], signal.SIGKILL)
        sweep.wait_for(lambda: len(faults.helpers()) == 2)
    tables, stored = sweep.finish().out, rows(tmp_path / "out")
    assert (stored["long"]["status"], stored["long"]["objective"]) == ("optimal", optimum)
    assert stored["long"]["cpu_seconds"] > 0 and stored["short"]["cpu_seconds"] is None
    assert stored["long"]["attempts"] == 1 and "several workers shared" in (tables + sweep.err).lower()
    assert mdrsp("verify", tmp_path / "out").status == 0


def test_idle_workers_are_spread_evenly_and_stay_with_their_cells():
    first = allot({}, ["a", "b"], {"1", "2", "3", "4", "5"})
    assert sorted(map(len, first.values())) == [2, 3]
    assert allot(first, ["a", "b"], {"1", "2", "3", "4", "5"}) == first
    third = allot(first, ["a", "b", "c"], {"1", "2", "3", "4", "5"})
    assert sorted(map(len, third.values())) == [1, 2, 2] and set(third["a"]) <= set(first["a"])
    assert allot(third, ["c"], {"1"}) == {"c": ["1"]} and allot(third, [], {"1"}) == {}
