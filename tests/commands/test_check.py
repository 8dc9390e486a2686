import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.command_line import mdrsp

SAMPLES = Path(__file__).parents[1] / "instances" / "samples"
INSTANCE, SOLUTION = SAMPLES / "instance_matrices.json", SAMPLES / "solution.json"


@pytest.fixture
def check_changed(tmp_path):
    def check_changed(*options, **changes):
        path = tmp_path / "theirs.json"
        path.write_text(json.dumps(json.loads(SOLUTION.read_text()) | changes))
        return mdrsp("check", INSTANCE, path, *options)

    return check_changed


def test_a_valid_solution_gets_its_cost():
    run = mdrsp("check", INSTANCE, SOLUTION)
    assert (run.status, run.out, run.err) == (
        0,
        "Valid\nCost  10.5000 = routing 6.5000 + assignment 4.0000\n",
        "",
    )


def test_each_fault_gets_a_line(check_changed):
    run = check_changed(rings=[["a", "[red]\x1b"]], assignments={"c": "b"})
    assert run.status == 1 and run.out.splitlines()[:3] == [
        "Invalid: 4 faults",
        "  ring 1 visits '[red]\\x1b', which is not a site of the instance",
        "  ring 1 has no depot",
    ]


@pytest.mark.parametrize(
    ("options", "changes", "fault"),
    [
        ((), {"objective": 10.4}, "states objective 10.4, but the solution costs 10.5"),
        ((), {"objective": 10}, "states objective 10,"),
        (("--alpha", 2), {}, "costs 45"),
        ((), {"bound": 11}, "lower bound of 11"),
    ],
)
def test_false_claims_are_faults(check_changed, options, changes, fault):
    run = check_changed(*options, **changes)
    assert run.status == 1 and fault in run.out


@pytest.mark.parametrize("objective", [42.77, 42.7725001, None])
def test_a_rounded_or_absent_objective_is_no_fault(check_changed, objective):
    assert check_changed("--alpha", 1.109, objective=objective).out.startswith("Valid\nCost  42.7725")


def test_an_unreadable_solution_is_bad_input(check_changed):
    run = check_changed(rings="hub")
    assert (run.status, run.out) == (2, "") and "theirs.json: 'rings' must be a list" in run.err


def test_checking_loads_no_solver_and_no_pipeline():
    heavy = "{'prefect', 'dask', 'distributed', 'numba', 'pyscipopt', 'highspy', 'matplotlib'}"
    code = f"import atexit, sys; atexit.register(lambda: print({heavy} & set(sys.modules)))\n"
    code += "from mdrsp.cli import main; main()"
    out = subprocess.check_output([sys.executable, "-c", code, "check", INSTANCE, SOLUTION], text=True)
    assert out.startswith("Valid") and out.endswith("set()\n")
