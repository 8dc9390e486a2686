"""`mdrsp solve --keep`."""

import json
import shutil
import signal
from contextlib import chdir
from pathlib import Path

import pytest

from flows.driver.lock import DirectoryLock
from tests.command_line import mdrsp
from tests.flows.harness import BRANCHING_OPTIONS, checkpoints, write_branching


@pytest.fixture
def optimum(tmp_path, monkeypatch, compiled):
    monkeypatch.chdir(tmp_path)
    return write_branching(tmp_path / "long.csv")


@pytest.fixture(scope="module")
def first_attempt(tmp_path_factory, compiled):
    with chdir(folder := tmp_path_factory.mktemp("first")):
        write_branching(folder / "long.csv")
        result, _ = again("--gap", 0.012)
    assert result["status"] == "gap_limit" and result["nodes"] > 3 and trees(folder)
    return folder / "kept", result


@pytest.fixture
def unfinished(first_attempt, optimum, tmp_path):
    """The result of an attempt that ended at a gap, with a copy of its directory as `kept`."""
    shutil.copytree(first_attempt[0], tmp_path / "kept")
    return first_attempt[1]


def again(*options):
    run = mdrsp("solve", "long.csv", *BRANCHING_OPTIONS, "--keep", "kept", "--json", *options)
    assert run.status == 0, run.err
    return json.loads(run.out), run.err


def trees(folder):
    return list(folder.glob("kept/trees/*.tree"))


def test_the_same_command_goes_on_and_counts_every_attempt(unfinished, optimum, tmp_path):
    stopped = again("--time-limit", 1e-9)[0]
    assert (stopped["nodes"], stopped["bound"]) == (unfinished["nodes"], unfinished["bound"])
    result, notes = again()
    assert (result["status"], result["objective"]) == ("optimal", optimum) and "kept holds" in notes
    assert unfinished["nodes"] < result["nodes"]
    assert result["seconds"] > unfinished["seconds"] and result["root_bound"] == unfinished["root_bound"]
    assert not trees(tmp_path) and again()[0] == result


def test_a_killed_solve_goes_on_from_its_tree(long_solve, optimum, faults, tmp_path):
    with faults.held("stall"):
        solve = long_solve("--keep", "kept", "--certificate", "proof.json")
        solve.wait_for(lambda: trees(tmp_path) and checkpoints(tmp_path / "kept"))
        solve.signal_group(signal.SIGKILL)
        solve.finish(-signal.SIGKILL)
    result, notes = again("--certificate", "proof.json")
    assert result["objective"] == optimum and "stored tree" not in notes
    assert mdrsp("verify", "long.csv", "proof.json", *BRANCHING_OPTIONS).out.startswith("Valid: optimal")
    assert again("--certificate", "copy.json")[0] == result
    assert (tmp_path / "copy.json").read_bytes() == (tmp_path / "proof.json").read_bytes()


def test_a_damaged_tree_leaves_the_solution_and_the_bound(unfinished, tmp_path):
    [tree] = trees(tmp_path)
    tree.write_bytes(tree.read_bytes()[:-9])
    result, notes = again("--time-limit", 1e-9)
    assert "the stored tree is damaged" in notes
    assert (result["objective"], result["bound"]) == (unfinished["objective"], unfinished["bound"])


def test_a_damaged_checkpoint_leaves_the_tree(unfinished, tmp_path):
    [checkpoint] = tmp_path.glob("kept/checkpoints/*")
    checkpoint.write_bytes(b"PAR1")
    result, notes = again("--time-limit", 1e-9)
    assert "is damaged" in notes and result["objective"] == unfinished["objective"]
    assert result["bound"] == pytest.approx(unfinished["bound"])


def test_another_instance_or_other_settings_overwrite_nothing(unfinished, tmp_path):
    before = {file: file.read_bytes() for file in tmp_path.glob("kept/*/*")}
    for options in (["--hub-cost", 1], ["--heuristic", "none"]):
        assert "so this one starts anew" in again(*options, "--time-limit", 0.1)[1]
    assert before == {file: file.read_bytes() for file in before}


@pytest.mark.slow
def test_a_proven_result_stays_so_while_its_certificate_is_unfinished(optimum):
    again()
    assert again("--certificate", "proof.json", "--time-limit", 1e-9)[0]["status"] == "optimal"
    again("--certificate", "proof.json")
    assert mdrsp("verify", "long.csv", "proof.json", *BRANCHING_OPTIONS).out.startswith("Valid: optimal")


def test_an_infeasible_instance_keeps_its_cause(optimum):
    runs = [mdrsp("solve", "long.csv", "--depot-capacity", 2, "--keep", "kept") for _ in range(2)]
    assert runs[0].out == runs[1].out and "infeasible (proven): the demands" in runs[1].out


def test_a_folder_that_cannot_hold_the_tree_does_not_cost_the_result(optimum, tmp_path):
    (tmp_path / "kept").mkdir()
    (tmp_path / "kept/trees").touch()
    result, notes = again("--gap", 0.02)
    assert result["status"] == "gap_limit" and notes.count("The solve goes on") == 1


def test_a_directory_that_cannot_be_used_is_refused_before_the_solve(optimum, tmp_path):
    (tmp_path / "sweep").mkdir()
    (tmp_path / "sweep/plan.parquet").touch()
    with DirectoryLock(tmp_path / "busy"):
        for folder, words in {
            "sweep": "holds a sweep",
            "busy": "another solve",
            "long.csv": "cannot write",
        }.items():
            run = mdrsp("solve", "long.csv", "--keep", folder)
            assert run.status == 2 and words in run.err


def test_a_stored_directory_of_format_1_goes_on_from_its_solution_and_bound(optimum, tmp_path):
    shutil.copytree(Path(__file__).with_name("format_1"), tmp_path / "kept")
    [stored] = checkpoints(tmp_path / "kept").values()
    result, notes = again("--time-limit", 1e-9)
    assert "is from another version" in notes and result["nodes"] == stored.nodes > 1
    assert (result["objective"], result["bound"]) == (stored.objective, stored.bound)
